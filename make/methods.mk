.PHONY: papers

# Prints the counts that test/plans/README.md gives beside the papers' own.
papers:
	go test -v -count 1 -run 'KnownMinima|FewEvaluations|CurvedRoad|LineSearch|SixtyRandomNodes|ClusteredDemand' ./solver/... | grep '_test.go:'
