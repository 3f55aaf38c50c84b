#!/usr/bin/env bash
# The OpenWrt packages hold the right files, and their scripts run the agent. They
# run under BusyBox in a chroot, with a stand-in for procd and UCI: this is not OpenWrt.
. "$(dirname "$0")/lib.sh"

router=$work/router
mkdir -p "$router"/{bin,dev,proc,tmp,var/run,etc/rc.d,lib/functions,mnt}
untar_apk() { tar --warning=no-unknown-keyword --ignore-zeros -xz "$@"; }

# check_package NAME OTHER unpacks it into $work/NAME.
check_package() {
  local dir=$work/$1 file
  mkdir -p "$dir"/{control,data,apk}
  tar -xzOf "$dist/$1"_*_x86_64.ipk ./control.tar.gz | tar -C "$dir/control" -xz
  tar -xzOf "$dist/$1"_*_x86_64.ipk ./data.tar.gz | tar -C "$dir/data" -xz
  untar_apk -C "$dir/apk" -f "$dist/$1"-[0-9]*_x86_64.apk
  grep -qx "Installed-Size: $(find "$dir/data" -type f -exec cat {} + | wc -c)" "$dir/control/control" || fail "Installed-Size is not in bytes"
  grep -qx "Conflicts: $2" "$dir/control/control" && grep -qx "depend = !$2" "$dir/apk/.PKGINFO" || fail "$1 does not exclude $2"
  tar -xzOf "$dist/$1"_*_mipsel_24kc.ipk ./control.tar.gz | tar -xzO ./control | grep -x 'Architecture: mipsel_24kc' >/dev/null || fail "the .ipk has the wrong architecture"
  untar_apk -Of "$dist/$1"-[0-9]*_mipsel_24kc.apk .PKGINFO | grep -x 'arch = mipsel_24kc' >/dev/null || fail "the .apk has the wrong architecture"
  for file in "usr/bin/$1" etc/init.d/apscout etc/config/apscout lib/upgrade/keep.d/apscout "usr/share/licenses/$1.gz"; do
    cmp "$dir/data/$file" "$dir/apk/$file"
    [[ $(stat -c %a "$dir/data/$file") == $(stat -c %a "$dir/apk/$file") ]] || fail "$file has another mode in the .apk"
  done
  has_licences "$dir/data/usr/bin/$1" "$dir/data/usr/share/licenses/$1.gz"
}
check_package apscout apscout-agent
check_package apscout-agent apscout
pass "each .ipk and its .apk hold the same files, under OpenWrt's architecture names"

# unpack NAME leaves the settings that are there, as opkg and apk do.
unpack() {
  tar -C "$work/$1/data" -c . | tar -C "$router" -x --skip-old-files
  cp "$work/$1/control"/{postinst,prerm} "$router/tmp/"
}
unpack apscout
cp /bin/busybox "$router/bin/"
cp "$root/test/packaging/rc.common" "$router/etc/"
touch "$router/etc/openwrt_release"
# Loopback addresses stand for the router's networks.
echo 'network_get_ipaddr() { case $2 in lan) eval "$1=127.0.0.2" ;; wan | uplink) eval "$1=127.0.0.3" ;; esac; }' >"$router/lib/functions/network.sh"
# The zone lan masquerades, as on an AP with guest WiFi.
printf '%s\n' 'config zone' 'option name lan' 'list network lan' 'option masq 1' 'config zone' 'option name outside' 'list network uplink' 'option masq 1' >"$router/etc/config/firewall"
port=$(free_port)
sed -i "s/9841/$port/; s/option scan 'idle'/option scan 'off'/" "$router/etc/config/apscout"

on_router() {
  local status=0
  unshare --map-root-user --mount sh -ec 'mount --rbind /dev "$0/dev"; mount --rbind /proc "$0/proc"; exec env -i PATH=/bin:/usr/bin /usr/sbin/chroot "$0" "$@"' "$router" "$@" || status=$?
  agent=$(cat "$router/tmp/pid" 2>/dev/null || true)
  return $status
}
restart_with() {
  printf '\t%s\n' "$@" >>"$router/etc/config/apscout"
  on_router /etc/init.d/apscout restart
}
on_router /bin/busybox --install -s /bin

on_router /tmp/postinst configure >"$work/said" 2>"$work/errors"
[[ ! -s $work/errors ]] || fail "installing complained: $(cat "$work/errors")"
grep -q "Open http://127.0.0.2:$port/" "$work/said" || fail "installing said: $(cat "$work/said")"
eventually "nothing listens on the LAN address" fetch "http://127.0.0.2:$port/healthz"
! fetch "http://127.0.0.3:$port/healthz" || fail "it listens on the WAN address"
[[ -s $router/etc/apscout/data/token ]] && grep -qx /etc/apscout/ "$router/lib/upgrade/keep.d/apscout" || fail "the data would not survive sysupgrade"
grep -q 'level=INFO msg=listening' "$router/tmp/log.info" && ! grep -q level=INFO "$router/tmp/log" || fail "information is logged as errors"
pass "installing quietly starts the agent on the LAN address only"

# refuses SETTING CAUSE
refuses() {
  local before=$agent action
  cp "$router/etc/config/apscout" "$work/settings"
  printf '\t%s\n' "$1" >>"$router/etc/config/apscout"
  for action in reload restart; do
    ! on_router /etc/init.d/apscout $action 2>"$work/errors" && grep -q -e "$2" "$work/errors" || fail "$action with $1 said: $(cat "$work/errors")"
    [[ $agent == "$before" ]] && fetch "http://127.0.0.2:$port/healthz" >/dev/null || fail "$action with $1 ended the agent"
  done
  cp "$work/settings" "$router/etc/config/apscout"
}
refuses "option scna 'off'" 'unknown flag: --scna'
refuses "option require_token 'ye'" 'want true or false'
refuses "option token 'short'" 'at least 16 characters'
refuses "option site '/mnt/*.yaml'" '/mnt/\*.yaml'
refuses "option listen '192.0.2.1'" 'not an address of this machine'
refuses "option program '/mnt/absent'" 'the program is missing'
pass "a wrong setting is named, and the agent runs on"

secret='a-"long"-token;$(with)&odd*things'
restart_with "option token '$secret'" "option require_token 'on'" "option name 'hall AP'" "list peer '127.0.0.4:$port'" "list peer '127.0.0.5:$port'"
eventually "the token from UCI does not open the API" fetch -H "Authorization: Bearer $secret" "http://127.0.0.2:$port/api/v1/links"
fetch -H "Authorization: Bearer $secret" "http://127.0.0.2:$port/api/v1/links" | grep '"hall AP"' >/dev/null || fail "options are not passed on"
[[ $(grep -c -e --peer= "$router/tmp/command") == 2 ]] && ! grep -q long "$router/tmp/command" || fail "the command is $(cat "$router/tmp/command")"
! fetch "http://127.0.0.2:$port/api/v1/links" >/dev/null || fail "require_token 'on' is not obeyed"
pass "UCI options become flags, and secrets stay off the command line"

# swap OLD NEW is a removal and an installation.
swap() {
  on_router /tmp/prerm remove
  (cd "$work/$1/data" && find . -type f ! -path ./etc/config/apscout) | (cd "$router" && xargs rm)
  unpack "$2"
  on_router /tmp/postinst configure >/dev/null
  eventually "$2 does not start with the old settings" ask api/v1/links
  grep -qx "/usr/bin/$2" "$router/tmp/command" || fail "the command is $(cat "$router/tmp/command")"
}
ask() { fetch -H "Authorization: Bearer $secret" "http://127.0.0.2:$port/$1"; }
sed -i '/^.list peer/d' "$router/etc/config/apscout" # A report would ask them, and they do not exist.
cp "$root/examples/home.yaml" "$router/etc/apscout/data/site.yaml"
restart_with "option report_interval '7d'"
eventually "no report is made" ask api/v1/reports/latest
swap apscout apscout-agent
ask '' | grep 'only measures' >/dev/null || fail "apscout-agent does not say what it is"
cmp "$root/examples/home.yaml" "$router/etc/apscout/data/site.yaml"
rm "$router/etc/apscout/data/site.yaml" # so that the report can only be the stored one
swap apscout-agent apscout
ask api/v1/reports/latest | grep 'Example home' >/dev/null || fail "the report was lost"
pass "swapping to apscout-agent and back keeps the settings, the site and the reports"

restart_with "option network 'uplink'" "option listen '127.0.0.3'"
eventually "option listen is not obeyed" fetch "http://127.0.0.3:$port/healthz"
pass "the admin can choose the address"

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
