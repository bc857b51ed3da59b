#!/usr/bin/env bash
# Units that agree on LIFTCOUNT_USE_GMP link and run; units that differ do not link.
# usage: mixed_units.sh COMPILER [FLAG...]
set -u
source "$(dirname "$0")/../cli/checks.sh"
compile=("$@" -std=c++20 -Wall -Wextra -Wpedantic -Werror -I "$(cd "$(dirname "$0")/../../include" && pwd)")
cd "$scratch" || exit 1
guard=liftcount/support/link_guard.hpp
printf '#include <%s>\nint part() { return 0; }\n' $guard >part.cpp
printf '#include <%s>\nint part();\nint main() { return part(); }\n' $guard >main.cpp

link_and_run() { "${compile[@]}" "$@" -o program && ./program; }

# check SUFFIX FLAG...: the part is an object file (o), an archive (a) or a shared library (so).
check() {
  local suffix=$1 kind main part
  shift
  for kind in D U; do
    "${compile[@]}" "$@" -${kind}LIFTCOUNT_USE_GMP -fPIC -c main.cpp -o main$kind.o &&
      "${compile[@]}" "$@" -${kind}LIFTCOUNT_USE_GMP -fPIC -c part.cpp -o part$kind.o || exit 1
    case $suffix in
      a) ar rcs part$kind.a part$kind.o || exit 1 ;;
      so) "${compile[@]}" "$@" -shared part$kind.o -o part$kind.so || exit 1 ;;
    esac
  done
  for main in D U; do
    for part in D U; do
      local units=("$@" -Wl,--gc-sections main$main.o "./part$part.$suffix")
      if [ $main = $part ]; then
        prints '' link_and_run "${units[@]}"
      else
        refuses 1 LIFTCOUNT_USE_GMP_differs_between_units link_and_run "${units[@]}"
      fi
    done
  done
}

check o -O0
check o -O2 -ffunction-sections -fdata-sections -fvisibility=hidden
check o -O2 -flto
"${compile[0]}" --version | grep -q clang && check o -O2 -flto=thin -fvisibility=hidden
check a -O2
check so -O2
check so -O2 -flto

# Every unit that sees Integer has the guard.
echo '#include <liftcount/number/exact/integer.hpp>' >integer.cpp
shows $guard "${compile[@]}" -MM -MG -nostdinc integer.cpp
finish
