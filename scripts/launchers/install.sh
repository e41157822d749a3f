#!/bin/sh
# shellcheck shell=sh
# Installs this release into Datashare. Options go to 'datashare-network install'.
here=$(dirname "$0")
# macOS marks what a browser has downloaded, and then runs none of it that Apple has not notarised.
[ "$(uname)" != Darwin ] || xattr -dr com.apple.quarantine "$here" 2>/dev/null
exec "$here/datashare-network" install "$@"
