# Tells the terminal the directory (OSC 7), and when a command starts and how it ends (OSC 133).
# In ~/.config/fish/config.fish:  ripbar shell-init fish | source
if status is-interactive; and test "$TERM" != dumb
    # A program that drives the shell would find the reports among its output.
    function __ripbar_report
        if test -t 1 -a \( -z "$RIPBAR_SILENT" -o -S "$RIPBAR_SILENT" \)
            printf $argv
        end
    end
    function __ripbar_preexec --on-event fish_preexec
        __ripbar_report '\e]133;C\a'
    end
    function __ripbar_postexec --on-event fish_postexec
        __ripbar_report '\e]133;D;%s\a' $status
    end
    # Writes down the exported variables that the bar's config uses, if they have changed. A file
    # carries them because any program's output could pass for a report on the terminal.
    function __ripbar_exports
        set -l __ripbar_at "$RIPBAR_SOCKET.env"
        test -n "$RIPBAR_SOCKET" -a -O "$__ripbar_at/names"; or return 0
        read -la __ripbar_names <$__ripbar_at/names
        set -l __ripbar_now
        for __ripbar_name in $__ripbar_names
            if set -qx $__ripbar_name
                set -a __ripbar_now "$__ripbar_name=$$__ripbar_name"
            else
                set -a __ripbar_now $__ripbar_name
            end
        end
        if test "$__ripbar_now" != "$__ripbar_told"; or not test -e $__ripbar_at/$fish_pid
            set -g __ripbar_told "$__ripbar_now"
            printf '%s\0' $__ripbar_now '' >>$__ripbar_at/$fish_pid
        end
    end
    function __ripbar_prompt --on-event fish_prompt
        __ripbar_exports
        if test "$__ripbar_directory[1]" != "$PWD"
            set -g __ripbar_directory $PWD (string escape --style=url -- $PWD)
        end
        __ripbar_report '\e]7;file://%s%s\a' $hostname $__ripbar_directory[2]
    end
end
