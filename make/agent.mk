# The agent's long checks. See docs/dev/results.md.
.PHONY: test-fleet soak

# 500 simulated APs, scraped by a real Prometheus on loopback.
test-fleet:
	go test -count=1 -v -run Prometheus ./agent -prometheus prometheus

# A simulated year, 200 random kills, and the check-up on 200 simulated weeks.
soak:
	go test -count=1 -timeout 1h -v -run 'AYear|Kills' ./agent/internal/store ./agent -soak
	go test -count=1 -timeout 1h -v ./test/checkup -soak
