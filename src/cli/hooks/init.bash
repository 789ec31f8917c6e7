# Tells the terminal the directory (OSC 7), and when a command starts and how it ends (OSC 133).
# In ~/.bashrc, after anything that sets PROMPT_COMMAND:  eval "$(ripbar shell-init bash)"
if [[ $- == *i* && ${TERM:-dumb} != dumb ]] && ! declare -F __ripbar_prompt >/dev/null; then
    __ripbar_prompt() {
        local status=$? LC_ALL=C path='' char i
        # A program that drives the shell would find the reports among its output.
        [[ -t 1 && (-z ${RIPBAR_SILENT-} || -S $RIPBAR_SILENT) ]] || return "$status"
        [[ ${PS0-} == *$'\e]133;C\a'* ]] || PS0=${PS0-}$'\e]133;C\a'
        for ((i = 0; i < ${#PWD}; i++)); do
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
