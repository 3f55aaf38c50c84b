# The network that the tests and the netlink capture share. It needs 8 radios.
# Those that stand for other devices are isolated, so that apscout does not see them as its own.
#
#   wlan0  AP, channel 1                     wlan4  its client, which never stops sending
#   wlan1  AP, channel 6, with WDS           wlan5  its WDS peer
#   wlan2  mesh point, channel 11            wlan6  its mesh peer
#   wlan3  AP, channel 1, no clients, and a name made to break things
#   wlan7  switched off
for radio in wlan4 wlan5 wlan6; do isolate $radio; done
start_ap wlan0 lab-a 1
start_ap wlan1 lab-b 6 wds_sta=1
start_ap wlan3 hostile 1 ssid2=220a1b5b324a3c623eff5c2027 # "\n\e[2J<b>\xff\ '
join_mesh wlan2 lab-mesh 2462
join_mesh wlan6 lab-mesh 2462
join wlan4 lab-a 2412
on wlan5 iw dev wlan5 set 4addr on
join wlan5 lab-b 2437

set_power wlan0 10; set_power wlan1 5; set_power wlan2 3; set_power wlan3 1
set_power wlan4 7; set_power wlan5 8; set_power wlan6 9

ip addr add 10.0.0.1/24 dev wlan0
on wlan4 ip addr add 10.0.0.2/24 dev wlan4
on wlan4 ping -i 0.5 10.0.0.1 >/dev/null 2>&1 &
# The WDS interface appears with its peer's first frame.
on wlan5 ip addr add 10.0.1.2/24 dev wlan5
on wlan5 arping -I wlan5 10.0.1.1 >/dev/null 2>&1 &
for _ in $(seq 100); do [ -e /sys/class/net/wlan1.sta1 ] && break; sleep 0.2; done
