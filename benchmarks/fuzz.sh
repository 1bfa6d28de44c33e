#!/usr/bin/env bash
# Runs the readers' fuzz tests for longer than `dotnet test` does, with a cap on the heap:
#   benchmarks/fuzz.sh [COPIES [SEED]]
# Each valid file is damaged COPIES times. The run fails if a read crashes, runs out of memory, takes over a minute, or
# is refused unclearly; it then names the damaged copy, which it keeps. Needs the Python modules of the tests.
set -euo pipefail
cd "$(dirname "$0")/.."

dotnet build tests/Formats.Tests --configuration Release --verbosity quiet
GRIDCV_FUZZ_CASES=${1:-5000} GRIDCV_FUZZ_SEED=${2:-2} DOTNET_GCHeapHardLimit=0x100000000 \
  tests/Formats.Tests/bin/Release/net10.0/GridCV.Formats.Tests -class '*.FuzzTests' -failSkips
