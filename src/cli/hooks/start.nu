# Starts this shell again under a bar, if it is interactive and its terminal has none.
if $nu.is-interactive {
    # Jobs would not survive the `exec`.
    let use = if $env.CMD_DURATION_MS? not-in [null '0823'] { [--in-use] } else { [] }
    if (job list | is-empty) {
        let plan = try { ^@RIPBAR@ shell-init nu --plan $nu.pid ...$use e> /dev/null | into string } catch { '' }
        if $plan != '' { with-env {RIPBAR_START: $plan} { exec @RIPBAR@@OPTIONS@ } }
    }
}
