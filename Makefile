export CGO_ENABLED := 0

.PHONY: build demo test lint clean

build:
	go build -trimpath -ldflags '-s -w' -o bin/ ./cmd/apscout ./cmd/apscout-agent

demo: build
	bin/apscout demo --agent-program bin/apscout-agent --out out/demo

test:
	go test ./...

lint:
	go vet ./...
	golangci-lint run ./...

clean:
	rm -rf bin out dist

# The last release, to compare speed with.
RELEASE ?= 8c32a4a

out/release-$(RELEASE)/bin/apscout:
	mkdir -p out/release-$(RELEASE)
	git archive $(RELEASE) | tar -x -C out/release-$(RELEASE)
	$(MAKE) -C out/release-$(RELEASE) build

# Checks and benchmarks that need more than Go, one file for each subject.
include $(wildcard make/*.mk)
