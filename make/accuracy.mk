.PHONY: bench-accuracy bench-raytrace-accuracy

# The real surveys are not in the repository; see docs/accuracy.md.
SURVEYS ?= ../shared/surveys

bench-accuracy: build
	go run ./test/accuracy -surveys $(SURVEYS)

bench-raytrace-accuracy:
	go run ./test/accuracy -surveys $(SURVEYS) -only raytrace
