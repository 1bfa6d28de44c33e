#!/usr/bin/env bash
# Upgrades a cluster of an earlier release one silo at a time, by the steps in docs/operations.md, while it has a
# finished and a running sweep. The finished result must be kept, and the running sweep must end or say what to do.
#   benchmarks/upgrade.sh [COMMIT]
# The releases are 30ef40e, which is the default, and 17ff0de. GRIDCV_OLD and GRIDCV name the two programs; without
# them, they are published from the repository.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[[ ${GRIDCV_SCRATCH:-} ]] || exec "$here/with-postgres.sh" "$0" "$@"
# shellcheck source=benchmarks/silos.sh
source "$here/silos.sh"

publish() { dotnet publish "$1/src/Cli" -c Release -o "$2" --verbosity quiet --nologo; }

if [[ -z ${GRIDCV:-} ]]; then
  publish "$here/.." "$work/new"
  GRIDCV=$work/new/gridcv
fi
if [[ -z ${GRIDCV_OLD:-} ]]; then
  mkdir "$work/old-source"
  git -C "$here/.." archive "${1:-30ef40e}" | tar -x -C "$work/old-source"
  publish "$work/old-source" "$work/old"
  GRIDCV_OLD=$work/old/gridcv
fi

old() { "$GRIDCV_OLD" "$@" 2>> "$logs/client.log"; }
new() { "$GRIDCV" "$@" 2>> "$logs/client.log"; }
state() { sql "SELECT state FROM gridcv_jobs WHERE id = '$1'"; }
has_cells() { [[ $(sql "SELECT done > 0 FROM gridcv_jobs WHERE id = '$1'") == t ]]; }
has_ended() { [[ $(state "$1") != running ]]; }

# A silo exits if its first connection to the database is slow, and a supervisor would then start it again.
is_up() { alive "${silos[$1]}" || start_silo "$1" "$2" silo; is_ready "$1"; }

# Later releases add columns, so the old ones are compared.
same_scores() {
  local columns
  columns=$(head -n 1 "$1/cv_results.csv" | awk -F, '{ print NF }')
  cut -d, -f "1-$columns" "$2/cv_results.csv" | cmp - "$1/cv_results.csv"
}

old simulate --out "$work/data" --assets 60 > /dev/null
sweep=(sweep "$work/data/train.npy" --lives "$work/data/train-lives.csv" --frame-interval 10)
quick=("${sweep[@]}" --p1 1-2 --p2 1-2 --p3 1-2 --folds 3)
slow=("${sweep[@]}" --protocol paper --exact --repeats 40)

for i in 1 2; do start_silo $i "$GRIDCV_OLD" silo; done
for i in 1 2; do until_true 120 "old silo $i is ready" is_up $i "$GRIDCV_OLD"; done
old "${quick[@]}" --cluster "$(gateway 1)" --out "$work/before" > /dev/null
finished=$(sql 'SELECT id FROM gridcv_jobs')
running=$(old "${slow[@]}" --cluster "$(gateway 1)" --detach)
until_true 120 "the second sweep is under way" has_cells "$running"

pg_dump --format=custom --file "$work/backup.dump"
for i in 1 2; do
  start_silo $((i + 2)) "$GRIDCV" silo
  until_true 120 "new silo $((i + 2)) is ready" is_up $((i + 2)) "$GRIDCV"
  [[ $(state "$running") == running ]] || fail "the second sweep ended while an old silo was left"
  new status "$finished" --cluster "$(gateway $i)" > /dev/null || fail "the new client and an old silo"
  old status "$finished" --cluster "$(gateway $((i + 2)))" > /dev/null || fail "the old client and a new silo"
  signal_silo TERM $i
  wait "${silos[i]}" || fail "old silo $i did not leave cleanly"
  echo "Replaced silo $i at $SECONDS s."
done

new results "$finished" --cluster "$(gateway 3)" --out "$work/after" > /dev/null || fail "fetching the old result"
same_scores "$work/before" "$work/after" || fail "the finished sweep's scores have changed"
for model in before after; do
  new predict "$work/$model/model.gridcv" "$work/data/test.npy" --out "$work/$model.csv" > /dev/null
done
cmp "$work"/{before,after}.csv || fail "the finished sweep's model has changed"
echo "The finished sweep has kept its scores and its model."

until_true 900 "the second sweep has ended" has_ended "$running"
if [[ $(state "$running") == failed ]]; then
  advice=$("$GRIDCV" results "$running" --cluster "$(gateway 3)" --out "$work/none" 2>&1) && fail "it gave a result"
  [[ $advice == *"Submit it again"* ]] || fail "the running sweep failed without advice: $advice"
  echo "The running sweep says: $advice"
else
  echo "The running sweep has ended."
fi

new "${quick[@]}" --cluster "$(gateway 4)" --out "$work/cluster" > /dev/null || fail "submitting again"
new "${quick[@]}" --out "$work/embedded" > /dev/null
for file in cv_results.csv model.gridcv; do
  cmp "$work"/{embedded,cluster}/$file || fail "the upgraded cluster's $file differs from an embedded run's"
done
echo "A sweep that is submitted again equals the embedded run."
