#!/bin/sh
# Installs what is missing, builds recone, and then solves a problem, runs the tests or starts Python.
set -eu

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
build=${RECONE_BUILD_DIR:-$root/build}
case $build in /*) ;; *) build=$PWD/$build ;; esac

usage() {
  cat <<EOF
usage: $0 run [FILE [OPTION...]]   build the command and solve FILE, or an example
       $0 test                     build everything and run the tests
       $0 python [ARGUMENT...]     build the Python package and start a Python that has it
The build goes to $build; set RECONE_BUILD_DIR to change that.
EOF
}

name_packages() {
  cat <<EOF
recone needs a C++20 compiler (g++ 12 or later), CMake 3.21, Eigen 3.4, GLPK, nlohmann/json and
CLI11; also Catch2 for the tests, GMP for exact arithmetic, and zlib for .gz files. The Python
package needs Python 3.11 or later, with its headers.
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

has_python() { python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }

# After `build`: a wheel in $build/wheel, which links the library that is built already, and an
# environment with it in $build/venv.
build_python() {
  [ -x "$build/venv/bin/pip" ] || python3 -m venv "$build/venv"
  cmake --install "$build" --prefix "$build/prefix" >/dev/null
  rm -rf "$build/wheel"
  pip wheel --no-deps --wheel-dir "$build/wheel" "$root" \
    --config-settings "cmake.define.recone_ROOT=$build/prefix" \
    --config-settings "build-dir=$build/module"
  set -- "$build"/wheel/*.whl
  pip install --no-deps --force-reinstall "$1"
  pip install "$1[test]"
}

pip() { "$build/venv/bin/pip" --quiet --disable-pip-version-check "$@"; }

case ${1:-} in
  run)
    shift
    [ $# -gt 0 ] || set -- "$root/tests/data/example-6-1.json"
    build OFF >&2
    echo "The command is now $build/recone" >&2
    exec "$build/recone" solve "$@"
    ;;
  test)
    build ON catch2 python3-dev python3-venv >&2
    ctest --test-dir "$build" --output-on-failure --parallel "$(job_count)"
    if ! has_python; then
      echo "The Python package was NOT tested: it needs Python 3.11 or later."
      exit
    fi
    build_python >&2
    exec "$build/venv/bin/pytest" -q -p no:cacheprovider "$root/python/tests"
    ;;
  python)
    shift
    build OFF python3-dev python3-venv >&2
    has_python || { name_packages >&2 && exit 1; }
    build_python >&2
    echo "The Python with recone is now $build/venv/bin/python" >&2
    exec "$build/venv/bin/python" "$@"
    ;;
  -h | --help)
    usage
    ;;
  *)
    usage >&2
    exit 2
    ;;
esac
