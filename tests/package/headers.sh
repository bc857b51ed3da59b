#!/usr/bin/env bash
# Every header and every file of bodies compiles alone, and includes only the folders at or above its own.
# usage: headers.sh SHARE SHARES COMPILER [FLAG...]   checks every SHARES-th header from SHARE on
set -u
source "$(dirname "$0")/../cli/checks.sh"
share=$1 shares=$2
shift 2
cd "$(dirname "$0")/../../include" || exit 1
layers=(support number logic cells series engine axioms paper plan driver solve graph infer sample io src)

# Boost takes half of the time. It is precompiled for the headers that include it in any case.
compile=("$@" -std=c++20 -I .)
echo '#include <liftcount/number/exact/integer.hpp>' >"$scratch/integer.hpp"
"${compile[@]}" -x c++-header "$scratch/integer.hpp" -o "$scratch/integer.hpp.gch" || exit 1

while read -r header; do
  allowed=
  for layer in "${layers[@]}"; do
    allowed+=${allowed:+|}$layer
    [[ $header == liftcount/$layer/* ]] && break
  done
  [[ $header == liftcount/*/* ]] &&
    prints '' sed -En "/^#include <liftcount\/($allowed)\//d; /^#include <liftcount/p" "$header"
  # mpi.hpp needs MPI; main_mpi.cpp includes it before any other header of the library.
  [[ $header == */mpi.hpp ]] && continue
  # The build compiles each part of src/ alone, and consume.sh compiles src.hpp.
  [[ $header == liftcount/src* ]] && continue
  echo "#include <$header>" >"$scratch/alone.cpp"
  first=()
  "${compile[0]}" -nostdinc -I . -MM -MG "$scratch/alone.cpp" 2>/dev/null | grep -q number/exact/integer.hpp &&
    first=(-include "$scratch/integer.hpp")
  prints '' "${compile[@]}" "${first[@]}" -fsyntax-only "$scratch/alone.cpp"
done < <(find liftcount -name '*.[hi]pp' | sort | awk "NR % $shares == $share")
finish
