#!/usr/bin/env bash
# One cluster of soak.sh, under with-network.sh and with-postgres.sh: cluster.sh NUMBER SEED FAULTS
# It sweeps from the command line and through `gridcv serve` in turn, until all clusters together have had the faults.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=benchmarks/silos.sh
source "$here/../silos.sh"
# shellcheck source=benchmarks/cuts.sh
source "$here/../cuts.sh"
# shellcheck source=benchmarks/soak/faults.sh
source "$here/faults.sh"
cluster=$1
RANDOM=$((100 * $2 + cluster))
wanted=$3

cd "$GRIDCV_SOAK"
touch faults missed restarts sweeps
all=(1 2 3 4 5)
gateways=$(for silo in "${all[@]}"; do gateway "$silo"; done | paste -sd,)
api=http://127.0.0.1:$((PGPORT + 30))/api/v1
GRIDCV_TOKEN=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
export GRIDCV_TOKEN
sweeps=0 spare_port=$((PGPORT + 100)) client="" server=""
for_ever=1000000

# Each cell waits before it is computed, so that a small sweep lasts through many faults.
echo '{"Milliseconds": 300}' > "$work/script.json"

call() { curl --silent --fail --noproxy '*' --max-time 60 --header "Authorization: Bearer $GRIDCV_TOKEN" "$@"; }

# Half of the time a silo comes back on a new port, as a replaced pod has a new address.
restart_silo() {
  ((RANDOM % 2)) || ports[$1]=$((++spare_port))
  start_silo "$1" "$GRIDCV_BIN/GridCV.TestSilo" "$work/script.json" current
}

start_server() {
  "$GRIDCV_BIN/gridcv" serve --data "$work/server" --port $((PGPORT + 30)) --cluster "$gateways" \
    &>> "$logs/server.log" &
  server=$!
}

# A user of the server, who asks again whenever a request fails.
sweep_over_http() {
  local id="" file
  until [[ $id ]]; do
    id=$(call "$api/sweeps" -F data=@train.npy -F lives=@train-lives.csv --form-string "options=$(< options.json)" |
      grep -Eo '[0-9a-f]{16}' | head -n 1) || sleep 1
  done
  until call "$api/sweeps/$id" | grep -Eq '"state": ?"done"'; do sleep 2; done
  for file in cv_results.csv model.gridcv; do
    until call "$api/sweeps/$id/files/$file" --output "$work/cluster/$file"; do sleep 1; done
  done
}

uses_server() { ((sweeps % 2 == 0)); }

start_client() {
  if uses_server; then
    sweep_over_http &
  else
    "$GRIDCV_BIN/gridcv" sweep train.npy --lives train-lives.csv --config options.json --out "$work/cluster" \
      --cluster "$gateways" > /dev/null 2>> "$logs/client.log" &
  fi
  client=$!
}

# Does what Kubernetes would. A silo ends with 0 when it is told to, and with 1 when it is evicted or cannot join.
# It ends with 130 when it is told twice, and with 143 when it is told before it has started.
supervise() {
  local silo status
  supervise_database
  for silo in "${all[@]}"; do
    alive "${silos[silo]}" && continue
    wait "${silos[silo]}" && status=0 || status=$?
    ((status <= 1 || status == 130 || status == 143)) || fail "silo $silo ended with status $status"
    restart_silo "$silo"
    echo "$status" >> restarts
  done
  alive "$server" || fail "the server ended by itself"
}

wants_faults() { (($(wc -l < faults) < wanted)); }

# Faults come three to eight at a time, whenever cells are being stored, so that they fall within a sweep and overlap.
# In every third sweep, one partition lasts until the client has its result.
run_sweep() {
  local seen=0 since=$SECONDS stored failure burst
  start_client
  while true; do
    if ! alive "$client"; then
      wait "$client" && break
      # A client that starts while no silo or database answers gives up within seconds, as it should.
      [[ $(tail -n 1 "$logs/client.log") == *"cluster at"* ]] || fail "the client of sweep $sweeps"
      start_client
    fi
    heal_faults $SECONDS
    supervise
    IFS='|' read -r stored failure <<< "$(sql 'SELECT computed, failure FROM gridcv_jobs')"
    [[ -z $failure ]] || fail "sweep $sweeps has failed: $failure"
    if ((stored > seen)); then
      ((seen > 0 || (sweeps + cluster) % 3 != 0)) || cut_network $for_ever ", to the end of the sweep"
      for ((burst = 3 + RANDOM % 6; burst > 0 && ${#end_of[@]} < 8; burst--)); do
        if wants_faults; then inject_fault; fi
      done
      seen=$(sql 'SELECT computed FROM gridcv_jobs') || seen=$stored
      since=$SECONDS
    fi
    ((SECONDS - since < 240)) || fail "cluster $cluster has made no progress for 240 s"
    sleep 1
  done
}

database_answers() { supervise; sql 'SELECT 1' > /dev/null; }

delete_sweep() {
  supervise
  "$GRIDCV_BIN/gridcv" delete "$1" --cluster "$gateways" > /dev/null 2>> "$logs/client.log" || true
  [[ $(sql 'SELECT count(*) FROM gridcv_cells') == 0 ]]
}

for silo in "${all[@]}"; do restart_silo "$silo"; done
start_server
while wants_faults; do
  sweeps=$((sweeps + 1))
  rm -rf "$work/cluster"
  mkdir "$work/cluster"
  run_sweep
  heal_faults $((SECONDS + for_ever))
  until_true 60 "the database answers" database_answers
  check_sweep "$(note "sweep $sweeps")" embedded
  echo "$cluster" >> sweeps
  until_true 180 "the sweep is deleted" delete_sweep "$(sql 'SELECT id FROM gridcv_jobs')"

  # Without the room of the deleted cells, the next sweep must grow its tables, and so notices a full disk.
  sql 'VACUUM FULL gridcv_cells' > /dev/null || true
done
