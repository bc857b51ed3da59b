#!/usr/bin/env bash
# Makes the source distribution, builds the wheel from it outside the tree, installs that in a fresh environment, and
# checks all the Python. The library is compiled once.
set -eu
source "$(dirname "${BASH_SOURCE[0]}")/../../cmake/setup.sh"
package=$root/examples/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export CMAKE_BUILD_PARALLEL_LEVEL=$jobs PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1

python3 -m venv build-tools
build-tools/bin/pip install -q build scikit-build-core nanobind
# sdist.cmake also configures the package where it lies, as `pip install ./examples/python` does.
build-tools/bin/python -m build --sdist --no-isolation -C sdist.cmake=true -o . "$package"
# clang-tidy reports on the headers under a folder called examples.
unpacked=$scratch/examples/unpacked
mkdir -p "$unpacked"
tar -xf liftcount-*.tar.gz -C "$unpacked" --strip-components=1

wheel() { build-tools/bin/pip wheel --no-build-isolation --no-deps -w wheels "$unpacked" "$@"; }
if wheel -C cmake.define.CMAKE_DISABLE_FIND_PACKAGE_fmt=ON >refusal 2>&1 || ! grep -q libfmt-dev refusal; then
  echo "a missing fmt should be named" >&2
  exit 1
fi
wheel -C build-dir="$scratch/build" -C cmake.define.LIFTCOUNT_WERROR=ON -C cmake.define.CMAKE_EXPORT_COMPILE_COMMANDS=ON
clang-tidy-19 -p "$scratch/build" --quiet --config-file="$root/.clang-tidy" \
  --extra-arg=-Wno-unknown-warning-option "$unpacked/src/core.cpp"

python3 -m venv user
user/bin/pip install -q "$(echo wheels/*.whl)[test]" ruff mypy
user/bin/pytest -q -p no:cacheprovider "$package/tests"
user/bin/ruff check --no-cache --config "$package/pyproject.toml" "$package" "$root/benchmarks"
user/bin/ruff format --no-cache --check "$package"
user/bin/mypy --cache-dir mypy --config-file "$package/pyproject.toml" "$package/src/liftcount" "$package/building" \
  "$root"/benchmarks/*.py
