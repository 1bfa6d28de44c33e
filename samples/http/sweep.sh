#!/bin/sh
# Sweeps and forecasts on a running `gridcv serve`, with curl alone. It writes cv_results.csv and fleet.csv.
#   GRIDCV_TOKEN=... sweep.sh http://127.0.0.1:8090 train.npy train-lives.csv test.npy '{"frame-interval": 10}'
set -eu
api=$1/api/v1 train=$2 lives=$3 today=$4 options=${5:-}

# The token goes through standard input, because other users of the machine can see a command's arguments.
call() {
  printf 'Authorization: Bearer %s' "$GRIDCV_TOKEN" | curl --silent --show-error --fail-with-body --header @- "$@"
}

answer=$(call "$api/sweeps" -F "data=@$train" -F "lives=@$lives" --form-string "options=$options") || {
  echo "$answer" >&2
  exit 1
}
id=$(echo "$answer" | sed -n 's/.*"id": "\([0-9a-f]*\)".*/\1/p')

# One line for each change of the status. The stream ends when the sweep does.
call --no-buffer "$api/sweeps/$id/events"

call "$api/sweeps/$id/files/cv_results.csv" --output cv_results.csv
call "$api/sweeps/$id/predict" -F "data=@$today" --header 'Accept: text/csv' --output fleet.csv
echo "Sweep $id is done. The forecasts are in fleet.csv."
