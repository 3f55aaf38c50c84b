#!/usr/bin/env bash
# The router binaries keep to their size, and do the whole job.
. "$(dirname "$0")/lib.sh"

# unpack TARGET QEMU puts both programs in $work/TARGET, with a script that runs apscout-agent under QEMU.
unpack() {
  local program
  mkdir "$work/$1"
  for program in apscout apscout-agent; do
    xz -dc "$dist/$program"-[0-9]*-linux-"$1".xz >"$work/$1/$program"
  done
  printf '#!/bin/sh\nexec %s %q "$@"\n' "$2" "$work/$1/apscout-agent" >"$work/$1/emulated-agent"
  chmod +x "$work/$1"/*
}
unpack mipsle qemu-mipsel
unpack armv7 qemu-arm

small=$(tar -xzOf "$dist"/apscout-agent_*_mipsel_24kc.ipk ./data.tar.gz | tar -xzO ./usr/bin/apscout-agent | wc -c)
packed=$(stat -c %s "$dist"/apscout-[0-9]*-linux-mipsle.xz)
sizes="on mipsle, apscout-agent is $small bytes, and apscout is $packed as xz"
((small <= 12000000 && packed <= 5500000)) || fail "$sizes: the budgets are 12 MB and 5.5 MB"
pass "$sizes"

# opkg refuses a package whose Installed-Size is not free.
declare -A column=([apscout-agent]=3 [apscout]=4)
for program in "${!column[@]}"; do
  stated=$(grep '^| `opkg install`' docs/guide/install.md | cut -d'|' -f"${column[$program]}" | tr -dc 0-9)
  for package in "$dist/$program"_*.ipk; do
    needed=$(tar -xzOf "$package" ./control.tar.gz | tar -xzO ./control | sed -n 's/^Installed-Size: //p')
    ((needed < stated * 1000000)) || fail "${package##*/} needs $needed bytes free, and docs/guide/install.md says $stated MB"
  done
done
pass "opkg needs no more free flash than the manual says"

agent_program=$work/armv7/emulated-agent runs_the_demo qemu-arm "$work/armv7/apscout" &
arm=$!
agent_program=$work/mipsle/emulated-agent runs_the_demo qemu-mipsel "$work/mipsle/apscout"
wait "$arm"
pass "on MIPS and on ARM, apscout-agent measures the demo and apscout plans it"

for arch in mipsel_74kc arm_cortex-a9_neon; do
  compgen -G "$dist/apscout-agent_*_$arch.ipk" >/dev/null && compgen -G "$dist/apscout-agent-*_$arch.apk" >/dev/null || fail "$arch has no package"
done
pass "CPUs that share a program have packages under their own names"

(cd "$dist" && sha256sum --quiet --check SHA256SUMS)
pass "the checksums match"
