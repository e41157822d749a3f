# shellcheck shell=bash
# Shared by the scripts in this folder. Sourcing it moves to the project's root.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 1

# Downloaded tools and servers are kept outside the checkout.
CACHE="${DATASHARE_NETWORK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/datashare-network}"
mkdir -p "$CACHE"

SKIPPED=77

# cannot_run REASON ends a suite that lacks something: a failure in CI, a skip elsewhere.
cannot_run() {
  echo "cannot run: $1" >&2
  if [ "${CI:-}" = true ]; then exit 1; fi
  exit "$SKIPPED"
}

need_command() {
  command -v "$1" >/dev/null || cannot_run "$1 is not installed"
}

# Suites run side by side, and apt does not wait for the lock on its lists.
refresh_package_lists() {
  [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null || return 1
  [ -n "${PACKAGE_LISTS_FRESH:-}" ] || flock "$CACHE/apt.lock" apt-get update -qq || return 1
  PACKAGE_LISTS_FRESH=yes
}

# need_package COMMAND PACKAGE... installs Debian packages if COMMAND is missing.
need_package() {
  local wanted=$1
  shift
  command -v "$wanted" >/dev/null && return
  refresh_package_lists || cannot_run "$wanted is missing: install $*"
  DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "$@" >/dev/null ||
    cannot_run "could not install $*"
}

# need_node_modules FOLDER installs a locked npm project unless it is current.
need_node_modules() {
  need_command npm
  [ "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ] ||
    (cd "$1" && npm ci --no-audit --no-fund --loglevel=error)
}

# SQLite and the lattice arithmetic share no memory with us; instrumenting them only makes tests slow.
go_test() {
  go test -race -gcflags='github.com/ncruces/go-sqlite3-wasm/...=-race=false' \
    -gcflags='github.com/tuneinsight/lattigo/...=-race=false' "$@"
}
