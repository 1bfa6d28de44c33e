#!/usr/bin/env bash
# Runs a sweep again and again on clusters of five silos, through the random faults in soak/faults.sh. Each sweep must
# end in the bytes of an embedded run, with every cell stored once. It needs root, PostgreSQL and nftables.
#   benchmarks/soak.sh [SEED [FAULTS [CLUSTERS]]]
# A cluster mostly waits for time-outs, so several run at once, each on a network of its own, and share the faults.
# GRIDCV_BIN names a folder into which src/Cli and tests/TestSilo have been published. GRIDCV_LOGS keeps the logs.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
seed=${1:-1}
wanted=${2:-1000}
clusters=${3:-6}

export GRIDCV_SOAK GRIDCV_BIN
GRIDCV_SOAK=$(mktemp -d)
running=()
trap 'kill -9 "${running[@]}" 2> /dev/null || true; wait 2> /dev/null; rm -rf "$GRIDCV_SOAK"' EXIT
chmod a+x "$GRIDCV_SOAK"
if [[ -z ${GRIDCV_BIN:-} ]]; then
  GRIDCV_BIN=$GRIDCV_SOAK/bin
  for project in src/Cli tests/TestSilo; do
    dotnet publish "$here/../$project" -c Release -o "$GRIDCV_BIN" --verbosity quiet --nologo
  done
fi

cd "$GRIDCV_SOAK"
"$GRIDCV_BIN/gridcv" simulate --out . --assets 30 --size 5 --seed "$seed" > /dev/null 2>&1
echo '{"frame-interval": 10, "p1": "1-2", "p2": "1", "p3": "1", "folds": 3, "refine-rounds": 1}' > options.json
"$GRIDCV_BIN/gridcv" sweep train.npy --lives train-lives.csv --config options.json --out embedded &> embedded.log ||
  { cat embedded.log >&2; exit 1; }

SECONDS=0
for ((cluster = 1; cluster <= clusters; cluster++)); do
  TMPDIR=$GRIDCV_SOAK GRIDCV_DISK_MB=128 GRIDCV_LOGS=${GRIDCV_LOGS:+$GRIDCV_LOGS/$cluster} \
    "$here/with-network.sh" 5 0 "$here/with-postgres.sh" "$here/soak/cluster.sh" $cluster "$seed" "$wanted" &
  running+=($!)
done
for _ in "${running[@]}"; do wait -n; done
running=()

sort faults | uniq -c | sort -rn
echo "Survived $(wc -l < faults) faults in $SECONDS s. All $(wc -l < sweeps) sweeps equal the embedded run."
echo "$(wc -l < restarts) silos exited and were restarted."
echo "$(wc -l < missed) further faults hit nothing, and do not count."
