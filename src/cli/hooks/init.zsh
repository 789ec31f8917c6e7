# Tells the terminal the directory (OSC 7), and when a command starts and how it ends (OSC 133).
# In ~/.zshrc:  eval "$(ripbar shell-init zsh)"
if [[ -o interactive && ${TERM:-dumb} != dumb ]]; then
    # A program that drives the shell would find the reports among its output.
    __ripbar_heard() {
        [[ -t 1 && (-z ${RIPBAR_SILENT-} || -S $RIPBAR_SILENT) ]]
    }
    __ripbar_preexec() {
        __ripbar_heard || return 0
        typeset -g __ripbar_running=1
        printf '\e]133;C\a'
    }
    __ripbar_precmd() {
        local last=$?
        emulate -L zsh -o extended_glob +o multibyte
        __ripbar_heard || return 0
        local MATCH MBEGIN MEND
        [[ -z ${__ripbar_running-} ]] || printf '\e]133;D;%s\a' $last
        unset __ripbar_running
        printf '\e]7;file://%s%s\a' $HOST "${PWD//(#m)[^a-zA-Z0-9\/._~-]/%${(l:2::0:)$(([##16] #MATCH))}}"
    }
    autoload -Uz add-zsh-hook
    add-zsh-hook preexec __ripbar_preexec
    add-zsh-hook precmd __ripbar_precmd
fi
