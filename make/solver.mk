.PHONY: test-plans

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
