package model_test

import (
	"fmt"
	"log"

	"github.com/apscout/apscout/model"
)

func Example() {
	site, err := model.ParseSite("home.yaml", []byte(`
floors:
  - walls: [{material: brick, points: [[5, 0], [5, 8]]}]
aps:
  - {name: hall, at: [1, 4]}
`))
	if err != nil {
		log.Fatal(err)
	}
	tx, _ := site.APs[0].Transmitter(site.Band)
	field := site.Predictor().From(tx)
	for _, x := range []float64{4, 6} {
		client := site.ClientAt(0, model.Point{X: x, Y: 4})
		fmt.Printf("x = %g m: %.0f dBm\n", x, site.SignalDBm(&tx, field, client))
	}
	// Output:
	// x = 4 m: -38 dBm
	// x = 6 m: -52 dBm
}
