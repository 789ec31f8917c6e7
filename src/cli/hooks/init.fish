# Tells the terminal the directory (OSC 7), and when a command starts and how it ends (OSC 133).
# In ~/.config/fish/config.fish:  ripbar shell-init fish | source
if status is-interactive; and test "$TERM" != dumb
    # A program that drives the shell would find the reports among its output.
    function __ripbar_report
        if test -t 1; and test -z "$RIPBAR_SILENT" -o -S "$RIPBAR_SILENT"
            printf $argv
        end
    end
    function __ripbar_preexec --on-event fish_preexec
        __ripbar_report '\e]133;C\a'
    end
    function __ripbar_postexec --on-event fish_postexec
        __ripbar_report '\e]133;D;%s\a' $status
    end
    function __ripbar_prompt --on-event fish_prompt
        __ripbar_report '\e]7;file://%s%s\a' $hostname (string escape --style=url -- $PWD)
    end
end
