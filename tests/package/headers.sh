#!/usr/bin/env bash
# Every header compiles alone, and includes only the folders at or above its own.
# usage: headers.sh SHARE SHARES COMPILER [FLAG...]   checks every SHARES-th header from SHARE on
set -u
source "$(dirname "$0")/../cli/checks.sh"
share=$1 shares=$2
shift 2
cd "$(dirname "$0")/../../include" || exit 1
layers=(support number logic cells series engine axioms solve graph infer io)

while read -r header; do
  allowed=
  for layer in "${layers[@]}"; do
    allowed+=${allowed:+|}$layer
    [[ $header == liftcount/$layer/* ]] && break
  done
  prints '' sed -En "/^#include <liftcount\/($allowed)\//d; /^#include <liftcount/p" "$header"
  # mpi.hpp needs MPI; main_mpi.cpp includes it before any other header of the library.
  [[ $header == */mpi.hpp ]] || prints '' "$@" -std=c++20 -I . -fsyntax-only -x c++ - <<<"#include <$header>"
done < <(find liftcount -name '*.hpp' | sort | awk "NR % $shares == $share")
finish
