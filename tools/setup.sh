#!/bin/bash
# Install what is missing on Debian: QGIS and its Python packages from apt, the rest into .venv.
set -euo pipefail
cd "$(dirname "$0")/.."

if ! command -v dpkg-query >/dev/null; then
    echo "This set-up is for Debian. On other systems, see docs/install.md." >&2
    exit 1
fi

missing=()
while read -r package; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done <tools/system-packages.txt
if [ ${#missing[@]} -gt 0 ]; then
    echo "Installing with apt: ${missing[*]}"
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    $sudo apt-get update -qq || echo "Some of apt's sources did not answer. Going on with the others." >&2
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# Debian's own Python, which QGIS is built for. The python3 on the PATH may be another.
[ -x .venv/bin/pip ] || /usr/bin/python3 -m venv --system-site-packages .venv
.venv/bin/python tools/fill_venv.py
