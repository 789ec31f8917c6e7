#!/bin/sh
# Runs each argument as a command, and shows the progress in a line of its own.
# Inside a ripbar session:  build-progress.sh ./configure 'make -j8' 'make check'
set -u

ripbar ctl line add build '#[reverse] {var.build_bar} #[default] {var.build_step}' || exit
trap 'ripbar ctl line remove build' EXIT
trap 'exit 130' INT TERM

finished=0
for step do
    filled=$((20 * finished / $#))
    bar=$(printf "%${filled}s" '' | tr ' ' '#')$(printf "%$((20 - filled))s" '' | tr ' ' -)
    finished=$((finished + 1))
    ripbar ctl set build_bar "$bar"
    ripbar ctl set build_step "$finished/$# $step"
    sh -c "$step" || {
        status=$?
        ripbar ctl notify "failed: $step"
        exit "$status"
    }
done
ripbar ctl notify "all $# steps are done"
