package collector_test

import (
	"context"
	"fmt"
	"time"

	"github.com/apscout/apscout/collector"
)

// Print the signal of every connected station.
func Example() {
	source := collector.New(collector.Options{})
	defer source.Close()
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()

	reading, err := source.Read(ctx)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, iface := range reading.Interfaces {
		for _, station := range iface.Stations {
			if level := station.LevelDBm(); level != nil {
				fmt.Printf("%s hears %s at %g dBm\n", iface.Name, station.MAC, *level)
			}
		}
	}
}

func ExampleSSID() {
	fmt.Println(collector.SSID("Café\x1b[2J\xff"))
	// Output: Café\x1b[2J\xff
}
