package solver

import (
	"github.com/apscout/apscout/solver/internal/cover/search"
	"github.com/apscout/apscout/solver/internal/method"
	"github.com/apscout/apscout/solver/internal/method/convolve"
	"github.com/apscout/apscout/solver/internal/method/discrete"
	"github.com/apscout/apscout/solver/internal/method/refine"
	"github.com/apscout/apscout/solver/internal/method/repair"
	"github.com/apscout/apscout/solver/internal/problem"
)

var greedy = discrete.Search{Parts: search.Reduce}

// methods lists what each name runs, in order. Each has a repair, since no other step counts traffic.
var methods = []struct {
	name  string
	steps []method.Method
}{
	{"auto", []method.Method{convolve.Start{}, discrete.Search{Parts: search.All}, repair.Thorough, refine.Both}},
	{"pcm", []method.Method{discrete.Search{Parts: search.All &^ search.Branch}, repair.Greedy}},
	{"greedy", []method.Method{greedy, repair.Greedy}},
	{"convolution", []method.Method{convolve.Plan{}, repair.Greedy, refine.Shift{}}},
	{"branch", []method.Method{discrete.Search{Parts: search.Reduce | search.Branch}, repair.Greedy}},
	{"tabu", []method.Method{greedy, repair.Tabu}},
	{"direct", []method.Method{greedy, repair.Greedy, refine.DIRECT}},
	{"nelder-mead", []method.Method{greedy, repair.Greedy, refine.NelderMead}},
}

// Methods lists the values of [Options.Method], the default first.
func Methods() []string {
	var names []string
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// Objectives lists the values of [Options.Objective], the default first:
//
//   - coverage: the weighted share of cells that get what their zone asks.
//   - rate: the weighted mean bit rate (Kazakovtsev).
//   - shortfall: the weighted mean of the dB by which cells miss their zone's minimum (He et al.).
//   - path-loss: half the weighted mean path loss plus half the worst (Sherali's minisum and minimax).
func Objectives() []string {
	return []string{problem.Coverage, problem.Rate, problem.Shortfall, problem.PathLoss}
}
