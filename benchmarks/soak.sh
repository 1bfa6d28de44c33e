#!/usr/bin/env bash
# Runs sweep after sweep on three silos while killing silos and the client at random, and checks that each sweep ends
# in the bytes of an embedded run with every cell stored once:
#   benchmarks/soak.sh [SEED [KILLS]]
# The seed fixes the data, the victims and the pauses. GRIDCV names the program; without it, one is built.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[[ ${GRIDCV_SCRATCH:-} ]] || exec "$here/with-postgres.sh" "$0" "$@"
seed=${1:-1} kills=${2:-30} work=$GRIDCV_SCRATCH
RANDOM=$seed
if [[ -z ${GRIDCV:-} ]]; then
  dotnet publish "$here/../src/Cli" -c Release -o "$work/bin" --verbosity quiet --nologo
  GRIDCV=$work/bin/gridcv
fi

silos=() gateways=() client="" port=$PGPORT
stop_all() { kill -9 "${silos[@]}" $client 2> /dev/null || true; }
trap stop_all EXIT
fail() { echo "FAILED: $1" >&2; tail -n 20 "$work"/silo*.log "$work/client.log" >&2; exit 1; }
sql() { psql -XAtc "$1" 2> /dev/null || echo 0; }

# A silo keeps its gateway's port. Its own port is new half of the time, as a replaced pod has a new address.
start_silo() {
  local own=$((PGPORT + 1 + $1)) gateway=$((PGPORT + 4 + $1))
  ((RANDOM % 2)) || own=$((++port + 10))
  "$GRIDCV" silo --threads 1 --port $own --gateway-port $gateway --http-port $((PGPORT + 7 + $1)) \
    --log-format text 2>> "$work/silo$1.log" &
  silos[$1]=$! gateways[$1]=127.0.0.1:$gateway
  disown
}

start_client() {
  "$GRIDCV" "${sweep[@]}" --out "$work/cluster$sweeps" --cluster "$(IFS=,; echo "${gateways[*]}")" \
    > /dev/null 2>> "$work/client.log" &
  client=$!
}

end() { kill -9 "$1" 2> /dev/null || true; while kill -0 "$1" 2> /dev/null; do sleep 0.05; done; }

strike() {
  local dice=$((RANDOM % 10)) victims=()
  case $dice in
    0) victims=(0 1 2) ;;
    1) kill -9 $client 2> /dev/null || true; wait $client 2> /dev/null || true; start_client ;;
    *) victims=($((dice % 3))) ;;
  esac
  for i in "${victims[@]}"; do end "${silos[i]}"; done
  for i in "${victims[@]}"; do start_silo "$i"; done
  echo "kill $((++killed)) at $SECONDS s, sweep $sweeps, $stored cells stored:" \
    "${victims[*]:+silo }${victims[*]:-the client}"
}

"$GRIDCV" simulate --out "$work/data" --assets 100 --seed "$seed" > /dev/null 2>&1
for i in 0 1 2; do start_silo $i; done
killed=0 sweeps=0 expected=0
while ((killed < kills)); do
  sweep=(sweep "$work/data/train.npy" --lives "$work/data/train-lives.csv" --frame-interval 10 --seed $((++sweeps)))
  "$GRIDCV" "${sweep[@]}" --out "$work/embedded$sweeps" > /dev/null 2>&1
  start_client

  # A kill waits until cells are being stored again, so that it falls in the middle of a sweep. Each sweep takes six.
  seen=$(sql 'SELECT count(*) FROM gridcv_cells') since=$SECONDS
  while true; do
    if ! kill -0 $client 2> /dev/null; then
      wait $client && break
      # A client that starts while no silo answers gives up within seconds, as it should.
      [[ $(tail -n 1 "$work/client.log") == *"cluster at"* ]] || fail "the client of sweep $sweeps"
      start_client
    fi
    for i in 0 1 2; do kill -0 "${silos[i]}" 2> /dev/null || fail "silo $i ended by itself"; done
    stored=$(sql 'SELECT count(*) FROM gridcv_cells')
    if ((stored > seen)); then
      if ((killed < kills && killed < 6 * sweeps)); then
        sleep "$((RANDOM % 2)).$((RANDOM % 10))"
        strike
        stored=$(sql 'SELECT count(*) FROM gridcv_cells')
      fi
      seen=$stored since=$SECONDS
    fi
    ((SECONDS - since < 90)) || fail "no progress for 90 s"
    sleep 0.3
  done

  cmp "$work"/{embedded,cluster}$sweeps/cv_results.csv || fail "sweep $sweeps differs from the embedded run"
  expected=$((expected + $(grep -Eo '"total": [0-9]+' "$work/embedded$sweeps/result.json" | tr -dc 0-9)))
  counts=$(sql 'SELECT count(*), (SELECT sum(computed) FROM gridcv_jobs) FROM gridcv_cells')
  [[ $counts == "$expected|$expected" ]] || fail "$expected cells were expected, but stored|counted are $counts"
  echo "sweep $sweeps equals the embedded run"
done
echo "Survived $killed kills in $SECONDS s: $sweeps sweeps, $expected cells, each stored once."
