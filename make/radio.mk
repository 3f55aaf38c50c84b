# Checks that need QEMU. See test/radio-lab/README.md.
.PHONY: test-radio test-mips bench-agent capture-netlink lab-binaries

LAB := test/radio-lab
LAB_FILES := $(LAB)/network.sh $(LAB)/site.yaml bin/lab/apscout bin/lab/apscout-agent bin/lab/lab.test
LAB_GO := GOOS=linux GOARCH=amd64 go

lab-binaries:
	packaging/build amd64 bin/lab
	$(LAB_GO) test -c -o bin/lab/lab.test ./$(LAB)

# The real programs beside hostapd, on virtual radios.
test-radio: lab-binaries
	echo '$(RADIO_LAB_TESTS)' >bin/lab/pattern
	RADIO_LAB_RADIOS=13 RADIO_LAB_TIMEOUT=1500 $(LAB)/run $(LAB)/test.sh $(LAB_FILES) $(LAB)/checkup.sh bin/lab/pattern

# Memory and scrape time beside node_exporter, in one guest.
bench-agent: lab-binaries
	RADIO_LAB_RADIOS=7 RADIO_LAB_TIMEOUT=1500 $(LAB)/run $(LAB)/bench.sh $(LAB_FILES) \
		"$$(command -v prometheus-node-exporter || echo prometheus-node-exporter)"

# The tests of what runs on a router, as big-endian 32-bit MIPS with no floating-point unit.
test-mips:
	GOOS=linux GOARCH=mips GOMIPS=softfloat go test -vet=off -short -exec qemu-mips ./collector/... ./agent/...

# Renews the kernel replies that the collector's tests decode.
capture-netlink:
	$(LAB_GO) test -c -o bin/lab/collector.test ./collector
	RADIO_LAB_RADIOS=8 $(LAB)/run $(LAB)/capture.sh $(LAB)/network.sh bin/lab/collector.test >bin/lab/lab.netlink
	mv bin/lab/lab.netlink collector/testdata/lab.netlink
