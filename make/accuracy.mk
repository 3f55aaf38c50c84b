.PHONY: bench-accuracy bench-raytrace-accuracy bench-advice

# The real measurements are not in the repository; see test/accuracy/README.md.
SURVEYS ?= ../shared/surveys
REPLAY_SITES ?= ../shared/replay/sites

accuracy = go run ./test/accuracy -surveys $(SURVEYS) -survey $(REPLAY_SITES)/shanghaitech-labs

bench-accuracy: build
	$(accuracy)

bench-raytrace-accuracy:
	$(accuracy) -only raytrace

bench-advice: build
	test/replay/purchase.py bin/apscout $(SURVEYS)/sod-syl $(SURVEYS)/sod-cetc331 $(REPLAY_SITES)/shanghaitech-labs
	test/replay/links.py bin/apscout $(addprefix $(REPLAY_SITES)/,dresden-office grenoble-corridors lille-room orbit-wifi)
	$(MAKE) bench-router
