# Release files and installing from source. See docs/guide/install.md.
.PHONY: dist install uninstall test-packaging

PREFIX ?= /usr/local

# TARGETS narrows the build: make dist TARGETS=mipsle
dist:
	rm -rf dist
	packaging/dist dist $(TARGETS)

install: build
	packaging/install bin/apscout bin/apscout $(DESTDIR)$(PREFIX)
	packaging/install bin/apscout-agent bin/apscout $(DESTDIR)$(PREFIX)

uninstall:
	cd $(DESTDIR)$(PREFIX) && rm -rf bin/apscout bin/apscout-agent share/doc/apscout share/man/man1/apscout*.1.gz \
		share/bash-completion/completions/apscout share/zsh/vendor-completions/_apscout share/fish/vendor_completions.d/apscout.fish

# Needs Debian's busybox-static, qemu-user, systemd, curl and xz-utils.
test-packaging:
	rm -rf out/dist
	packaging/dist out/dist mipsle armv7 amd64
	set -e; for subject in debian openwrt source routers; do test/packaging/$$subject.sh out/dist; done
