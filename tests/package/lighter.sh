#!/usr/bin/env bash
# The options of lighter_begin.inc reach no code but liftcount's, and end with its headers.
# usage: lighter.sh GCC
set -u
source "$(dirname "$0")/../cli/checks.sh"
root=$(cd "$(dirname "$0")/../.." && pwd)
echo '#include <liftcount/sample.hpp>' >"$scratch/all.cpp"

# Prints each other file that has code inside a region, then the number of regions and the depth at the end.
regions() {
  "$@" -std=c++20 -I "$root/include" -E "$scratch/all.cpp" | awk '
    /^#pragma GCC push_options/ { if (own) { depth++; regions++ } next }
    /^#pragma GCC pop_options/ { depth -= own; next }
    /^# [0-9]+ "/ { file = $3; own = file ~ /\/liftcount\/[^.]*\.(hpp|ipp|inc)"$/; next }
    depth > 0 && !own && NF > 0 && !seen[file]++ { print file }
    END { print regions + 0, depth + 0 }'
}
prints '3 0' regions "$1" -O2
prints '3 0' regions "$1" -O2 -DLIFTCOUNT_USE_GMP
prints '0 0' regions "$1" -O2 -DLIFTCOUNT_COMPILED
prints '0 0' regions "$1" -O0
finish
