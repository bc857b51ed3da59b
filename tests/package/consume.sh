#!/usr/bin/env bash
# Builds a program against liftcount from outside the tree, and checks what it prints.
# usage: consume.sh find_package|compiled|add_subdirectory|FetchContent|bare|src BUILD_FOLDER COMPILER
set -u
source "$(dirname "$0")/../cli/checks.sh"
how=$1 build=$2 compiler=$3
root=$(cd "$(dirname "$0")/../.." && pwd)
cp -r "$root/tests/package" "$scratch/project"
cd "$scratch/project" || exit 1
expected=$("$build/bin/liftcount" count "$root/examples/models/connected.wfomcs" -n 30)
options=(-DSOURCES=count.cpp)

case $how in
  find_package)
    cmake --install "$build" --prefix "$scratch/prefix" && mv "$scratch/prefix" "$scratch/moved" || exit 1
    prints "$expected" "$scratch/moved/bin/liftcount" count "$root/examples/models/connected.wfomcs" -n 30
    options=(-DCMAKE_PREFIX_PATH="$scratch/moved" -DSOURCES='count.cpp;second_unit.cpp')
    ;;
  compiled)
    # This one takes liftcount::compiled from the installed package, for two units.
    cmake --install "$build" --prefix "$scratch/prefix" || exit 1
    expected=$("$build/bin/first_release")
    how=find_package
    options=(-DCMAKE_PREFIX_PATH="$scratch/prefix" -DSOURCES='first_release.cpp;second_unit.cpp' -DLINKED=compiled)
    ;;
  add_subdirectory)
    # This one builds the README's program, whose comments give its output.
    sed -n '/^```cpp/,/^```$/p' "$root/README.md" | grep -v '^```' >readme.cpp
    expected=$(sed -n 's|.*; *// ||p' readme.cpp)
    options=(-DFROM="$root" -DSOURCES=readme.cpp)
    ;;
  FetchContent)
    # This one is optimised, as some warnings appear only then.
    mkdir "$scratch/origin" && cp -r "$root"/{CMakeLists.txt,cmake,include} "$scratch/origin" &&
      git -C "$scratch/origin" init -q -b main && git -C "$scratch/origin" add . &&
      git -C "$scratch/origin" -c user.name=test -c user.email=test@localhost commit -qm snapshot || exit 1
    options+=(-DFROM="file://$scratch/origin" -DCMAKE_CXX_FLAGS='-O2 -Wall -Wextra -Werror')
    ;;
  bare)
    # This one builds the program that names all of the first release, header-only and without GMP.
    expected=$("$build/bin/first_release")
    mkdir build && "$compiler" -std=c++20 -I "$root/include" first_release.cpp -o build/consumer -lfmt -pthread || exit 1
    ;;
  src)
    # This one compiles the bodies once without CMake, for the program that names the second release.
    expected=$("$build/bin/second_release")
    echo '#include <liftcount/src.hpp>' >liftcount.cpp
    mkdir build && "$compiler" -std=c++20 -DLIFTCOUNT_COMPILED -I "$root/include" liftcount.cpp second_release.cpp \
      -o build/consumer -lfmt -pthread || exit 1
    ;;
esac
if [ ! -e build/consumer ]; then
  cmake -B build -DHOW="$how" -DCMAKE_CXX_COMPILER="$compiler" "${options[@]}" && cmake --build build || exit 1
fi
prints "$expected" build/consumer
finish
