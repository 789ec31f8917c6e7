# Tells ripbar of each line and of the exported variables that its config needs, and tells the
# terminal the directory (OSC 7) and when a command starts and ends (OSC 133).
# Anywhere in ~/.zshrc:  eval "$(ripbar shell-init zsh)"
if [[ -o interactive && ${TERM:-dumb} != dumb && ${__ripbar_shell-} != $$ ]]; then
    typeset -g __ripbar_shell=$$ __ripbar_at= __ripbar_others= __ripbar_waiter= __ripbar_directory= __ripbar_url=
    # How many lines have started and ended, whether a prompt has come, and $? at the last.
    typeset -gi __ripbar_started=0 __ripbar_ended=0 __ripbar_prompted=0 __ripbar_status=0

    # zsh maps a new heap for each call of a function, so the hooks call few. `emulate -L` makes their
    # traps local, and with XFSZ ignored a write past `ulimit -f` does not end the shell.

    # Fails unless a session asks for reports. They go through files, since any program's output
    # could pass for a report on the terminal.
    __ripbar_open() {
        __ripbar_at=${RIPBAR_SOCKET:-${RIPBAR_SILENT-}}
        [[ -n $__ripbar_at || -z ${TMUX-}${STY-} ]] || __ripbar_at=@PANES@
        __ripbar_at+=.env
        [[ ! -o restricted && $__ripbar_at == /* && -O $__ripbar_at/ && -O $__ripbar_at/names ]]
    }
    # Notes which marks of OSC 133 another hook sends.
    __ripbar_find_other_marks() {
        local name text
        for name in preexec precmd $preexec_functions $precmd_functions; text+=${functions[$name]-}
        __ripbar_others=-
        for name in C D; [[ $text != *"133;$name"* ]] || __ripbar_others+=$name
    }

    __ripbar_report_variables() {
        local __ripbar_name MATCH MBEGIN MEND
        local -a __ripbar_fields __ripbar_names
        __ripbar_fields=(:shell=zsh :line=$__ripbar_started :directory=$PWD)
        __ripbar_fields+=(:copies=${#${(M)precmd_functions:#__ripbar_precmd}[@]})
        if [[ -e $__ripbar_at/all ]]; then
            __ripbar_names=(${(k)parameters[(R)(scalar|integer|float)*-export*]})
            __ripbar_fields+=(:all "${(@)__ripbar_names/(#m)*/$MATCH=${(P)MATCH}}")
        else
            for __ripbar_name in ${(s: :)"$(<$__ripbar_at/names)"}; do
                [[ ${(tP)__ripbar_name} != *-export* ]] || __ripbar_name+="=${(P)__ripbar_name}"
                __ripbar_fields+=($__ripbar_name)
            done
        fi
        trap '' XFSZ
        builtin print -rN -- $__ripbar_fields '' >|$__ripbar_at/$$
    }
    __ripbar_stop_waiting() {
        builtin zle -F $__ripbar_waiter 2>/dev/null
        exec {__ripbar_waiter}<&-
        __ripbar_waiter=
    }
    __ripbar_report_late() {
        emulate -L zsh -o extended_glob +o err_exit +o err_return +o xtrace
        [[ -z $__ripbar_waiter ]] || __ripbar_stop_waiting
        ! __ripbar_open || __ripbar_report_variables 2>/dev/null
        return 0
    }

    __ripbar_preexec() {
        emulate -L zsh +o err_exit +o err_return +o xtrace
        [[ -z $__ripbar_waiter ]] || __ripbar_stop_waiting
        (( ++__ripbar_started ))
        if __ripbar_open && [[ -e $__ripbar_at/lines ]]; then
            [[ -e $__ripbar_at/typed ]] || set --
            trap '' XFSZ
            { builtin print -rN :line=$__ripbar_started ":typed=${1:-$3}" '' >|$__ripbar_at/$$.start } 2>/dev/null
        fi
        [[ -n $__ripbar_others ]] || __ripbar_find_other_marks
        # A program that drives the shell would find the marks among its output.
        [[ $__ripbar_others == *C* || ! -t 1 || (-n ${RIPBAR_SILENT-} && ! -S $RIPBAR_SILENT) ]] ||
            builtin printf '\e]133;%s\a' C
        # Each hook puts the other back, if a later line has replaced its array.
        (( $precmd_functions[(I)__ripbar_precmd] )) || precmd_functions+=(__ripbar_precmd)
        return 0
    }
    __ripbar_precmd() {
        local __ripbar_last=$? __ripbar_end=
        emulate -L zsh -o extended_glob +o err_exit +o err_return +o xtrace
        # A line that does not parse has no start. Ctrl-C at the prompt gives 130, and is no line.
        if (( __ripbar_prompted && __ripbar_started == __ripbar_ended &&
            __ripbar_last != __ripbar_status && __ripbar_last != 130 )); then
            (( ++__ripbar_started ))
        fi
        if __ripbar_open; then
            if (( __ripbar_started != __ripbar_ended )) && [[ -e $__ripbar_at/lines ]]; then
                trap '' XFSZ
                { builtin print -rN :line=$__ripbar_started :status=$__ripbar_last '' >|$__ripbar_at/$$.end } 2>/dev/null
            fi
            # A later hook may export something, and several tools insist on being the last. The
            # line editor calls the handler of a descriptor once all of them have run, and the
            # prompt does not wait for that.
            [[ -z $__ripbar_waiter ]] || __ripbar_stop_waiting
            if [[ -o zle ]] && { exec {__ripbar_waiter}</dev/null } 2>/dev/null; then
                builtin zle -F $__ripbar_waiter __ripbar_report_late
            else
                __ripbar_report_variables 2>/dev/null
            fi
        fi
        if (( __ripbar_started != __ripbar_ended )); then
            [[ -n $__ripbar_others ]] || __ripbar_find_other_marks
            [[ $__ripbar_others == *D* ]] || __ripbar_end='133;'"D;$__ripbar_last"
        fi
        __ripbar_ended=$__ripbar_started __ripbar_status=$__ripbar_last __ripbar_prompted=1
        (( $preexec_functions[(I)__ripbar_preexec] )) || preexec_functions+=(__ripbar_preexec)
        if [[ $PWD != "$__ripbar_directory" ]]; then
            local MATCH MBEGIN MEND
            unsetopt multibyte
            __ripbar_directory=$PWD __ripbar_url=${PWD//(#m)[^a-zA-Z0-9\/._~-]/%${(l:2::0:)$(([##16] #MATCH))}}
        fi
        [[ ! -t 1 || (-n ${RIPBAR_SILENT-} && ! -S $RIPBAR_SILENT) ]] ||
            builtin printf '\e]%s\a' $__ripbar_end "7;file://$HOST$__ripbar_url"
        return 0
    }

    () {
        emulate -L zsh +o err_exit +o err_return
        typeset -ga precmd_functions preexec_functions
        precmd_functions=(${precmd_functions:#__ripbar_precmd} __ripbar_precmd)
        preexec_functions=(${preexec_functions:#__ripbar_preexec} __ripbar_preexec)
        # An empty report says that this shell has hooks, and voids those of one that it has replaced.
        local file
        ! __ripbar_open || for file in '' .start .end; { : >|$__ripbar_at/$$$file } 2>/dev/null
        return 0
    }
fi
