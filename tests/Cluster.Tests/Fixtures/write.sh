#!/usr/bin/env bash
# Saves an embedded store and a PostgreSQL dump as today's code writes them, for FixtureTests:
#   tests/Cluster.Tests/Fixtures/write.sh v1
# Give a new name with each new migration or engine version, and keep the folders of released versions as they are.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../../..
saved=$here/${1:?Name the folder to write, such as v1.}
[[ ${GRIDCV_SCRATCH:-} ]] || exec "$root/benchmarks/with-postgres.sh" "$0" "$@"

gridcv=${GRIDCV:-$root/src/Cli/bin/Debug/net10.0/gridcv}
[[ ${GRIDCV:-} ]] || dotnet build "$root/src/Cli" --verbosity quiet --nologo
sweep=("$gridcv" sweep "$here/fleet.csv" --config "$here/sweep.json")
mkdir -p "$saved"

"${sweep[@]}" --out "$GRIDCV_SCRATCH/embedded"
cp "$GRIDCV_SCRATCH"/embedded/{store.db,cv_results.csv} "$saved"

"$gridcv" silo --port $((PGPORT + 1)) --gateway-port $((PGPORT + 2)) --http-port $((PGPORT + 3)) &
silo=$!
trap 'kill $silo; wait $silo' EXIT
curl --silent --fail --noproxy '*' --retry 60 --retry-delay 1 --retry-all-errors "http://127.0.0.1:$((PGPORT + 3))/readyz"
"${sweep[@]}" --out "$GRIDCV_SCRATCH/cluster" --cluster "127.0.0.1:$((PGPORT + 2))"

# Older psql does not know the \restrict lines, and the silos' rows name this machine.
pg_dump --no-owner --no-privileges --exclude-table-data gridcv_silos | grep -Ev '^\\(un)?restrict ' > "$saved/postgres.sql"
