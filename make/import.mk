# The figures in docs/dev/results.md.
.PHONY: bench-import

# These buildings are not the ones that the tests draw.
bench-import:
	go test ./internal/formats/walltrace -run FindsDrawnWalls -v -first 100 -buildings 10
	go test ./internal/formats/walltrace -run RealPlans -v -altered
	go test ./internal/formats/survey -run Real -v -draws 101
	go test ./internal/formats/importer ./internal/formats/walltrace -run '^$$' -bench . -benchtime 5x
