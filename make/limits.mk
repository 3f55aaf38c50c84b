.PHONY: bench-limits

# Memory and time at and beyond the limits, beside the last release. It fails if a target for memory is missed.
# Needs time. SECTIONS picks some of refusals, replies, neighbours, requests and deadlines.
bench-limits: build out/release-$(RELEASE)/bin/apscout
	$(SYSTEM_PYTHON) -B test/limits/bench.py bin/apscout out/release-$(RELEASE)/bin/apscout $(SECTIONS)
