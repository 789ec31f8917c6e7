# Starts this shell again under a bar, if it is interactive and its terminal has none.
if [[ $- == *i* && $- != *c* ]]; then
    # bash sets its flag `s` once the start-up files are read. Jobs would not survive the `exec`.
    __ripbar_use=''
    [[ $- != *s* ]] || __ripbar_use=--in-use${BASH_SOURCE[0]:+=file}
    if [[ -z $__ripbar_use || -z $(jobs -p) ]] &&
        __ripbar_plan=$(@RIPBAR@ shell-init bash --plan $$ ${__ripbar_use:+"$__ripbar_use"}); then
        RIPBAR_START=$__ripbar_plan exec @RIPBAR@@OPTIONS@
    fi
    unset __ripbar_use __ripbar_plan
fi
