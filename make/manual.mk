# The generated parts of docs/reference. `make test` fails while they differ from the code.
.PHONY: reference

reference:
	WRITE_REFERENCE=1 go test -count=1 -p 1 -run '^TestReference' ./cmd/apscout ./model ./agent/internal/metrics
