# Starts this shell again under a bar, if it is interactive and its terminal has none.
if [[ $- == *i* && $- != *c* ]]; then
    # bash sets its flag `s` once the start-up files are read. Jobs would not survive the `exec`.
    __ripbar_use=''
    [[ $- != *s* ]] || __ripbar_use=--in-use
    if [[ -z $__ripbar_use || -z $(jobs -p) ]] &&
        __ripbar_plan=$(@RIPBAR@ shell-init bash --plan $$ ${__ripbar_use:+"$__ripbar_use"}); then
        RIPBAR_START=$__ripbar_plan exec @RIPBAR@@OPTIONS@
    fi
    unset __ripbar_use __ripbar_plan
    # A later line may replace PROMPT_COMMAND. From bash 5.1 that spares the array's other elements.
    if declare -F __ripbar_install >/dev/null && ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 501)); then
        # shellcheck disable=SC2016
        PROMPT_COMMAND[99]='unset "PROMPT_COMMAND[99]"; __ripbar_install && __ripbar_prompt'
    fi
fi
