#!/bin/sh
# Prints a line "ANSWER status checksum arguments" for each of some problems whose work is done by the kernel
# that LIFTCOUNT_KERNEL names. The emulated machine runs this too, and has only BusyBox.
#     answers.sh PROGRAM MODELS
program=$1
cd "$2" || exit 1

answer() {
  text=$("$program" "$@" --threads 1)
  status=$?
  [ -n "$text" ] || status=empty
  echo "ANSWER $status $(echo "$text" | sha256sum | cut -c 1-32) $*"
}

# Exact counts over many primes: short rows, long rows, several cells, constraints and a range of sizes.
answer count connected.wfomcs -n 200
answer count connected.wfomcs -n 700
answer count forest.wfomcs -n 1200
answer count strong.wfomcs -n 150
answer count smokers.wfomcs -n 100
answer count connected-two-kinds.wfomcs -n 40
answer count connected-cubic.wfomcs -n 100
answer count connected-2n-edges.wfomcs -n 40
answer count dag.wfomcs -n 1..60

# Polynomials, which are interpolated.
answer poly wcp graph.wfomcs -p E -n 60
answer poly nscp digraph.wfomcs -p E -n 20
answer graph tutte --complete 25

# Transforms under moduli of 30, 63 and 127 bits.
answer count connected.wfomcs -n 40000 --mod 998244353
answer count dag.wfomcs -n 20000 --mod 9223372036854775783
answer count dag.wfomcs -n 3000 --mod 170141183460469231731687303715884105727
