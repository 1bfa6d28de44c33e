#!/usr/bin/env bash
# What the scripts that run silos share. They source it under with-postgres.sh. Silos are numbered from 1: under
# with-network.sh each is on the host of its number, and otherwise all are on loopback.
# GRIDCV_LOGS names a folder in which to keep the logs.
work=$GRIDCV_SCRATCH
logs=${GRIDCV_LOGS:-$work}
mkdir -p "$logs"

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
  sql 'SELECT address, port, status, seen, suspicions FROM gridcv_silos WHERE status <> 6' >&2 || true
  [[ $logs == "$work" ]] || cp "$work/postgres.log" "$logs"
  tail -n 25 "$logs"/*.log >&2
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

address() { if [[ ${GRIDCV_NETWORK:-} ]]; then echo "$GRIDCV_NETWORK.$1.2"; else echo 127.0.0.1; fi; }

gateway() { echo "$(address "$1"):$((PGPORT + 10 + $1))"; }

# ask_silo NUMBER ROUTE
ask_silo() { curl --silent --fail --noproxy '*' --max-time 1 "http://$(address "$1"):$((PGPORT + 20 + $1))/$2"; }

is_ready() { ask_silo "$1" readyz > /dev/null; }

has_aggregator() { [[ $(ask_silo "$1" metrics | grep '^gridcv_sweeps_running') == *' '[1-9]* ]]; }

# start_silo NUMBER COMMAND... starts a silo of one thread, and notes its process in silos[NUMBER].
silos=()
ports=()
start_silo() {
  local host=()
  [[ -z ${GRIDCV_NETWORK:-} ]] || host=(nsenter "--net=/run/netns/host$1")
  "${host[@]}" "${@:2}" --threads 1 --address "$(address "$1")" --insecure --port "${ports[$1]:-$((PGPORT + $1))}" \
    --gateway-port $((PGPORT + 10 + $1)) --http-port $((PGPORT + 20 + $1)) --log-format text 2>> "$logs/silo$1.log" &
  silos[$1]=$!
}

signal_silo() { kill "-$1" "${silos[$2]}" 2> /dev/null; }

# check_sweep NAME EMBEDDED compares $work/cluster with the folder of an embedded run, and counts the stored cells.
check_sweep() {
  local file cells counts
  for file in cv_results.csv model.gridcv; do
    cmp "$2/$file" "$work/cluster/$file" || fail "$file of $1 differs from the embedded run's"
  done
  cells=$(grep -Eo '"total": [0-9]+' "$2/result.json" | head -n 1 | tr -dc 0-9)
  counts=$(sql 'SELECT count(*), (SELECT sum(computed) FROM gridcv_jobs) FROM gridcv_cells') || true
  [[ $counts == "$cells|$cells" ]] || fail "$1 should have $cells cells, but stored|counted are $counts"
  echo "$1 equals the embedded run, with each of its $cells cells stored once"
}
