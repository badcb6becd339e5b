# shellcheck shell=bash
# What the scripts in this folder share.

step() { printf '\n== %s\n' "$*"; "$@"; }

# Installs Debian packages.
apt_install() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    step "${as_root[@]}" apt-get update
    step "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y "$@"
}

# A port on loopback that nothing listens on.
free_port() {
    python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])'
}
