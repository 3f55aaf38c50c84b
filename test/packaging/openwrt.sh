#!/usr/bin/env bash
# The OpenWrt packages hold the right files, and their scripts run the agent. They
# run under BusyBox in a chroot, with a stand-in for procd and UCI: this is not OpenWrt.
. "$(dirname "$0")/lib.sh"

router=$work/router
mkdir -p "$work"/{ipk,control,apk} "$router"/{bin,dev,proc,tmp,var/run,etc/rc.d,lib/functions,mnt}
tar -C "$work/ipk" -xzf "$dist"/apscout_*_x86_64.ipk
tar -C "$work/control" -xzf "$work/ipk/control.tar.gz"
tar -C "$router" -xzf "$work/ipk/data.tar.gz"
tar -C "$work/apk" --warning=no-unknown-keyword --ignore-zeros -xzf "$dist"/apscout-*_x86_64.apk
grep -qx "Installed-Size: $(find "$router" -type f -exec cat {} + | wc -c)" "$work/control/control" || fail "Installed-Size is not in bytes"
tar -xzOf "$dist"/apscout_*_mipsel_24kc.ipk ./control.tar.gz | tar -xzO ./control | grep -x 'Architecture: mipsel_24kc' >/dev/null || fail "the .ipk has the wrong architecture"
tar --warning=no-unknown-keyword --ignore-zeros -xzOf "$dist"/apscout-*_mipsel_24kc.apk .PKGINFO | grep -x 'arch = mipsel_24kc' >/dev/null || fail "the .apk has the wrong architecture"
for file in usr/bin/apscout etc/init.d/apscout etc/config/apscout lib/upgrade/keep.d/apscout; do
  cmp "$router/$file" "$work/apk/$file"
  [[ $(stat -c %a "$router/$file") == $(stat -c %a "$work/apk/$file") ]] || fail "$file has another mode in the .apk"
done
pass "the .ipk and the .apk hold the same files, under OpenWrt's architecture names"

cp /bin/busybox "$router/bin/"
cp "$root/test/packaging/rc.common" "$router/etc/"
cp "$work/control"/{postinst,prerm} "$router/tmp/"
touch "$router/etc/openwrt_release"
# Loopback addresses stand for the router's networks.
echo 'network_get_ipaddr() { case $2 in lan) eval "$1=127.0.0.2" ;; wan | uplink) eval "$1=127.0.0.3" ;; esac; }' >"$router/lib/functions/network.sh"
printf '%s\n' 'config zone' 'option name lan' 'list network lan' 'config zone' 'option name outside' 'list network uplink' 'option masq 1' >"$router/etc/config/firewall"
port=$(free_port)
sed -i "s/9841/$port/; s/option scan 'idle'/option scan 'off'/" "$router/etc/config/apscout"

on_router() {
  unshare --map-root-user --mount sh -ec 'mount --rbind /dev "$0/dev"; mount --rbind /proc "$0/proc"; exec env -i PATH=/bin:/usr/bin /usr/sbin/chroot "$0" "$@"' "$router" "$@"
  agent=$(cat "$router/tmp/pid" 2>/dev/null || true)
}
restart_with() {
  printf '\t%s\n' "$@" >>"$router/etc/config/apscout"
  on_router /etc/init.d/apscout restart
}
on_router /bin/busybox --install -s /bin

on_router /tmp/postinst configure >"$work/said"
grep -q "Open http://127.0.0.2:$port/" "$work/said" || fail "installing said: $(cat "$work/said")"
eventually "nothing listens on the LAN address" fetch "http://127.0.0.2:$port/healthz"
! fetch "http://127.0.0.3:$port/healthz" || fail "it listens on the WAN address"
[[ -s $router/etc/apscout/data/token ]] && grep -qx /etc/apscout/ "$router/lib/upgrade/keep.d/apscout" || fail "the data would not survive sysupgrade"
pass "installing starts the agent on the LAN address only"

secret='a-"long"-token;$(with)&odd*things'
restart_with "option token '$secret'" "option require_token '1'" "option name 'hall AP'" "list peer '127.0.0.4:$port'" "list peer '127.0.0.5:$port'"
eventually "the token from UCI does not open the API" fetch -H "Authorization: Bearer $secret" "http://127.0.0.2:$port/api/v1/links"
fetch -H "Authorization: Bearer $secret" "http://127.0.0.2:$port/api/v1/links" | grep '"hall AP"' >/dev/null || fail "options are not passed on"
[[ $(grep -c -e --peer= "$router/tmp/command") == 2 ]] && ! grep -q long "$router/tmp/command" || fail "the command is $(cat "$router/tmp/command")"
pass "UCI options become flags, and secrets stay off the command line"

for network in wan uplink absent; do
  restart_with "option network '$network'" "option listen '0.0.0.0:$port'" 2>/dev/null
  [[ $(grep -e --listen "$router/tmp/command") == "--listen=127.0.0.1:$port" ]] || fail "network $network gives $(cat "$router/tmp/command")"
done
pass "a network that faces the internet, or has no address, gives loopback"

xz -0 --check=crc32 <"$router/usr/bin/apscout" >"$router/mnt/apscout.xz"
rm "$router/usr/bin/apscout"
restart_with "option program '/mnt/apscout.xz'" 2>/dev/null
eventually "the packed program does not run" fetch "http://127.0.0.1:$port/healthz"
pass "a packed program runs from RAM"

on_router /tmp/prerm remove
! fetch "http://127.0.0.1:$port/healthz" && [[ -z $(ls "$router/etc/rc.d") ]] || fail "removal leaves the service"
pass "removal stops and disables it"
