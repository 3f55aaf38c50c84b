# Tests in real Chromium, and the type check of all JavaScript. They need Node.js,
# npm, chromium and firefox-esr on PATH (or CHROMIUM=/path/to/it, and FIREFOX).

.PHONY: test-browser lint-js bench-report

BROWSER_TOOLS := test/browser/node_modules/.package-lock.json

$(BROWSER_TOOLS): test/browser/package-lock.json
	cd test/browser && npm ci --ignore-scripts --no-audit --no-fund

test-browser: build $(BROWSER_TOOLS)
	cd test/browser && node --test --test-concurrency=1 *.test.js

lint-js: $(BROWSER_TOOLS)
	cd test/browser && npx --no-install tsc -p tsconfig.pages.json && npx --no-install tsc -p tsconfig.json

bench-report:
	go test -run '^$$' -bench WriteHTML -benchmem -benchtime 3x ./internal/report
