#!/bin/sh
# Installs what is missing, builds recone, and then solves a problem or runs the tests.
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
build=${RECONE_BUILD_DIR:-$root/build}

usage() {
  cat <<EOF
usage: $0 run [FILE [OPTION...]]   build the command and solve FILE, or an example
       $0 test                     build everything and run the tests
The build goes to $build; set RECONE_BUILD_DIR to change that.
EOF
}

name_packages() {
  cat <<EOF
recone needs a C++20 compiler (g++ 12 or later), CMake 3.21, Eigen 3.4, GLPK, nlohmann/json and
CLI11; also Catch2 for the tests, GMP for exact arithmetic, and zlib for .gz files.
  Fedora:   dnf install gcc-c++ cmake eigen3-devel glpk-devel json-devel cli11-devel catch-devel gmp-devel gmp-c++ zlib-devel
  Arch:     pacman -S gcc make cmake eigen glpk nlohmann-json cli11 catch2 gmp zlib
  Homebrew: brew install gcc cmake eigen glpk nlohmann-json cli11 catch2 gmp zlib
EOF
}

install_missing() {
  missing=
  for package in g++ make cmake libeigen3-dev libglpk-dev libgmp-dev nlohmann-json3-dev \
    libcli11-dev zlib1g-dev "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing="$missing $package"
  done
  [ -n "$missing" ] || return 0
  sudo=
  [ "$(id -u)" -eq 0 ] || sudo=sudo
  if [ -n "$sudo" ] && ! command -v sudo >/dev/null; then
    echo "Ask an administrator to run: apt-get install$missing"
    exit 1
  fi
  echo "Installing$missing"
  $sudo apt-get update -qq || echo "The package lists could not all be updated; trying anyway."
  # shellcheck disable=SC2086 # one word for each package
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
}

# One compiler for each core, as long as each has 2 GB of memory.
job_count() {
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  fit=$(awk '/^MemAvailable/ { print int($2 / 2000000) }' /proc/meminfo 2>/dev/null || true)
  [ "${fit:-$cores}" -ge "$cores" ] || cores=$fit
  echo $((cores > 1 ? cores : 1))
}

# build ON|OFF [PACKAGE...]: with or without the tests and examples.
build() {
  checks=$1
  shift
  if command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
    install_missing "$@"
  fi
  if ! cmake -S "$root" -B "$build" --log-level=WARNING -DRECONE_NATIVE=ON -DRECONE_BUILD_CLI=ON \
    -DRECONE_BUILD_TESTS="$checks" -DRECONE_BUILD_EXAMPLES="$checks"; then
    name_packages
    exit 1
  fi
  cmake --build "$build" --parallel "$(job_count)"
}

case ${1:-} in
  run)
    shift
    [ $# -gt 0 ] || set -- "$root/tests/data/example-6-1.json"
    build OFF >&2
    echo "The command is now $build/recone" >&2
    exec "$build/recone" solve "$@"
    ;;
  test)
    build ON catch2 >&2
    exec ctest --test-dir "$build" --output-on-failure --parallel "$(job_count)"
    ;;
  -h | --help)
    usage
    ;;
  *)
    usage >&2
    exit 2
    ;;
esac
