#!/usr/bin/env bash
# The faults of the soak, for cluster.sh. A fault counts only if it hit something: a live process, a packet or a write.
# shellcheck disable=SC2154 # cluster.sh and silos.sh set the variables.

declare -A kind_of=() end_of=() healer_of=()
next_fault=0

note() { echo "$(date -u +%T) cluster $cluster: $1"; }

# count KIND COMMAND... counts the fault if the command succeeds.
count() {
  if "${@:2}"; then echo "$1" >> "$GRIDCV_SOAK/faults"; else echo "$1" >> "$GRIDCV_SOAK/missed"; fi
}

# hold NAME KIND SECONDS COMMAND notes a fault that is in force. The command ends it, and succeeds if it hit something.
hold() {
  kind_of[$1]=$2
  end_of[$1]=$((SECONDS + $3))
  healer_of[$1]=$4
}

# heal_faults TIME ends the faults that are due by then.
heal_faults() {
  local name
  for name in "${!end_of[@]}"; do
    ((end_of[$name] <= $1)) || continue
    note "end of $name"
    # shellcheck disable=SC2086 # A command with its arguments.
    count "${kind_of[$name]}" ${healer_of[$name]}
    unset "end_of[$name]"
  done
}

kill_child() { { kill -9 "$1" && { wait "$1" || true; }; } 2> /dev/null; }

kill_silos() {
  local silo hit=false
  for silo; do kill_child "${silos[silo]}" && hit=true; done
  for silo; do restart_silo "$silo"; done
  $hit
}

kill_client() { kill_child "$client" && start_client; }

kill_server() { kill_child "$server" && start_server; }

thaw() { kill -CONT "$1" 2> /dev/null || true; }

database() { (cd "$work" && runuser -u nobody -- pg_ctl -D disk/postgres -l postgres.log "$@") &> /dev/null; }

# The database also stops by itself, when it has no room for its log.
supervise_database() {
  [[ ${end_of[crash]:-} || -e $work/disk/postgres/postmaster.pid ]] || database start --no-wait || true
}

refused_writes() { grep -c 'No space left on device' "$work/postgres.log" || true; }

fill_disk() { cat /dev/zero >> "$work/disk/filler" 2> /dev/null || true; }

free_disk() { rm "$work/disk/filler" && (($(refused_writes) > $1)); }

others() { local silo; for silo in "${all[@]}"; do [[ " $1 " == *" $silo "* ]] || printf '%s ' "$silo"; done; }

find_aggregator() { local silo; for silo in "${all[@]}"; do has_aggregator "$silo" && echo "$silo" && return; done; }

# cut_network SECONDS [SUFFIX] makes one of the partitions. Host 0 has the database, the client and the server.
cut_network() {
  local name=cut$((++next_fault)) silo=$((1 + RANDOM % 5)) kind side
  local peer=$((1 + (silo + RANDOM % 4) % 5))
  case $((RANDOM % 8)) in
    0 | 1) kind="silo cut off from the others"; partition $name $silo "$(others $silo)" ;;
    2 | 3) kind="silo cut off from the database"; partition $name $silo 0 ;;
    4) kind="cut in one direction, between two silos"; drop $name $silo $peer ;;
    5) kind="cut in one direction, to or from a silo"
       if ((RANDOM % 2)); then drop $name $silo "0 $(others $silo)"; else drop $name "0 $(others $silo)" $silo; fi ;;
    *) silo=$(find_aggregator) || return 0
       kind="aggregator's side in a minority"
       side="$silo $((1 + (silo + RANDOM % 4) % 5))"
       if ((RANDOM % 2)); then partition $name "$side" "$(others "$side")"
       else partition $name "$side" "0 $(others "$side")"; fi ;;
  esac
  note "$name: $kind${2:-} (silo $silo)"
  hold $name "$kind${2:-}" "$1" "heal $name"
}

# Faults last from 1 to 10 s, so that some end before the silos have evicted each other, at about 7 s, and some after.
inject_fault() {
  local silo=$((1 + RANDOM % 5)) seconds=$((1 + RANDOM % 10)) name=fault$((++next_fault)) kind
  case $((RANDOM % 40)) in
    0) kind="all silos killed"; count "$kind" kill_silos "${all[@]}" ;;
    [1-4]) kind="silo killed"; count "$kind" kill_silos $silo ;;
    [5-6]) kind="silo stopped"; count "$kind" signal_silo TERM $silo ;;
    [7-9]) kind="silo frozen"
      [[ $(cut -d ' ' -f 3 "/proc/${silos[silo]}/stat" 2> /dev/null) != T ]] && signal_silo STOP $silo || return 0
      hold $name "$kind" $seconds "thaw ${silos[silo]}" ;;
    1[0-2]) kind="database crashed"
      database stop -m immediate || return 0
      hold crash "$kind" $((seconds / 2)) true ;;
    1[3-6]) kind="database's disk full"
      [[ -z ${end_of[full]:-} ]] || return 0
      hold full "$kind" $seconds "free_disk $(refused_writes)"
      fill_disk ;;
    1[7-8]) kind="client killed"; count "$kind" kill_client ;;
    19 | 20) kind="server killed"; uses_server || return 0; count "$kind" kill_server ;;
    2[1-5]) kind="packet loss"
      partition $name $silo "0 $(others $silo)" $((5 + RANDOM % 36))
      hold $name "$kind" $seconds "heal $name" ;;
    *) cut_network $seconds; return ;;
  esac
  note "$name: $kind (silo $silo)"
}
