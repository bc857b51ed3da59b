#!/usr/bin/env bash
# Runs the manual's commands: each line "$ COMMAND" must print the lines below it.
# usage: manual.sh PROGRAM
set -u
source "$(dirname "$0")/checks.sh"
cd "$(dirname "$0")/../.." || exit 1
mkdir "$scratch/bin"
ln -s "$1" "$scratch/bin/liftcount"
PATH=$scratch/bin:$PATH

command=
run_pending() {
  # In any other build, examples/run would start a second one.
  [ "$1" -ef build/bin/liftcount ] || command=${command/examples\/run/liftcount}
  [ -z "$command" ] || prints "${expected%$'\n'}" bash -c "$command" </dev/null
  command=
}

while IFS= read -r line; do
  case $line in
    '$ '*) run_pending "$1"; command=${line#'$ '} expected= ;;
    '```'*) run_pending "$1" ;;
    *) [ -z "$command" ] || expected+=$line$'\n' ;;
  esac
done < <(cat README.md docs/*.md)
finish
