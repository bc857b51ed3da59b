# Shared by the run scripts: installs what is missing, and builds. All chatter goes to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cores=$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
# A compiler takes up to 3 GiB here.
jobs=$(awk -v most="$cores" '/^MemAvailable/ { fit = int($2 / 3000000); if (fit < most) most = fit }
                             END { print (most < 1 ? 1 : most) }' /proc/meminfo 2>/dev/null || echo 2)
build_packages=(g++ make cmake libboost-dev libfmt-dev libgmp-dev libcli11-dev)
needs="a C++20 compiler, CMake 3.22, Boost 1.74, fmt, CLI11 and GMP, and Catch2 for the tests"

# install_packages NAME...: on Debian and Ubuntu, installs those that are missing.
install_packages() {
  command -v apt-get >/dev/null && command -v dpkg-query >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "liftcount: installing the missing packages ${missing[*]}" >&2
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  {
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } >&2 </dev/null || echo "liftcount: that failed; as root, run: apt-get install ${missing[*]}" >&2
}

# configure FOLDER [CMAKE OPTION...]
configure() {
  local folder=$1
  shift
  cmake -S "$root" -B "$root/$folder" "$@" >&2 </dev/null || {
    echo "liftcount: cannot configure the build; install $needs" >&2
    exit 1
  }
}

# build FOLDER TARGET...
build() {
  local folder=$1
  shift
  cmake --build "$root/$folder" --parallel "$jobs" --target "$@" >&2 </dev/null || exit 1
}
