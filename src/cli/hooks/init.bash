# Tells the terminal the directory (OSC 7), and when a command starts and how it ends (OSC 133).
# In ~/.bashrc, after anything that sets PROMPT_COMMAND:  eval "$(ripbar shell-init bash)"
if [[ $- == *i* && ${TERM:-dumb} != dumb ]] && ! declare -F __ripbar_prompt >/dev/null; then
    # Writes down the exported variables that the bar's config uses, if they have changed. A file
    # carries them because any program's output could pass for a report on the terminal.
    __ripbar_exports() {
        local __ripbar_at=${RIPBAR_SOCKET-}.env __ripbar_name __ripbar_now=() __ripbar_names __ripbar_all
        [[ $__ripbar_at == /* && -O $__ripbar_at/names ]] || return 0
        # Before 4.4, bash cannot tell whether a variable is exported.
        ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 404)) || return 0
        IFS=' ' read -ra __ripbar_names <"$__ripbar_at/names" || return 0
        for __ripbar_name in "${__ripbar_names[@]}"; do
            if [[ -n ${!__ripbar_name+set} && ${!__ripbar_name@a} == *x* ]]; then
                __ripbar_name+="=${!__ripbar_name}"
            fi
            __ripbar_now+=("$__ripbar_name")
        done
        printf -v __ripbar_all '%q ' "${__ripbar_now[@]}"
        [[ $__ripbar_all != "${__ripbar_told-}" || ! -e $__ripbar_at/$$ ]] || return 0
        __ripbar_told=$__ripbar_all
        printf '%s\0' "${__ripbar_now[@]}" '' >>"$__ripbar_at/$$" || :
    }
    __ripbar_prompt() {
        local __ripbar_status=$?
        __ripbar_exports 2>/dev/null
        local status=$__ripbar_status LC_ALL=C path='' char i
        # A program that drives the shell would find the reports among its output.
        [[ -t 1 && (-z ${RIPBAR_SILENT-} || -S $RIPBAR_SILENT) ]] || return "$status"
        [[ ${PS0-} == *$'\e]133;C\a'* ]] || PS0=${PS0-}$'\e]133;C\a'
        [[ $PWD == *[^a-zA-Z0-9/._~-]* ]] || path=$PWD
        for ((i = ${#path}; i < ${#PWD}; i++)); do
            char=${PWD:i:1}
            [[ $char == [a-zA-Z0-9/._~-] ]] || printf -v char '%%%02X' "'$char"
            path+=$char
        done
        # No command has ended before the first prompt.
        [[ -z ${__ripbar_prompted-} ]] || printf '\e]133;D;%s\a' "$status"
        __ripbar_prompted=1
        printf '\e]7;file://%s%s\a' "$HOSTNAME" "$path"
        return "$status"
    }
    # It fails if the hook is there already.
    __ripbar_install() {
        [[ ${PROMPT_COMMAND-} != *__ripbar_prompt* ]] || return
        # It goes first, so that it sees the command's status. In an array this is the first element.
        PROMPT_COMMAND="__ripbar_prompt${PROMPT_COMMAND:+$'\n'$PROMPT_COMMAND}"
        # A shell that has not read this must not inherit a call to the function.
        export -n PROMPT_COMMAND
    }
    __ripbar_install || :
fi
