#!/bin/sh
# Shows a message in every one of your ripbar sessions on this machine.
# From anywhere:  make; tell-all.sh the build has ended
set -eu

exec ripbar ctl --all notify "$(date +%H:%M) ${*:?usage: tell-all.sh MESSAGE}" --for 30s
