# Prints collector/testdata/lab.netlink: the kernel's replies, and what iw made of them.
. ./network.sh
# A client in this namespace adds a joined interface and a nameless P2P device.
join wlan7 lab-a 2412
sleep 2
iw dev wlan0 scan ap-force freq 2412 2437 2462 passive >/dev/null
echo "# nl80211 replies of Linux $(uname -r) on x86-64 with mac80211_hwsim. Made by: make capture-netlink"
echo "# Each is: reply COMMAND INTERFACE-INDEX ATTRIBUTES. For comparison, iw printed:"
{
  iw dev
  for iface in wlan0 wlan1.sta1 wlan2; do iw dev $iface station dump | grep -E 'Station|signal'; done
  iw dev wlan0 scan dump | grep -E '^BSS|freq:|signal|SSID:|MESH ID'
  iw dev wlan0 survey dump
} | sed 's/^/# /'
collector.test -test.run TestCapture -capture | grep '^reply'
