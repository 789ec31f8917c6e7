# Starts this shell again under a bar, if it is interactive and its terminal has none.
if status is-interactive
    # fish chooses its key bindings at the first prompt. Jobs would not survive the `exec`.
    set -l use
    set -q __fish_active_key_bindings; and set use --in-use
    if test -z "$use"; or not jobs --query
        set -lx RIPBAR_START (@RIPBAR@ shell-init fish --plan $fish_pid $use)
        and exec @RIPBAR@@OPTIONS@
    end
end
