# The web page's checks that are not part of test-browser.
.PHONY: test-walk bench-web screenshots

# A walk survey on virtual radios, from the phone's request to the stored point.
test-walk:
	packaging/build amd64 bin/lab
	RADIO_LAB_RADIOS=5 RADIO_LAB_TIMEOUT=500 test/radio-lab/run test/radio-lab/walk.sh bin/lab/apscout bin/lab/apscout-agent

bench-web:
	go test -v -run ThePageIsLight -bench Preview -benchmem ./internal/web

screenshots: build test/browser/node_modules/.package-lock.json
	mkdir -p out/screenshots
	cd test/browser && SCREENSHOTS=../../out/screenshots node --test screenshots.js
	cp out/screenshots/editor.png out/screenshots/survey-phone.png docs/images/
