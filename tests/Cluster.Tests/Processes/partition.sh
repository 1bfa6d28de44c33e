#!/usr/bin/env bash
# Drops all that a worker sends to the aggregator's silo, from mid-sweep on. A third silo reaches both, so neither is
# evicted. The sweep must end as an embedded run does. BUILD holds gridcv and GridCV.TestSilo.
#   with-network.sh 3 0 with-postgres.sh partition.sh BUILD
set -euo pipefail
benchmarks=$(cd "$(dirname "$0")/../../../benchmarks" && pwd)
# shellcheck source=benchmarks/silos.sh
source "$benchmarks/silos.sh"
# shellcheck source=benchmarks/cuts.sh
source "$benchmarks/cuts.sh"
build=$1
cd "$work"

gridcv() { dotnet "$build/gridcv.dll" "$@" 2>> "$logs/client.log"; }
cells_take() { echo "{\"Milliseconds\": $1}" > script.new && mv script.new script.json; }
has_cells() { [[ $(ask_silo "$1" metrics | grep '^gridcv_threads_busy') == *' 1'* ]]; }
has_ended() { [[ $(sql 'SELECT state FROM gridcv_jobs') != running ]]; }

cells_take 1000000
for silo in 1 2 3; do start_silo $silo dotnet "$build/GridCV.TestSilo.dll" script.json current; done
gridcv simulate --out . --assets 30 --size 5 > /dev/null
sweep=(sweep train.npy --lives train-lives.csv --p1 1-2 --p2 1-2 --p3 1 --folds 3 --refine-rounds 1 --protocol paper)
gridcv "${sweep[@]}" --out embedded > /dev/null
for silo in 1 2 3; do until_true 120 "silo $silo is ready" is_ready $silo; done
id=$(gridcv "${sweep[@]}" --detach --cluster "$(gateway 1)")
for silo in 1 2 3; do until_true 120 "silo $silo has cells" has_cells $silo; done
has_aggregator 1 || fail "the aggregator is not on the silo that took the sweep"

drop cut 2 1
cells_take 0

until_true 120 "the sweep has ended" has_ended
gridcv results "$id" --out cluster --cluster "$(gateway 3)" > /dev/null || fail "fetching the result"
heal cut || fail "no packet was dropped"
check_sweep "The sweep" embedded
