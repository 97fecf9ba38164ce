#!/bin/bash
# Run a command on a copy of this checkout in Debian 13, which has QGIS 3.40 and Python 3.13. Needs root.
# The Debian 13 tree is built once, in $DEBIAN13_ROOT, and can be deleted at any time.
set -euo pipefail
cd "$(dirname "$0")/.."
root=${DEBIAN13_ROOT:-/var/cache/leaklocator-debian13}
[ "$(id -u)" = 0 ] || { echo "This needs root, for debootstrap and chroot." >&2; exit 1; }

if [ ! -e "$root/.built" ]; then
    apt-get update -qq || true
    command -v debootstrap >/dev/null || apt-get install -y --no-install-recommends debootstrap
    # shellcheck disable=SC2016
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
    debootstrap --variant=minbase --include=make,ca-certificates trixie "$root" "${mirror:?apt has no Debian mirror}"
    printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d" # start no services
    chmod +x "$root/usr/sbin/policy-rc.d"
    touch "$root/.built"
fi

# Reach the network as the host does, and trust the same authorities.
cp -L /etc/resolv.conf /etc/hosts "$root/etc/"
cp -L "${PIP_CERT:-/etc/ssl/certs/ca-certificates.crt}" "$root/etc/ssl/host.crt"

mkdir -p "$root/src/checkout" "$root/src/shared"
find "$root/src/checkout" -mindepth 1 -maxdepth 1 ! -name .venv -exec rm -rf {} +
git ls-files -z --cached --others --exclude-standard |
    tar -c --null --ignore-failed-read -T - | tar -x -C "$root/src/checkout"

# The mounts are private to this process, and end with it.
# shellcheck disable=SC2016
exec unshare --mount bash -ec '
    root=$1; shift
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    if [ -d ../shared ]; then mount --bind -o ro ../shared "$root/src/shared"; fi
    exec chroot "$root" env -i -C /src/checkout HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
        PIP_CERT=/etc/ssl/host.crt "$@"
' - "$root" "$@"
