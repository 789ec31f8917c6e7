# Tells ripbar of each line and of the exported variables that its config needs, and tells the
# terminal the directory (OSC 7) and when a command starts and ends (OSC 133).
# Anywhere in ~/.bashrc:  eval "$(ripbar shell-init bash)"
#
# Other tools read $?, PIPESTATUS and $_ and watch the DEBUG trap. So the hooks have two ways to run.
# The unseen way takes no command at all: subshells in expansions of PS0 and PROMPT_COMMAND, which
# hand their state back as arithmetic. Those forks are slow, so while nobody has a DEBUG trap the
# quick way is used: an element of PROMPT_COMMAND, and a trap that takes itself away when it runs.
#
# bash copies a function's whole body at each call, so what is seldom needed has a function of its
# own. No command has an assignment in front, after which bash builds its environment anew.
# shellcheck disable=SC2016,SC2059
if [[ $- == *i* && ${TERM:-dumb} != dumb && ${__ripbar_shell-} != "$$" ]] && ! declare -F __ripbar_install >/dev/null; then
    __ripbar_shell=$$ __ripbar_version=$((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1]))
    # How many lines have started and ended, when the last one started, and whether a prompt has come.
    __ripbar_started=0 __ripbar_ended=0 __ripbar_since=0 __ripbar_prompted=0
    # $?, HISTCMD and bash's own count of commands at the last prompt.
    __ripbar_status=0 __ripbar_history=0 __ripbar_count=0 __ripbar_count_code='\#'
    # By how much the running line has made history grow.
    __ripbar_grown=0
    # Whether another tool sends the marks. It is -1 until all start-up files have been read.
    __ripbar_others_start=-1 __ripbar_others_end=-1
    # Which copy of the prompt hook is the live one, where it stands, and how often it has gone last.
    __ripbar_live=0 __ripbar_slot=99 __ripbar_moves=0
    # Whether that copy takes the quick way, and whether its trap is set.
    __ripbar_quick=0 __ripbar_armed=0 __ripbar_is=([1]=yes) __ripbar_none=()
    # The text of the quick way's element, and the copy that it was made for.
    __ripbar_own='' __ripbar_own_live=0
    # The names that `__ripbar_print_set` was made for.
    __ripbar_known=-
    # The shell's state while the next prompt can do as the last did, and the format of that one's marks.
    __ripbar_usual='' __ripbar_marks=''
    # The hooks look for other tools' marks in the text of all functions, so none holds one itself.
    __ripbar_osc=133 __ripbar_start_code=$'\e]133;C\a'

    # Fails unless a session asks for reports. They go through files, since any program's output
    # could pass for a report on the terminal.
    __ripbar_open() {
        __ripbar_at=${RIPBAR_SOCKET:-$RIPBAR_SILENT}.env
        [[ $__ripbar_at != .env || -z $TMUX$STY ]] || __ripbar_at=@PANES@.env
        [[ $- != *r* && $__ripbar_at == /* && -O $__ripbar_at/ && -O $__ripbar_at/names ]]
    }
    # Runs a hook in a subshell, and prints on descriptor 3 what it has changed.
    __ripbar_unseen() {
        { builtin set +eEuTx; } 2>&-
        builtin trap - DEBUG ERR RETURN
        builtin trap '' XFSZ
        "$@"
        local __ripbar_name __ripbar_state=
        for __ripbar_name in started ended prompted status history count others_start others_end live slot moves quick; do
            __ripbar_name=__ripbar_$__ripbar_name
            __ripbar_state+=$__ripbar_name=${!__ripbar_name},
        done
        builtin printf %s "$__ripbar_state" >&3
    }
    # A program that drives the shell would find the marks among its output.
    __ripbar_is_heard() {
        [[ -t 1 && (-z $RIPBAR_SILENT || -S $RIPBAR_SILENT) ]]
    }
    __ripbar_encode_directory() {
        local LC_ALL=C char i
        __ripbar_directory=$PWD __ripbar_url=
        [[ $PWD == *[^a-zA-Z0-9/._~-]* ]] || __ripbar_url=$PWD
        for ((i = ${#__ripbar_url}; i < ${#PWD}; i++)); do
            char=${PWD:i:1}
            [[ $char == [a-zA-Z0-9/._~-] ]] || { builtin printf -v char %d "'$char" && builtin printf -v char %%%02X $((char & 255)); }
            __ripbar_url+=$char
        done
    }
    # Only the shell itself can put back what a later line has replaced. SIGURG is otherwise ignored.
    __ripbar_ask_to_mend() {
        [[ $- == *r* ]] || builtin kill -URG $$
    }
    __ripbar_find_other_marks() {
        local text
        text=$PS0$PS1${PROMPT_COMMAND[*]}$(builtin declare -f)
        __ripbar_others_start=0 __ripbar_others_end=0
        [[ $text != *"$__ripbar_osc;C"* ]] || __ripbar_others_start=1
        [[ $text != *"$__ripbar_osc;D"* ]] || __ripbar_others_end=1
    }
    # Finds the live hook in the array, and a hook behind it that might export something too late.
    # bash-preexec's last element does nothing, and insists on being the last.
    __ripbar_find_slot() {
        local index own=${__ripbar_elements[__ripbar_quick]//@LIVE@/$__ripbar_live}
        __ripbar_found='' __ripbar_later='' __ripbar_free=99
        for index in "${!PROMPT_COMMAND[@]}"; do
            case ${PROMPT_COMMAND[index]} in
            "$own") __ripbar_found=$index __ripbar_later='' ;;
            '' | __bp_interactive_mode) ;;
            *) __ripbar_later=${PROMPT_COMMAND[index]} ;;
            esac
            ((index < __ripbar_free)) || __ripbar_free=$((index + 1))
        done
    }

    __ripbar_report_start() {
        __ripbar_open && [[ -e $__ripbar_at/lines ]] || return 0
        # History may have left the line out, and its last entry is then an earlier one.
        local kind=recalled
        if ((__ripbar_grown)) ||
            [[ $SHELLOPTS == *history* && $HISTSIZE != 0 && -z $HISTIGNORE && $HISTCONTROL != *ignore[sb]* ]]; then
            kind=typed
        fi
        {
            builtin printf ':line=%d\0:since=%d\0:%s=' "$__ripbar_started" "$__ripbar_since" "$kind"
            [[ ! -e $__ripbar_at/typed ]] || builtin fc -ln -0
            builtin printf '\0\0'
        } 2>/dev/null >|"$__ripbar_at/$$.start"
    }
    # The unseen way's start, which also chooses the prompt hook's way. $1 is 0 if nobody has a DEBUG
    # trap, and $2 has the shell's options.
    __ripbar_start() {
        __ripbar_report_start
        ((__ripbar_others_start >= 0)) || __ripbar_find_other_marks
        ((__ripbar_others_start)) || ! __ripbar_is_heard || builtin printf %s "$__ripbar_start_code"
        if [[ -z $__ripbar_uses_array ]]; then
            [[ $PS1 == *"$__ripbar_in_ps1"* && (-z $PROMPT_COMMAND || $PROMPT_COMMAND == *"$__ripbar_tail") ]] || __ripbar_ask_to_mend
            return
        fi
        local quick=$(($1 == 0))
        # A read-only array takes no new element.
        [[ $2 != *[rT]* && ${PROMPT_COMMAND[0]@a} != *r* ]] || quick=0
        __ripbar_find_slot
        # A tool that also wants to be the last is given way to, after a few rounds.
        if [[ -z $__ripbar_found ]] || ((quick > __ripbar_quick)) || { [[ -n $__ripbar_later && ${PROMPT_COMMAND[0]@a} != *r* ]] && ((++__ripbar_moves <= 3)); }; then
            __ripbar_live=$((__ripbar_live + 1)) __ripbar_slot=$__ripbar_free __ripbar_quick=$quick
        else
            __ripbar_slot=$__ripbar_found
        fi
    }

    # Makes a function that passes on those of the names that are set, far quicker than a loop would.
    __ripbar_learn_names() {
        local IFS=' ' name words=
        __ripbar_known=$__ripbar_asked __ripbar_unset=
        for name in ${__ripbar_asked//[^a-zA-Z0-9_]/ }; do
            __ripbar_unset+=$name'\000'
            [[ $name == [0-9]* ]] || words+=" \${$name+\"$name\"}"
        done
        builtin eval "__ripbar_print_set() { __ripbar_print_named$words; }"
    }
    # Before 4.4, only a list of all tells whether a variable is exported.
    __ripbar_is_listed() {
        [[ ${__ripbar_exported=$'\n'$(builtin compgen -e)$'\n'} == *$'\n'"$1"$'\n'* ]]
    }
    # All names are told as unset, and then those of the arguments that are exported.
    __ripbar_print_named() {
        local __ripbar_name
        builtin printf "$__ripbar_unset"
        for __ripbar_name; do
            if ((__ripbar_version >= 404)); then [[ ${!__ripbar_name@a} == *x* ]]; else __ripbar_is_listed "$__ripbar_name"; fi &&
                builtin printf '%s=%s\0' "$__ripbar_name" "${!__ripbar_name}"
        done
        builtin printf '\0'
    }
    __ripbar_print_asked() {
        builtin read -r __ripbar_asked <"$__ripbar_at/names"
        [[ $__ripbar_asked == "$__ripbar_known" ]] || __ripbar_learn_names
        __ripbar_print_set
    }
    # What `doctor` should know.
    __ripbar_print_remarks() {
        ((__ripbar_moves < 3)) || { __ripbar_find_slot && builtin printf ':later=%s\0' "$__ripbar_later"; }
        [[ -n $__ripbar_uses_ps0 ]] || builtin printf ':starts=no\0'
    }
    __ripbar_report_variables() {
        builtin printf ':shell=bash\0:line=%d\0:directory=%s\0' "$__ripbar_started" "$PWD"
        [[ $__ripbar_moves == [012] && -n $__ripbar_uses_ps0 ]] || __ripbar_print_remarks
        if [[ -e $__ripbar_at/all ]]; then
            builtin printf :declared=
            builtin export -p
            builtin printf '\0\0'
        else
            __ripbar_print_asked
        fi
    } >|"$__ripbar_at/$$"
    # $1 is the status, and $2 bash's count of commands where PS1 has given it.
    __ripbar_end() {
        local __ripbar_now=${2:-${__ripbar_count_code@P}} __ripbar_mark=
        # PS0 is not shown for a line that does not parse, nor at all before bash 4.4. Ctrl-C at
        # the prompt gives 130, and is no line.
        ((__ripbar_started == __ripbar_ended && __ripbar_prompted &&
            (__ripbar_now != __ripbar_count || ($1 != __ripbar_status && $1 != 130)) && ++__ripbar_started))
        ! __ripbar_open || {
            [[ $__ripbar_started == "$__ripbar_ended" || ! -e $__ripbar_at/lines ]] ||
                builtin printf ':line=%d\0:status=%d\0\0' "$__ripbar_started" "$1" >|"$__ripbar_at/$$.end"
            __ripbar_report_variables
        } 2>/dev/null
        __ripbar_starts[1]=
        if __ripbar_is_heard; then
            ((__ripbar_others_end >= 0 || __ripbar_started == __ripbar_ended)) || __ripbar_find_other_marks
            ((__ripbar_others_end || __ripbar_started == __ripbar_ended)) || __ripbar_mark="$__ripbar_osc;D;$1"
            ((__ripbar_others_start)) || __ripbar_starts[1]=$__ripbar_start_code
            [[ $PWD == "$__ripbar_directory" ]] || __ripbar_encode_directory
            builtin printf '\e]%s\a' ${__ripbar_mark:+"$__ripbar_mark"} "7;file://$HOSTNAME$__ripbar_url"
        fi
        __ripbar_ended=$__ripbar_started __ripbar_prompted=1 __ripbar_status=$1 __ripbar_count=$__ripbar_now __ripbar_history=${HISTCMD:-0}
        [[ -z $__ripbar_uses_ps0 ]] || { [[ $PS0 == *"$__ripbar_in_ps0"* ]] && builtin shopt -q promptvars; } || __ripbar_ask_to_mend
    }
    # Runs at the end of PROMPT_COMMAND where PS1 has the hook. At first Starship runs it earlier
    # than that, and sets PS1 afterwards.
    __ripbar_watch_ps1() {
        ((__ripbar_prompted)) || ! __ripbar_open || __ripbar_report_variables 2>/dev/null
        [[ $PS1 == *"$__ripbar_in_ps1"* ]] || __ripbar_ask_to_mend
    }

    # Runs a hook in the shell itself, where a write past `ulimit -f` must not end it.
    __ripbar_quickly() {
        [[ $- != *[aeux]* ]] || { local -; builtin set +aeux; } 2>&-
        builtin trap '' XFSZ
        "$@"
        builtin trap - XFSZ
    }
    __ripbar_end_anew() {
        __ripbar_end "$1"
        __ripbar_usual='' __ripbar_marks='\e]7;file://%s%s\a'
        [[ $RIPBAR_SOCKET == /* && -z $RIPBAR_SILENT && -t 1 && $- != *r* && $PS0 == *"$__ripbar_in_ps0"* ]] || return 0
        __ripbar_usual=$-$RIPBAR_SOCKET:$PWD:$PS0
        if ((__ripbar_others_end)); then __ripbar_marks=%.0s$__ripbar_marks; else __ripbar_marks='\e]'$__ripbar_osc';D;%d\a'$__ripbar_marks; fi
    }
    # The quick way's prompt hook. After most lines nothing has changed that `__ripbar_end` decides
    # by, and one test does for all of its own. The options that `__ripbar_quickly` takes off fail it.
    __ripbar_end_quickly() {
        if [[ $-${RIPBAR_SOCKET-}${RIPBAR_SILENT-}:${PWD-}:${PS0-} == "$__ripbar_usual" && $__ripbar_started != "$__ripbar_ended" &&
            -t 1 && -O $__ripbar_at/ && -O $__ripbar_at/lines ]] && builtin shopt -q promptvars; then
            builtin trap '' XFSZ
            {
                builtin printf ':line=%d\0:status=%d\0\0' "$__ripbar_started" "$1" >|"$__ripbar_at/$$.end"
                __ripbar_report_variables
            } 2>/dev/null
            builtin trap - XFSZ
            builtin printf "$__ripbar_marks" "$1" "$HOSTNAME" "$__ripbar_url"
            __ripbar_ended=$__ripbar_started __ripbar_status=$1 __ripbar_count=${__ripbar_count_code@P} __ripbar_history=${HISTCMD:-0}
        else
            __ripbar_quickly __ripbar_end_anew "$1"
        fi
    }
    # The next command sets the trap off, also in a subshell. If that is not a line's first, as in a
    # completion, the trap is gone all the same and PS0 takes the unseen way.
    __ripbar_arm() {
        [[ $- != *T* ]] || return
        ((__ripbar_own_live == __ripbar_live)) || __ripbar_settle_in
        # PS0 takes the unseen way to go last again.
        [[ ${PROMPT_COMMAND[-1]} == "$__ripbar_own" ]] || return 0
        __ripbar_armed=1
        builtin set -T
        builtin trap '__ripbar_argument=$_ __ripbar_armed=0; builtin trap - DEBUG; builtin set +T
            ((__ripbar_started == __ripbar_ended)) || __ripbar_quickly __ripbar_report_start || :
            : "$__ripbar_argument"' DEBUG
    }
    # Empties the elements of PROMPT_COMMAND that start with $1.
    __ripbar_drop() {
        local index
        for index in "${!PROMPT_COMMAND[@]}"; do
            [[ ${PROMPT_COMMAND[index]} != "$1"* ]] || builtin printf -v "PROMPT_COMMAND[$index]" %s '' 2>&- || :
        done
    }
    # The unseen way's copies do nothing now, but would be parsed at each prompt.
    __ripbar_settle_in() {
        __ripbar_own=${__ripbar_elements[1]//@LIVE@/$__ripbar_live} __ripbar_own_live=$__ripbar_live
        __ripbar_drop "${__ripbar_elements[0]%%@LIVE@*}"
    }
    __ripbar_slow_down() {
        __ripbar_drop 'if __ripbar_last='
        __ripbar_quick=0
    }

    # A shell that inherits an exported PS0 or PS1 has none of these variables, and expands nothing.
    __ripbar_ps0='${__ripbar_none[__ripbar_started++,__ripbar_grown=${HISTCMD:-0}-__ripbar_history,__ripbar_since=${EPOCHREALTIME+${EPOCHREALTIME/[.,]}+}0,0]-}'
    __ripbar_ps0+='${__ripbar_starts[__ripbar_armed]@P}'
    # The rest of PS0, for the unseen way and for the quick one, where it is the mark or nothing.
    # Printing a trap to a closed descriptor fails only if there is one.
    __ripbar_starts[0]='${__ripbar_none[$({ builtin trap -p DEBUG XFSZ >&- 2>&- && :; __ripbar_unseen __ripbar_start $? "$-"; } 3>&1 >&2)0]-}'
    __ripbar_in_ps0='${__ripbar_ps0+${__ripbar_ps0@P}}'
    __ripbar_in_ps1='${__ripbar_shell+${__ripbar_none[$({ __ripbar_unseen __ripbar_end "$?" \#; } 3>&1 >&2)0]-}}'
    # Defining a function is the one command that the DEBUG trap does not see. Its redirection is
    # there to be expanded.
    __ripbar_tail='{ __ripbar_idle()(:);} </dev/null${__ripbar_shell+${__ripbar_none[$({ __ripbar_unseen __ripbar_watch_ps1; } 3>&1 >&2)0]-}}'
    __ripbar_elements=(
        '{ __ripbar_idle()(:);} </dev/null${__ripbar_is[__ripbar_live==@LIVE@]+${__ripbar_none[$({ __ripbar_unseen __ripbar_end "$?"; } 3>&1 >&2)0]-}}'
        'if __ripbar_last=$? && ((__ripbar_live == @LIVE@)) && __ripbar_end_quickly "$__ripbar_last"; then builtin trap -p DEBUG XFSZ >&- 2>&- && __ripbar_arm || __ripbar_slow_down; fi'
    )

    # From 5.1, each element of the array gets the command's own $? and PIPESTATUS. Before that, or
    # if it is read-only, PS1 serves: it gets them too, and is expanded after all of PROMPT_COMMAND.
    __ripbar_hook_in() {
        __ripbar_uses_array=
        if ((__ripbar_version >= 501)) && builtin printf -v 'PROMPT_COMMAND[0]' %s "${PROMPT_COMMAND-}"; then
            # The first element is left to others, which replace it or, as Fedora's bashrc does, set
            # it only if it is empty. But kitty's script replaces the whole array if that one is empty.
            __ripbar_uses_array=yes __ripbar_slot=$((${#PROMPT_COMMAND[@]} + 99))
            [[ -n ${PROMPT_COMMAND[0]} || ${BASH_SOURCE[1]-} != *kitty* ]] || __ripbar_slot=0
            PROMPT_COMMAND[__ripbar_slot]=${__ripbar_elements[0]//@LIVE@/0}
            builtin declare -gA __ripbar_sink
            __ripbar_starts[0]+='${__ripbar_sink[${PROMPT_COMMAND[__ripbar_slot]:=${__ripbar_elements[__ripbar_quick]//@LIVE@/$__ripbar_live}}]-}'
        fi
        __ripbar_mend
    }
    # Adds the hooks to whichever variable lacks them. One may be read-only, which only `printf -v`
    # takes in silence.
    __ripbar_mend() {
        __ripbar_uses_ps0=
        if ! builtin shopt -q promptvars; then
            [[ ${PS0-} != *"$__ripbar_in_ps0"* ]] || builtin printf -v PS0 %s "${PS0/"$__ripbar_in_ps0"/}" || :
            return 0
        fi
        if ((__ripbar_version >= 404)) &&
            { [[ ${PS0-} == *"$__ripbar_in_ps0"* ]] || builtin printf -v PS0 %s "${PS0-}$__ripbar_in_ps0"; }; then
            __ripbar_uses_ps0=yes
        fi
        [[ -z $__ripbar_uses_array ]] || return 0
        [[ ${PS1-} == *"$__ripbar_in_ps1"* ]] || builtin printf -v PS1 %s "${PS1-}$__ripbar_in_ps1" || :
        # RHEL's /etc/bashrc may yet come and look for an empty variable. PS0 then asks again later.
        [[ -n ${PROMPT_COMMAND-} || -z $__ripbar_uses_ps0 || ! -e /etc/bashrc ]] || return 0
        if [[ ${PROMPT_COMMAND-} != *"$__ripbar_tail" ]]; then
            # An earlier copy may be followed by a semicolon, and so cannot simply go.
            builtin printf -v PROMPT_COMMAND %s "${PROMPT_COMMAND:+${PROMPT_COMMAND/"$__ripbar_tail"/__ripbar_idle()(:)}$'\n'}$__ripbar_tail" || :
        fi
    }
    # A terminal's script that reads ~/.bashrc, as VS Code's and kitty's do, must find PROMPT_COMMAND
    # as the user's lines alone would have left it. So the hooks wait until that file has been read.
    __ripbar_outermost=${BASH_SOURCE[${#BASH_SOURCE[@]} ? ${#BASH_SOURCE[@]} - 1 : 0]-}
    if [[ ${BASH_SOURCE[0]-} != "$__ripbar_outermost" && ${FUNCNAME[0]-source} == source && -z $(builtin trap -p RETURN) ]]; then
        builtin trap '[[ ${BASH_SOURCE[0]-} != "$__ripbar_outermost" ]] || { builtin trap - RETURN; __ripbar_hook_in 2>/dev/null; }' RETURN
    else
        __ripbar_hook_in 2>/dev/null
    fi
    # bash-preexec overlooks a command whose output is not the terminal.
    [[ -n $(builtin trap -p URG) ]] || builtin trap '{ __ripbar_mend "$_"; } >/dev/null 2>&1' URG
    # An empty report says that this shell has hooks, and voids those of one that it has replaced.
    : "$(builtin set +eu && __ripbar_open && for file in '' .start .end; do builtin true 2>/dev/null >|"$__ripbar_at/$$$file"; done)"
fi
