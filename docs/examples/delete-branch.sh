#!/bin/sh
# Picks a git branch from a menu, and deletes it once that is confirmed.
# Inside a ripbar session, in a repository:  delete-branch.sh
set -eu

# git would refuse to delete a branch that is checked out, so those come out as blank lines.
branches=$(git for-each-ref --sort=-committerdate refs/heads \
    --format='%(if)%(worktreepath)%(then)%(else)%(refname:lstrip=2)%(end)')
if [ -z "$branches" ]; then
    echo 'There is no other branch.' >&2
    exit 1
fi

branch=$(printf '%s\n' "$branches" | ripbar ctl menu --title 'Delete a branch')

question="Delete the branch $branch?"
ahead=$(git rev-list --count "HEAD..refs/heads/$branch")
if [ "$ahead" -gt 0 ]; then
    question="$question Commits on it that are not merged: $ahead."
fi
ripbar ctl confirm "$question"
git branch --delete --force -- "$branch"
