#!/usr/bin/env bash
# What soak.sh and upgrade.sh share. They source it under with-postgres.sh, and all their traffic stays on loopback.
# GRIDCV names the program; without it, one is published.
work=$GRIDCV_SCRATCH
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

publish() { dotnet publish "$1/src/Cli" -c Release -o "$2" --verbosity quiet --nologo; }

if [[ -z ${GRIDCV:-} ]]; then
  publish "$root" "$work/bin"
  GRIDCV=$work/bin/gridcv
fi

stop_children() {
  # A child that is signalled before it has started its program also runs this trap.
  ((BASHPID == $$)) || return 0
  local children
  mapfile -t children < <(jobs -p)
  ((${#children[@]} == 0)) || { kill -9 "${children[@]}"; wait; } 2> /dev/null || true
}
trap stop_children EXIT

fail() {
  echo "FAILED: $1" >&2
  tail -n 25 "$work"/*.log >&2
  exit 1
}

sql() { psql -XAtc "$1" 2> /dev/null; }

alive() { kill -0 "$1" 2> /dev/null; }

# until_true SECONDS WHAT COMMAND...
until_true() {
  local deadline=$((SECONDS + $1))
  until "${@:3}"; do
    ((SECONDS < deadline)) || fail "waited $1 s in vain until $2"
    sleep 0.3
  done
}

gateway() { echo "127.0.0.1:$((PGPORT + 10 + $1))"; }

is_ready() { curl --silent --fail --noproxy '*' --output /dev/null "http://127.0.0.1:$((PGPORT + 20 + $1))/readyz"; }

# start_silo NUMBER PROGRAM [PORT] starts a silo of one thread, and notes its process in silos[NUMBER].
silos=()
start_silo() {
  "$2" silo --threads 1 --port "${3:-$((PGPORT + 1 + $1))}" --gateway-port $((PGPORT + 10 + $1)) \
    --http-port $((PGPORT + 20 + $1)) --log-format text 2>> "$work/silo$1.log" &
  silos[$1]=$!
}

signal_silo() { kill "-$1" "${silos[$2]}" 2> /dev/null || true; }
