# Starts this shell again under a bar, if it is interactive and its terminal has none.
if [[ -o interactive && -z ${ZSH_EXECUTION_STRING+set} ]]; then
    # Jobs would not survive the `exec`.
    typeset -ga __ripbar_use=()
    [[ $ZSH_EVAL_CONTEXT != toplevel* ]] || __ripbar_use=(--in-use)
    [[ $ZSH_EVAL_CONTEXT != toplevel*:file* ]] || __ripbar_use=(--in-use=file)
    if (( ! ${#__ripbar_use[@]} || ! ${#jobstates[@]} )) &&
        __ripbar_plan=$(@RIPBAR@ shell-init zsh --plan $$ "${__ripbar_use[@]}"); then
        RIPBAR_START=$__ripbar_plan exec @RIPBAR@@OPTIONS@
    fi
    unset __ripbar_use __ripbar_plan
fi
