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
    # Writes down the exported variables that the bar's config uses, if they have changed. A file
    # carries them because any program's output could pass for a report on the terminal.
    __ripbar_exports() {
        emulate -L zsh
        local __ripbar_at=${RIPBAR_SOCKET-}.env __ripbar_name
        local -a __ripbar_now
        [[ $__ripbar_at == /* && -O $__ripbar_at/names ]] || return 0
        for __ripbar_name in $(<$__ripbar_at/names); do
            [[ ${(tP)__ripbar_name} != *-export* ]] || __ripbar_name+="=${(P)__ripbar_name}"
            __ripbar_now+=($__ripbar_name)
        done
        [[ ${(pj:\0:)__ripbar_now} != "${__ripbar_told-}" || ! -e $__ripbar_at/$$ ]] || return 0
        typeset -g __ripbar_told=${(pj:\0:)__ripbar_now}
        printf '%s\0' $__ripbar_now '' >>|$__ripbar_at/$$ || :
    }
    __ripbar_precmd() {
        local last=$?
        __ripbar_exports 2>/dev/null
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
