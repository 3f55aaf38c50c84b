#!/usr/bin/env bash
# The .debs install, work, upgrade and replace each other with the data kept, and go cleanly.
# dpkg works on a scratch root, so that nothing on this machine changes.
. "$(dirname "$0")/lib.sh"

system=$work/system
mkdir -p "$system/var/lib/dpkg"/{info,updates}
touch "$system/var/lib/dpkg/status"
scratch_dpkg() { dpkg --root="$system" --force-script-chrootless --force-not-root --log=/dev/null "$@" >"$work/dpkg.log" 2>&1 || fail "dpkg $*: $(cat "$work/dpkg.log")"; }
port=$(free_port)
latest=http://127.0.0.1:$port/api/v1/reports/latest

# start_service URL runs what the unit would, with the directories that systemd would give it.
start_service() {
  local command
  command=$(sed -n "s|^ExecStart=||p" "$system/lib/systemd/system/apscout.service" | sed -E "s#(^| )/#\1$system/#g")
  mkdir -p "$system"/{var/lib,run}/apscout
  (cd / && STATE_DIRECTORY=$system/var/lib/apscout RUNTIME_DIRECTORY=$system/run/apscout exec $command --scan off) 2>>"$work/agent.log" &
  agent=$!
  eventually "the service does not serve $1" fetch "$1"
}

stop_service() {
  kill "$agent"
  wait "$agent" || fail "the service did not stop cleanly: $(cat "$work/agent.log")"
  agent=''
}

deb=$(echo "$dist"/apscout_*_amd64.deb)
scratch_dpkg --install "$deb"
[[ -L $system/etc/systemd/system/multi-user.target.wants/apscout.service ]] || fail "the service is not enabled"
zgrep -q 'time-limit' "$system/usr/share/man/man1/apscout-plan.1.gz" || fail "no man page"
bash -n "$system/usr/share/bash-completion/completions/apscout"
has_licences "$system/usr/bin/apscout" "$system/usr/share/doc/apscout/copyright"
runs_the_demo "$system/usr/bin/apscout"
pass "the .deb installs and runs the demo"

sed "s|/usr/bin/apscout|$system&|; /^Documentation/d" "$system/lib/systemd/system/apscout.service" >"$work/apscout.service"
complaints=$(systemd-analyze verify "$work/apscout.service" 2>&1 | grep apscout || true)
[[ -z $complaints ]] || fail "$complaints"
systemd-analyze security --offline=true --threshold=25 "$work/apscout.service" >"$work/exposure" || fail "$(cat "$work/exposure")"
pass "systemd accepts the unit; $(grep -o 'exposure level.*: [0-9.]*' "$work/exposure")"

sed -i "s/:9841/:$port/" "$system/etc/apscout/agent.yaml"
install -D "$system/usr/share/doc/apscout/examples/home.yaml" "$system/var/lib/apscout/site.yaml"
start_service "$latest"
stop_service
kept=$(cd "$system" && find var/lib/apscout etc/apscout -type f -exec sha256sum {} +)
token=$(cat "$system/var/lib/apscout/token")

dpkg-deb --raw-extract "$deb" "$work/next"
sed -i 's/^Version: .*/&+next/' "$work/next/DEBIAN/control"
dpkg-deb --root-owner-group -Znone --build "$work/next" "$work/next.deb" >/dev/null
scratch_dpkg --install "$work/next.deb"
(cd "$system" && sha256sum --quiet --check <<<"$kept") || fail "the upgrade changed settings or data"
rm -r "$system/var/lib/apscout/site.yaml" "$system/run/apscout" # so that the report can only be the stored one
start_service "$latest"
fetch "$latest" | grep 'Example home' >/dev/null && [[ $(cat "$system/var/lib/apscout/token") == "$token" ]] || fail "the report or the token was lost"
stop_service
pass "an upgrade keeps the settings, the token and the reports"

# swap_to PACKAGE OTHER also purges the other, which must then leave the data alone.
swap_to() {
  kept=$(cd "$system" && find var/lib/apscout etc/apscout -type f -exec sha256sum {} +)
  scratch_dpkg --install "$dist/$1"_*_amd64.deb
  [[ -x $system/usr/bin/$1 && ! -e $system/usr/bin/$2 ]] || fail "$1 did not replace $2"
  scratch_dpkg --purge "$2"
  (cd "$system" && sha256sum --quiet --check <<<"$kept") || fail "the swap to $1 changed settings or data"
  [[ -L $system/etc/systemd/system/multi-user.target.wants/apscout.service ]] || fail "the swap to $1 disabled the service"
}
swap_to apscout-agent apscout
start_service "http://127.0.0.1:$port/"
fetch "http://127.0.0.1:$port/" | grep 'only measures' >/dev/null || fail "the service is not apscout-agent"
stop_service
swap_to apscout apscout-agent
start_service "$latest"
fetch "$latest" | grep 'Example home' >/dev/null && [[ $(cat "$system/var/lib/apscout/token") == "$token" ]] || fail "the report or the token was lost"
stop_service
pass "swapping to apscout-agent and back keeps the settings, the token and the reports"

scratch_dpkg --remove apscout
[[ ! -e $system/usr/bin/apscout && -e $system/var/lib/apscout/token ]] || fail "removal must take the program and keep the data"
scratch_dpkg --purge apscout
left=$(cd "$system" && find . -path ./var/lib/dpkg -prune -o -iname '*apscout*' -print)
[[ -z $left ]] || fail "left after a purge: $left"
pass "removal keeps the data, and a purge leaves nothing"
