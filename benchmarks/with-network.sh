#!/usr/bin/env bash
# Runs a command on host 0 of a network of its own, which has no route to anywhere else. It needs root on Linux.
#   benchmarks/with-network.sh HOSTS DELAY COMMAND...
# Host N has the address $GRIDCV_NETWORK.N.2, and hosts 1 to HOSTS are the network namespaces host1, host2 and so on.
# Every packet between two hosts crosses the namespace "router", and takes DELAY milliseconds more on its way.
# The namespaces, and all processes and mounts in them, end with the command.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
if [[ -z ${GRIDCV_NETWORK:-} ]]; then
  GRIDCV_NETWORK=10.77 exec unshare --net --ipc --pid --mount-proc --kill-child "$BASH" "$0" "$@"
fi
hosts=$1
delay=$2

mount -t tmpfs tmpfs /run
ip netns attach host0 $$
ip netns add router
ip netns exec router sysctl --quiet --write net.ipv4.ip_forward=1 net.ipv4.conf.{all,default}.rp_filter=0

# Delayed packets pass through a process one by one, so they are made as large as a network card's offloaded ones.
mtu=$((delay == 0 ? 1500 : 65000))

for ((host = 0; host <= hosts; host++)); do
  ((host == 0)) || ip netns add "host$host"
  ip -n router link add "to$host" mtu $mtu up type veth peer name eth0 mtu $mtu netns "host$host"
  ip -n router address add "$GRIDCV_NETWORK.$host.1/24" dev "to$host"
  ip -n router rule add iif "to$host" table 1
  ip -n "host$host" address add "$GRIDCV_NETWORK.$host.2/24" dev eth0
  ip -n "host$host" link set lo up
  ip -n "host$host" link set eth0 up
  ip -n "host$host" route add "$GRIDCV_NETWORK.0.0/16" via "$GRIDCV_NETWORK.$host.1"
done

if ((delay > 0)); then
  ip -n router tuntap add delay mode tun
  ip -n router link set delay mtu $mtu txqueuelen 10000 up
  ip -n router route add default dev delay table 1
  ip netns exec router "$(dirname "$0")/delay.py" delay "$delay" &
  ping -c 1 -w 10 "$GRIDCV_NETWORK.1.2" > /dev/null
fi

# .NET names its diagnostic sockets by the process id, which other such networks use too.
DOTNET_EnableDiagnostics=0 "${@:3}"
