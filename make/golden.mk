# What plan, calibrate and predict print. `make test` checks the quick cases, and this the slow ones. See test/README.md.
.PHONY: test-golden golden

test-golden:
	go test -count=1 ./test/golden -slow

# Records the output anew, after a change that is meant.
golden:
	go test -count=1 ./test/golden -update
