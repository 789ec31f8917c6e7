# shellcheck shell=sh
# Gives interactive ssh logins a status line.
#
# Copy this to /etc/profile.d/ripbar.sh, or put it at the top of your ~/.profile.
# RIPBAR_LOGIN is set in the shell that ripbar starts, so the line is taken only once.
# The trial run keeps a missing or broken binary from ending the login.
case $-${ZSH_EXECUTION_STRING+c} in
*c*) ;;
*i*)
    # A shell that was given a command or a script is interactive too with -i, and must run that.
    case $-:$0 in *s*:* | *:-* | *:bash | *:*/bash | *:zsh | *:*/zsh)
        if [ -n "${SSH_TTY-}" ] && [ -z "${RIPBAR_LOGIN-}${RIPBAR_SOCKET-}${TMUX-}${STY-}" ] &&
            [ -t 0 ] && [ -t 1 ] && /usr/bin/ripbar --version >/dev/null 2>&1; then
            exec /usr/bin/ripbar login --no-motd
        fi
    esac
esac
