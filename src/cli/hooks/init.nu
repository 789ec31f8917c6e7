# ripbar's hooks, which tell it of each line and of the exported variables that its config needs.
# Nushell marks its lines and its directory for the terminal by itself.
# At the end of config.nu:  $env.config.hooks.pre_prompt ++= [(ripbar shell-init nu)]
#
# Nushell cannot source what a command prints, but it runs a hook that is a string. So this text
# runs at the first prompt, where it puts the hooks proper in its own place.
if $nu.is-interactive and $env.TERM? != dumb and ($env.__ripbar? == null) {
    # A record is not passed on to programs.
    $env.__ripbar = {started: 0, ended: 0}
    # A session asks for reports in this directory. They go through files, since any program's output
    # could pass for a report on the terminal.
    let panes = if ($env.TMUX? | default $env.STY?) != null { @PANES@ }
    let socket = [$env.RIPBAR_SOCKET? $env.RIPBAR_SILENT? $panes] | where { is-not-empty } | get 0? | default /
    let at = $"($socket).env"
    # Nushell has no test of a file's owner. Only the owner can enter a session's directory.
    let is_private = try { (ls -lD ($socket | path dirname)).0.mode == 'rwx------' } catch { false }
    let own = $"($at)/($nu.pid)"
    let asks = [names lines typed all] | each {|flag| {$flag: $"($at)/($flag)"} } | into record
    let nul = char nul
    # Under a low limit on the size of files, a write would end the shell. The file is then emptied.
    let write = {|file, text|
        let limit = (ulimit -S -f).0.soft
        try { if $limit == unlimited or $limit >= 10000 { $"($text)($nul)($nul)" } else { '' } | save --force --raw $file }
    }
    let start = {||
        let typed = commandline
        if $typed =~ '\S' {
            $env.__ripbar.started += 1
            if $is_private and ($asks.lines | path exists) {
                let told = if ($asks.typed | path exists) { $typed } else { '' }
                do $write $"($own).start" $":line=($env.__ripbar.started)($nul):typed=($told)"
            }
        }
    }
    let tell_end = {||
        if $is_private and ($asks.lines | path exists) {
            do $write $"($own).end" $":line=($env.__ripbar.started)($nul):status=($env.LAST_EXIT_CODE)"
        }
    }
    let end = {|| if $env.__ripbar.started != $env.__ripbar.ended { do $tell_end; $env.__ripbar.ended = $env.__ripbar.started } }
    let prompt = {||
        if $is_private and ($asks.names | path exists) { try {
            mut all = $env | reject --optional config ENV_CONVERSIONS __ripbar
            # Programs get a value that is not text through its conversion.
            if ($env.ENV_CONVERSIONS? | is-not-empty) {
                for it in ($env.ENV_CONVERSIONS | transpose name how | where name in $all) {
                    $all = $all | update $it.name { |row| try { do $it.how.to_string ($row | get $it.name) } }
                }
            }
            let variables = if ($asks.all | path exists) { $":json=($all | to json --raw --serialize)" } else {
                # All are told as unset, and then those that are exported.
                let names = open --raw $asks.names | str trim | split row ' ' | compact --empty
                let exported = if $names == [] { {} } else { $all } | select --optional ...$names | transpose name value | compact value | each {|it| $"($it.name)=([$it.value] | flatten | str join ':')" }
                [...$names ...$exported] | str join $nul
            }
            do $write $own $":shell=nu($nul):line=($env.__ripbar.started)($nul):directory=($env.PWD)(if $variables != '' { $nul })($variables)"
        } }
    }
    let others = $env.config.hooks.pre_prompt | where {|hook| not ($hook | describe | $in == string and $hook starts-with '# ripbar') }
    # The status is taken before any other hook can change it, and the variables after all have run.
    # Nushell copies every variable after each hook, so with none in between one does for both.
    $env.config.hooks.pre_prompt = if $others != [] { [$end ...$others $prompt] } else { [{||
        if $env.__ripbar.started != $env.__ripbar.ended { do $tell_end; $env.__ripbar.ended = $env.__ripbar.started }
        do $prompt
    }] }
    $env.config.hooks.env_change = $env.config.hooks.env_change | items {|name, hooks| {$name: [$end ...$hooks]} } | into record
    $env.config.hooks.pre_execution ++= [$start]
    if $is_private and ($asks.names | path exists) {
        for ending in [.start .end] { try { '' | save --force --raw $"($own)($ending)" } }
    }
    do $prompt
}
