# Slower checks that need only Go. See test/README.md.
.PHONY: test-race fuzz bench-raytrace

# The race detector needs cgo, though the product has none.
test-race:
	CGO_ENABLED=1 go test -race -vet=off -short -timeout 20m ./agent/... ./calibrate/... ./collector/... ./model/... ./solver/... \
		$(addprefix ./internal/,fleet/... pipeline formats/sitefile web/...)

FUZZTIME ?= 2m

fuzz:
	set -e; git grep -o '^func Fuzz[A-Za-z]*' -- '*_test.go' | sed 's|/[^/]*:func | |' | while read -r package target; do \
		echo "$$package $$target"; \
		go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./$$package | tail -n 30 | tee /dev/stderr | grep -q '^ok'; \
	done

bench-raytrace:
	go test -run '^$$' -bench 'Map|Walls' -benchtime 1x ./model/...
