#!/usr/bin/env bash
# Drops packets in the router of with-network.sh. The hosts get no sign of it, as when a cable is cut.

router() { nsenter --net=/run/netns/router nft "$@"; }

addresses() { local host; for host in $1; do printf '%s,' "$GRIDCV_NETWORK.$host.2"; done; }

# drop NAME FROM TO [PERCENT] drops what one list of hosts sends to another, such as "1 2" to "3 4 5".
drop() {
  router "table ip $1 { chain packets { type filter hook forward priority 0;
    ip saddr { $(addresses "$2") } ip daddr { $(addresses "$3") } ${4:+numgen random mod 100 < $4} counter drop; }; }"
}

# partition NAME SIDE SIDE [PERCENT]
partition() { drop "$1" "$2" "$3" "${4:-}" && drop "$1" "$3" "$2" "${4:-}"; }

# heal NAME ends the dropping. It fails if no packet was dropped.
heal() {
  local rules
  rules=$(router list table ip "$1")
  router delete table ip "$1"
  [[ $rules == *'counter packets '[1-9]* ]]
}
