#!/usr/bin/env bash
# Every header and every file of bodies compiles alone, and includes only the folders at or above its own.
# usage: headers.sh SHARE SHARES CLANG [FLAG...]   checks every SHARES-th header from SHARE on
set -u
source "$(dirname "$0")/../cli/checks.sh"
share=$1 shares=$2
shift 2
cd "$(dirname "$0")/../../include" || exit 1
layers=(support number logic cells series engine axioms paper plan driver solve graph infer sample io src)

# Most of the time would go to reading the same headers again and again. So a few are precompiled, and each header
# starts from the first of these that it includes in any case.
compile=("$@" -std=c++20 -I .)
precompiled=(sample/recursive_method plan/routes plan/offers engine/layout cells/cell_graph logic/formula
  number/ring number/exact/integer)
for base in "${precompiled[@]}"; do
  "${compile[@]}" -fpch-instantiate-templates -x c++-header - -o "$scratch/${base//\//-}.pch" \
    <<<"#include <liftcount/$base.hpp>" || exit 1
done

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
  included=$("${compile[0]}" -nostdinc -I . -MM -MG "$scratch/alone.cpp" 2>/dev/null)
  first=()
  for base in "${precompiled[@]}"; do
    [[ $included == *liftcount/$base.hpp* ]] && first=(-include-pch "$scratch/${base//\//-}.pch") && break
  done
  prints '' "${compile[@]}" "${first[@]}" -fsyntax-only "$scratch/alone.cpp"
done < <(find liftcount -name '*.[hi]pp' | sort | awk "NR % $shares == $share")
finish
