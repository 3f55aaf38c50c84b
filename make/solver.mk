.PHONY: test-plans bench-solver bench-solver-parts bench-router

# Debian's python3-numpy belongs to Debian's Python.
SYSTEM_PYTHON ?= /usr/bin/python3

# Rechecks the plans for every benchmark site from geometry, by separate code.
test-plans: build
	mkdir -p out/plans
	set -e; for site in test/plans/*.json; do \
		plan=out/plans/$$(basename $$site); \
		bin/apscout plan $$site --json --time-limit 5s >$$plan; \
		$(SYSTEM_PYTHON) test/plans/reference.py check $$site $$plan >$$plan.checked; \
		echo "$$site: $$(wc -l <$$plan.checked) plans accepted; $$(tail -n 1 $$plan.checked)"; \
	done

# Needs coinor-cbc, time and npm. SECTIONS picks some of bench.py's tables; all take about 20 minutes.
bench-solver: build out/release-$(RELEASE)/bin/apscout
	mkdir -p out/bench-solver
	npm install --silent --no-save --prefix out/bench-solver highs@1.15.4
	NODE_PATH=$(CURDIR)/out/bench-solver/node_modules $(SYSTEM_PYTHON) -B test/plans/bench.py bin/apscout out/release-$(RELEASE)/bin/apscout out/bench-solver $(SECTIONS)
	$(if $(SECTIONS),,$(MAKE) bench-solver-parts)

bench-solver-parts:
	go test ./solver -run '^$$' -bench '^BenchmarkParts$$' -benchtime 1x -timeout 30m

# Needs qemu-user and time.
bench-router:
	set -e; for arch in amd64 mipsle mips; do \
		GOOS=linux GOARCH=$$arch GOMIPS=softfloat go build -trimpath -ldflags '-s -w' -o out/bench-router/$$arch ./cmd/apscout; \
	done
	$(SYSTEM_PYTHON) -B test/plans/router.py $(addprefix out/bench-router/,amd64 mipsle mips demo)
