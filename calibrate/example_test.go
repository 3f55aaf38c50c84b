package calibrate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/model"
)

// Two APs hear each other more weakly than the table says, through one wall.
func ExampleFit() {
	site, err := model.ParseSite("site.yaml", []byte(`
floors: [{walls: [{name: party wall, material: brick, points: [[5, 0], [5, 10]]}]}]
aps: [{name: hall, at: [1, 5]}, {name: study, at: [9, 5]}]`))
	if err != nil {
		log.Fatal(err)
	}
	fitted, err := calibrate.Fit(context.Background(), site, []calibrate.Measurement{
		{AP: "hall", HeardBy: "study", RSSIdBm: new(-62.0)},
		{AP: "study", HeardBy: "hall", RSSIdBm: new(-63.0)},
	}, calibrate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	wall := fitted.Summary.Walls[0]
	fmt.Printf("%s: %.0f dB in the table, %.0f dB fitted\n", wall.Name, wall.LossDB.Table, wall.LossDB.Fitted)
	// Output: party wall: 10 dB in the table, 18 dB fitted
}
