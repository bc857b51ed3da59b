# What the shell tests share. Each check counts; `finish` gives the verdict.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
passed=0
failed=0

verdict() {
  if [ "$1" = 0 ]; then
    passed=$((passed + 1))
  else
    failed=$((failed + 1))
    printf 'FAILED: %s\n' "$2"
    head -c 2000 "$scratch/out" "$scratch/err"
  fi
}

# prints TEXT COMMAND...: it succeeds, with exactly this on standard output.
prints() {
  local expected=$1
  shift
  "$@" >"$scratch/out" 2>"$scratch/err" && [ "$(cat "$scratch/out")" = "$expected" ]
  verdict $? "$* should print: $expected"
}

# shows PATTERN COMMAND...: it succeeds, and a line of its output matches.
shows() {
  local pattern=$1
  shift
  "$@" >"$scratch/out" 2>"$scratch/err" && grep -Eq -- "$pattern" "$scratch/out" "$scratch/err"
  verdict $? "$* should show: $pattern"
}

# refuses STATUS PATTERN COMMAND...: it prints no answer, and its message matches.
refuses() {
  local status=$1 pattern=$2
  shift 2
  "$@" >"$scratch/out" 2>"$scratch/err"
  [ $? = "$status" ] && [ ! -s "$scratch/out" ] && grep -Eq -- "$pattern" "$scratch/err"
  verdict $? "$* should end with status $status and say: $pattern"
}

finish() {
  echo "$passed passed, $failed failed"
  [ "$failed" = 0 ] && [ "$passed" -gt 0 ]
}
