#!/usr/bin/env bash
# Runs sweeps on ten silos with simulated cores. Each silo, and the database, is 2 ms from every other.
#   benchmarks/scale-out.sh [busy] [replay [SLOTS...]] [--quick]
# It needs root, PostgreSQL, Python and ping. GRIDCV_BIN names a published benchmarks/Throughput.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if [[ -z ${GRIDCV_NETWORK:-} ]]; then
  if [[ -z ${GRIDCV_BIN:-} ]]; then
    export GRIDCV_BIN=$here/../artifacts/throughput
    dotnet publish "$here/Throughput" -c Release -o "$GRIDCV_BIN" -p:PublishReadyToRun=true --verbosity quiet --nologo
  fi
  exec "$here/with-network.sh" 10 2 "$here/with-postgres.sh" "$0" "$@"
fi

echo "Between two silos: $(nsenter --net=/run/netns/host1 ping -q -c 50 -i 0.02 "$GRIDCV_NETWORK.2.2" | tail -n 1)"
"$GRIDCV_BIN/GridCV.Throughput" "$@"
