"""Prints ripbar's licence, and those of the crates that are compiled into the binary."""

import json
import pathlib
import subprocess


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def notices(package):
    """The crate's licence files. Where it offers a choice that includes MIT, that is taken."""
    directory = pathlib.Path(package["manifest_path"]).parent
    files = sorted(path for path in directory.iterdir() if path.name.upper().startswith(("LICEN", "COPYING")))
    mit = [path for path in files if "MIT" in path.name.upper()]
    return [path.read_text().strip() for path in mit or files]


host = run("rustc", "--print", "host-tuple").strip()
linked = run("cargo", "tree", "--locked", "--edges", "normal,no-proc-macro", "--prefix", "none", "--format", "{p}")
linked = {tuple(line.split()[:2]) for line in linked.splitlines()}
metadata = json.loads(run("cargo", "metadata", "--locked", "--format-version", "1", "--filter-platform", host))

print(pathlib.Path("LICENSE").read_text())
print("The binary also contains these crates, under their own licences.")
print("The Apache License is in /usr/share/common-licenses/Apache-2.0 on Debian.")
for package in sorted(metadata["packages"], key=lambda package: (package["name"], package["version"])):
    if package["name"] != "ripbar" and (package["name"], "v" + package["version"]) in linked:
        print(f"\n==== {package['name']} {package['version']} ({package['license']})\n")
        for text in notices(package):
            if "TERMS AND CONDITIONS FOR USE" not in text:
                print(text)
