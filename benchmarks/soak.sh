#!/usr/bin/env bash
# Runs a sweep again and again on three silos, from the command line and through `gridcv serve` in turn. Meanwhile it
# kills, stops and freezes silos, restarts the database, and kills the client and the server. Each sweep must end in
# the bytes of an embedded run, with every cell stored once.
#   benchmarks/soak.sh [SEED [FAULTS]]
# The seed fixes the data and the sequence of faults.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[[ ${GRIDCV_SCRATCH:-} ]] || exec "$here/with-postgres.sh" "$0" "$@"
# shellcheck source=benchmarks/silos.sh
source "$here/silos.sh"
seed=${1:-1}
wanted=${2:-300}
RANDOM=$seed

gateways=$(gateway 0),$(gateway 1),$(gateway 2)
api=http://127.0.0.1:$((PGPORT + 30))/api/v1
GRIDCV_TOKEN=$(od -An -N16 -tx1 /dev/urandom | tr -d ' \n')
export GRIDCV_TOKEN
options='{"frame-interval": 10, "p1": "1-2", "p2": "1-2", "p3": "1-2"}'
sweep=(sweep "$work/data/train.npy" --lives "$work/data/train-lives.csv" --config "$work/options.json")
faults=0 sweeps=0 restarts=0 spare_port=$((PGPORT + 100)) client="" server=""
thaw_at=(0 0 0)
declare -A tally

call() { curl --silent --fail --noproxy '*' --max-time 60 --header "Authorization: Bearer $GRIDCV_TOKEN" "$@"; }

# Half of the time a silo comes back on a new port, as a replaced pod has a new address.
restart_silo() {
  thaw_at[$1]=0
  if ((RANDOM % 2)); then start_silo "$1" "$GRIDCV"; else start_silo "$1" "$GRIDCV" $((++spare_port)); fi
}

start_server() {
  "$GRIDCV" serve --data "$work/server" --port $((PGPORT + 30)) --cluster "$gateways" >> "$work/server.log" 2>&1 &
  server=$!
}

# A user of the server, who asks again whenever a request fails.
sweep_over_http() {
  local id=""
  until [[ $id ]]; do
    id=$(call "$api/sweeps" -F "data=@$work/data/train.npy" -F "lives=@$work/data/train-lives.csv" \
      --form-string "options=$options" | grep -Eo '[0-9a-f]{16}' | head -n 1) || sleep 1
  done
  until call "$api/sweeps/$id" | grep -Eq '"state": ?"done"'; do sleep 1; done
  for file in cv_results.csv model.gridcv; do
    until call "$api/sweeps/$id/files/$file" --output "$work/cluster/$file"; do sleep 1; done
  done
}

start_client() {
  if ((sweeps % 2)); then
    "$GRIDCV" "${sweep[@]}" --out "$work/cluster" --cluster "$gateways" > /dev/null 2>> "$work/client.log" &
  else
    sweep_over_http &
  fi
  client=$!
}

kill_child() { { kill -9 "$1"; wait "$1"; } 2> /dev/null || true; }

# Stops the database as a crash would, and starts it after a pause with the options that it had.
restart_database() {
  local owner=()
  ((EUID != 0)) || owner=(runuser -u nobody --)
  local control=("${owner[@]}" "$(command -v pg_ctl)" -D "$work/postgres" -l "$work/postgres.log" -m immediate)
  (cd "$work" && "${control[@]}" stop && sleep "$1" && "${control[@]}" restart) > /dev/null 2>&1
}

inject_fault() {
  local victim=$((RANDOM % 3)) kind
  case $((RANDOM % 20)) in
    0) kind="all silos killed"; for i in 0 1 2; do kill_child "${silos[i]}"; done
       for i in 0 1 2; do restart_silo $i; done ;;
    1 | 2 | 3 | 4) kind="silo killed"; kill_child "${silos[victim]}"; restart_silo $victim ;;
    5 | 6) kind="silo stopped"; signal_silo TERM $victim ;;
    7 | 8 | 9 | 10) kind="silo frozen"; signal_silo STOP $victim; thaw_at[victim]=$((SECONDS + 1 + RANDOM % 15)) ;;
    11 | 12 | 13 | 14) kind="database restarted"; restart_database $((RANDOM % 6)) ;;
    15 | 16) kind="client killed"; kill_child "$client"; start_client ;;
    *) kind="server killed"; kill_child "$server"; start_server ;;
  esac
  tally[$kind]=$((${tally[$kind]:-0} + 1))
  echo "fault $((++faults)) at $SECONDS s, in sweep $sweeps with $stored cells stored: $kind"
}

# Does what Kubernetes would. A silo ends with 0 when it is told to, and with 1 when it is evicted or cannot join.
# It ends with 130 when it is told twice, and with 143 when it is told before it has started.
supervise() {
  local status
  for i in 0 1 2; do
    if ((thaw_at[i] > 0 && SECONDS >= thaw_at[i])); then signal_silo CONT $i; thaw_at[i]=0; fi
    alive "${silos[i]}" && continue
    wait "${silos[i]}" && status=0 || status=$?
    ((status <= 1 || status == 130 || status == 143)) || fail "silo $i ended with status $status"
    restart_silo $i
    restarts=$((restarts + 1))
  done
  alive "$server" || fail "the server ended by itself"
}

# Faults come one to three at a time, and only once cells are being stored again, so that they fall within a sweep.
run_sweep() {
  local seen=0 since=$SECONDS
  start_client
  while true; do
    if ! alive "$client"; then
      wait "$client" && break
      # A client that starts while no silo or database answers gives up within seconds, as it should.
      [[ $(tail -n 1 "$work/client.log") == *"cluster at"* ]] || fail "the client of sweep $sweeps"
      start_client
    fi
    supervise
    [[ -z $(sql "SELECT failure FROM gridcv_jobs WHERE state = 'failed'") ]] || fail "sweep $sweeps has failed"
    stored=$(sql 'SELECT count(*) FROM gridcv_cells') || stored=0
    if ((stored > seen)); then
      for ((burst = 1 + RANDOM % 3; burst > 0 && faults < wanted; burst--)); do inject_fault; done
      seen=$(sql 'SELECT count(*) FROM gridcv_cells') || seen=$stored
      since=$SECONDS
    fi
    ((SECONDS - since < 180)) || fail "no progress for 180 s"
    sleep 0.3
  done
}

delete_sweep() {
  supervise
  "$GRIDCV" delete "$1" --cluster "$gateways" > /dev/null 2>> "$work/client.log" || true
  [[ $(sql 'SELECT count(*) FROM gridcv_cells') == 0 ]]
}

"$GRIDCV" simulate --out "$work/data" --assets 60 --size 8 --seed "$seed" > /dev/null 2>&1
echo "$options" > "$work/options.json"
"$GRIDCV" "${sweep[@]}" --out "$work/embedded" > /dev/null 2> "$work/client.log" || fail "the embedded run"
cells=$(grep -Eo '"total": [0-9]+' "$work/embedded/result.json" | head -n 1 | tr -dc 0-9)
for i in 0 1 2; do restart_silo $i; done
start_server
while ((faults < wanted)); do
  sweeps=$((sweeps + 1))
  rm -rf "$work/cluster"
  mkdir "$work/cluster"
  run_sweep
  for file in cv_results.csv model.gridcv; do
    cmp "$work"/{embedded,cluster}/$file || fail "$file of sweep $sweeps differs from the embedded run's"
  done
  counts=$(sql 'SELECT count(*), (SELECT sum(computed) FROM gridcv_jobs) FROM gridcv_cells')
  [[ $counts == "$cells|$cells" ]] || fail "$cells cells were expected, but stored|counted are $counts"
  echo "sweep $sweeps equals the embedded run"
  until_true 180 "the sweep is deleted" delete_sweep "$(sql 'SELECT id FROM gridcv_jobs')"
done

for kind in "${!tally[@]}"; do echo "${tally[$kind]} x $kind"; done | sort -rn
echo "Survived $faults faults in $SECONDS s: $sweeps sweeps of $cells cells, each stored once."
echo "Silos that ended by themselves or on SIGTERM were restarted $restarts times."
