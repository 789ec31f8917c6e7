# ripbar's hooks, which tell it of each line and of the exported variables that its config needs.
# Nushell marks its lines and its directory for the terminal by itself.
# At the end of config.nu:  $env.config.hooks.pre_prompt ++= [(ripbar shell-init nu)]
#
# Nushell cannot source what a command prints, but it runs a hook that is a string. So this text
# runs at the first prompt, where it puts the hooks proper in its own place.
if $nu.is-interactive and $env.TERM? != dumb and ($env.__ripbar? == null) {
    # A record is not passed on to programs.
    $env.__ripbar = {started: 0, ended: 0, prompts: 0}
    # Gives the directory in which a session asks for reports, if one does. They go through files,
    # since any program's output could pass for a report on the terminal.
    let open = {||
        let panes = if ($env.TMUX? | default $env.STY?) != null { @PANES@ }
        let socket = [$env.RIPBAR_SOCKET? $env.RIPBAR_SILENT? $panes] | where { is-not-empty } | get 0?
        # Nushell has no test of a file's owner. Only the owner can enter a session's directory.
        if $socket != null and ($"($socket).env/names" | path exists) {
            if (ls -lD ($socket | path dirname)).0.mode == 'rwx------' { $"($socket).env" }
        }
    }
    # Under a low limit on the size of files, a write would end the shell. The file is then emptied.
    let write = {|file, fields|
        let limit = (ulimit -S -f).0.soft
        let text = if $limit == unlimited or $limit >= 10000 { $fields | append ['' ''] | str join (char nul) }
        $text | default '' | save --force --raw $file
    }
    let start = {||
        let typed = commandline
        if ($typed | str trim | is-not-empty) {
            $env.__ripbar.started += 1
            try {
                let at = do $open
                if $at != null and ($"($at)/lines" | path exists) {
                    let told = if ($"($at)/typed" | path exists) { $typed } else { '' }
                    do $write $"($at)/($nu.pid).start" [$":line=($env.__ripbar.started)" $":typed=($told)"]
                }
            }
        }
    }
    let end = {||
        let status = $env.LAST_EXIT_CODE
        if $env.__ripbar.started != $env.__ripbar.ended {
            $env.__ripbar.ended = $env.__ripbar.started
            try {
                let at = do $open
                if $at != null and ($"($at)/lines" | path exists) {
                    do $write $"($at)/($nu.pid).end" [$":line=($env.__ripbar.ended)" $":status=($status)"]
                }
            }
        }
    }
    let report = {|prompts|
        # Programs get text, numbers and booleans as they are, and the rest through its conversion.
        let field = {|name, value|
            let convert = $env.ENV_CONVERSIONS? | default {} | get ([{value: $name, optional: true} {value: to_string, optional: true}] | into cell-path)
            match ($value | describe) {
                'string' | 'int' | 'float' | 'bool' => $"($name)=($value)"
                _ if $value == null => $name
                _ if $convert != null => $"($name)=(do $convert $value)"
                _ if $name == PATH => $"($name)=($value | str join ':')"
                _ => $name
            }
        }
        try {
            let at = do $open
            if $at != null {
                let all = $env | reject config
                if ($"($at)/all" | path exists) {
                    do $write $"($at)/($nu.pid).all" ($all | items {|name, value|
                        if ($value | describe) == string { $"($name)=($value)" } else { do $field $name $value }
                    })
                }
                let names = open --raw $"($at)/names" | split row -r '\s+' | where { is-not-empty }
                let own = [':shell=nu' $":line=($env.__ripbar.started)" $":prompt=($prompts)" $":directory=($env.PWD)"]
                do $write $"($at)/($nu.pid)" ($own ++ ($names | each {|name|
                    do $field $name ($all | get ([{value: $name, optional: true}] | into cell-path))
                }))
            }
        }
    }
    let prompt = {||
        $env.__ripbar.prompts += 1
        do $report $env.__ripbar.prompts
    }
    let others = $env.config.hooks.pre_prompt | where {|hook| not ($hook | describe | $in == string and $hook starts-with '# ripbar') }
    # The status is taken before any other hook can change it, and the variables after all have run.
    $env.config.hooks.pre_prompt = [$end ...$others $prompt]
    $env.config.hooks.env_change = $env.config.hooks.env_change | items {|name, hooks| {$name: [$end ...$hooks]} } | into record
    $env.config.hooks.pre_execution ++= [$start]
    try {
        let at = do $open
        if $at != null { for ending in [.start .end .all] { '' | save --force --raw $"($at)/($nu.pid)($ending)" } }
    }
    do $report 0
}
