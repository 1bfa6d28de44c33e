#!/usr/bin/env bash
# Runs a command with a PostgreSQL server of its own, and removes the server afterwards:
#   benchmarks/with-postgres.sh COMMAND...
# The command gets GRIDCV_STORE, libpq's PG* variables, and a folder for its own files in GRIDCV_SCRATCH.
# The server listens on loopback, or under with-network.sh on host 0. With GRIDCV_DISK_MB it gets a tmpfs of that size.
set -euo pipefail
PATH=$PATH:$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)
command -v initdb > /dev/null || { echo "PostgreSQL's initdb is not installed." >&2; exit 2; }

scratch=$(mktemp -d)
owner=()
if ((EUID == 0)); then
  # PostgreSQL does not run as root.
  chown nobody "$scratch"
  owner=(runuser -u nobody --)
fi
server() { (cd "$scratch" && "${owner[@]}" "$(command -v "$1")" -D "$scratch/disk/postgres" "${@:2}" > /dev/null); }
remove() {
  server pg_ctl stop -m immediate || true
  [[ -z ${GRIDCV_DISK_MB:-} ]] || umount --lazy "$scratch/disk"
  rm -rf "$scratch"
}
trap remove EXIT

settings=(-A scram-sha-256 -E UTF8 --no-locale --no-sync)
if [[ ${GRIDCV_DISK_MB:-} ]]; then
  mount --mkdir -t tmpfs -o "size=${GRIDCV_DISK_MB}m" tmpfs "$scratch/disk"
  settings+=(--wal-segsize 1)
fi

export PGHOST=127.0.0.1 PGPORT=$((12000 + RANDOM % 17000)) PGUSER=gridcv PGDATABASE=postgres PGPASSWORD
[[ -z ${GRIDCV_NETWORK:-} ]] || PGHOST=$GRIDCV_NETWORK.0.2
PGPASSWORD=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
echo "$PGPASSWORD" > "$scratch/password"
server initdb -U $PGUSER --pwfile "$scratch/password" "${settings[@]}"
echo "host all all $PGHOST/16 scram-sha-256" >> "$scratch/disk/postgres/pg_hba.conf"
cat >> "$scratch/disk/postgres/postgresql.conf" << END
port = $PGPORT
listen_addresses = '$PGHOST'
unix_socket_directories = ''
max_connections = 200
tcp_keepalives_idle = 30
tcp_keepalives_interval = 5
END
server pg_ctl start -l "$scratch/postgres.log"
GRIDCV_STORE="Host=$PGHOST;Port=$PGPORT;Database=$PGDATABASE;Username=$PGUSER" GRIDCV_SCRATCH=$scratch "$@"
