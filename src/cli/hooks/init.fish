# Tells ripbar of each line and of the exported variables that its config needs, and tells the
# terminal the directory (OSC 7) and when a command starts and ends (OSC 133).
# Anywhere in ~/.config/fish/config.fish:  ripbar shell-init fish | source
if status is-interactive; and test "$TERM" != dumb; and not set -qg __ripbar_started
    # Each command substitution or pipe would add a good part of a millisecond, so the way that each
    # line takes has only the one that counts lines.
    set -g __ripbar_started 0

    # Without a handler, a write past `ulimit -f` would end the shell. fish complains of such a write,
    # so once there may be a limit it is looked up, and the files are only emptied while it is low.
    function __ripbar_limited --on-signal XFSZ
        set -g __ripbar_was_limited
    end
    ulimit -Sf | string match -q unlimited; or __ripbar_limited
    # Fails unless a session asks for reports. They go through files, since any program's output
    # could pass for a report on the terminal.
    function __ripbar_open
        if test -n "$RIPBAR_SOCKET"
            set -g __ripbar_at $RIPBAR_SOCKET.env
        else if test -n "$RIPBAR_SILENT"
            set -g __ripbar_at $RIPBAR_SILENT.env
        else if test -n "$TMUX$STY"
            set -g __ripbar_at @PANES@.env
        else
            return 1
        end
        test -O "$__ripbar_at/" -a -O "$__ripbar_at/names" -a -w "$__ripbar_at/"
    end
    function __ripbar_may_write
        not set -q __ripbar_was_limited; or ulimit -Sf | string match -qr '^(unlimited|\d{5,})$'
    end
    # A program that drives the shell would find the marks among its output.
    function __ripbar_mark
        if test -t 1 -a \( -z "$RIPBAR_SILENT" -o -S "$RIPBAR_SILENT" \)
            printf '\e]%s\a' $argv
        end
    end
    # fish marks its lines itself from version 4, and before that a terminal's script may.
    function __ripbar_find_other_marks
        set -g __ripbar_others
        status test-feature mark-prompt
        if test $status -ne 1; and not string match -q '3.*' $version
            set __ripbar_others C D
        end
        set -l handlers (functions --handlers | string replace -rf '^fish_p(re|ost)exec\s+' '')
        set -a __ripbar_others (functions $handlers | string replace -rf '.*133[;]([CD]).*' '$1')
    end

    # Makes a function that prints those of the named variables that are exported.
    function __ripbar_list_exported
        set -g __ripbar_exported
        for __ripbar_name in $argv
            set -qx $__ripbar_name; and set -a __ripbar_exported $__ripbar_name
        end
        set -qx $argv __ripbar_none
        set -g __ripbar_listed "$status $argv"
        eval 'function __ripbar_print; printf "%s\0" $argv' (string replace -r '.+' '"$0=$$$0"' -- $__ripbar_exported '') '""; end'
    end
    function __ripbar_report_variables
        __ripbar_open; or return 0
        if not __ripbar_may_write
            true >$__ripbar_at/$fish_pid
            return
        end
        if test -e $__ripbar_at/all
            begin
                printf ':shell=fish\0:line=%s\0:directory=%s\0:listed=' $__ripbar_started $PWD
                set -xL
                printf '\0\0'
            end >$__ripbar_at/$fish_pid
            return
        end
        read -la __ripbar_names <$__ripbar_at/names
        # The status of a query is the number of variables that fail it.
        set -qx $__ripbar_names __ripbar_none
        if test "$status $__ripbar_names" != "$__ripbar_listed"
            __ripbar_list_exported $__ripbar_names
        else if set -q __ripbar_exported[1]; and not set -qx $__ripbar_exported
            __ripbar_list_exported $__ripbar_names
        end
        # All are told as unset, and then those that are exported.
        __ripbar_print :shell=fish :line=$__ripbar_started :directory=$PWD $__ripbar_names >$__ripbar_at/$fish_pid
    end
    function __ripbar_at_prompt
        __ripbar_report_variables
        if test "$__ripbar_directory[1]" != "$PWD"
            set -g __ripbar_directory $PWD (string escape --style=url -- $PWD)
        end
        __ripbar_mark "7;file://$hostname$__ripbar_directory[2]"
    end
    # Handlers run in the order of their definitions, and another may export something.
    function __ripbar_go_last
        function __ripbar_prompt --on-event fish_prompt
            __ripbar_at_prompt
        end
    end
    # At the first prompt it is too late to go last. The mode's prompt is drawn after all handlers,
    # so it is borrowed for once.
    function __ripbar_prompt --on-event fish_prompt
        __ripbar_go_last
        functions -q fish_mode_prompt; and functions -c fish_mode_prompt __ripbar_mode_prompt
        function fish_mode_prompt
            functions -q __ripbar_mode_prompt; and __ripbar_mode_prompt
            __ripbar_report_variables
            functions -e fish_mode_prompt
            functions -q __ripbar_mode_prompt; and functions -c __ripbar_mode_prompt fish_mode_prompt
            functions -e __ripbar_mode_prompt
        end
        __ripbar_mark "7;file://$hostname"(string escape --style=url -- $PWD)
    end

    function __ripbar_preexec --on-event fish_preexec
        string match -q '*ulimit*' -- $argv; and __ripbar_limited
        set -g __ripbar_started (math $__ripbar_started + 1)
        if __ripbar_open; and test -e $__ripbar_at/lines
            test -e $__ripbar_at/typed; or set argv ''
            begin
                __ripbar_may_write; and printf '%s\0' :line=$__ripbar_started ":typed=$argv" ''
            end >$__ripbar_at/$fish_pid.start
        end
        set -q __ripbar_others; or __ripbar_find_other_marks
        contains C $__ripbar_others; or __ripbar_mark '133;'C
    end
    function __ripbar_postexec --on-event fish_postexec
        set -l __ripbar_last $status
        if __ripbar_open; and test -e $__ripbar_at/lines
            begin
                __ripbar_may_write; and printf '%s\0' :line=$__ripbar_started :status=$__ripbar_last ''
            end >$__ripbar_at/$fish_pid.end
        end
        contains D $__ripbar_others; or __ripbar_mark '133;'"D;$__ripbar_last"
        __ripbar_go_last
    end

    # An empty report says that this shell has hooks, and voids those of one that it has replaced.
    if __ripbar_open
        for __ripbar_file in $__ripbar_at/$fish_pid{,.start,.end}
            true >$__ripbar_file
        end
        set -e __ripbar_file
    end
end
