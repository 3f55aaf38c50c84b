#!/usr/bin/env bash
# The router binaries keep to their size, and do the whole job.
. "$(dirname "$0")/lib.sh"

packed=$(stat -c %s "$dist"/apscout-*-linux-mipsle.xz)
xz -dc "$dist"/apscout-*-linux-mipsle.xz >"$work/mipsle"
xz -dc "$dist"/apscout-*-linux-armv7.xz >"$work/arm"
chmod +x "$work/mipsle" "$work/arm"
size=$(stat -c %s "$work/mipsle")
((size <= 15000000 && packed <= 4000000)) || fail "mipsle is $size bytes, and $packed as xz: the budget is 15 MB and 4 MB"
pass "mipsle is $size bytes, and $packed as xz"

runs_the_demo qemu-arm "$work/arm" &
arm=$!
runs_the_demo qemu-mipsel "$work/mipsle"
wait "$arm"
pass "the MIPS and ARM binaries run the demo"

(cd "$dist" && sha256sum --quiet --check SHA256SUMS)
pass "the checksums match"
