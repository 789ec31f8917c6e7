# Thirty module tasks, each on a terminal of its own, and a raw command.
- hosts: server
  gather_facts: false
  tasks:
    - ansible.builtin.copy: { content: "{{ item }}\n", dest: "file{{ item }}" }
      loop: "{{ range(10) | list }}"
    - ansible.builtin.lineinfile: { path: "file{{ item }}", line: more }
      loop: "{{ range(10) | list }}"
    - ansible.builtin.command: cat file{{ item }}
      loop: "{{ range(10) | list }}"
      register: read
      failed_when: read.stdout_lines != [item | string, "more"]
    - ansible.builtin.raw: echo raw
      register: raw
      failed_when: raw.stdout != "raw\r\n" or read.results | length != 10
