package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

func ExampleSolve() {
	site, err := model.ParseSite("site.yaml", []byte(`
floors: [{walls: [{material: concrete, points: [[20, 0], [20, 10]]}]}]
hardware: [{name: ap, cost: 100, tx_power_dbm: 8, gain_dbi: 2}]
zones: [{polygon: [[0, 0], [40, 0], [40, 10], [0, 10]]}]
candidates: [{name: west, at: [10, 5], cost: 20}, {name: east, at: [30, 5], cost: 50}]
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := solver.Solve(context.Background(), site, site.Predictor(), solver.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, plan := range result.Front {
		fmt.Printf("%3.0f buys %3.0f%%\n", plan.Cost, 100*plan.Coverage)
	}
	fmt.Println("proved the cheapest:", result.ProvedOptimal)
	// Output:
	//   0 buys   0%
	// 120 buys  50%
	// 270 buys 100%
	// proved the cheapest: true
}
