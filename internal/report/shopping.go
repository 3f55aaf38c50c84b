package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/catalogue"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/solver"
)

const (
	maxExamples    = 2
	poeAdvice      = "On a switch, or an injector, of the PoE standard on the data sheet. A desk model takes a power socket instead"
	examplesAdvice = "The examples run OpenWrt, and were not tested. Before you order, check the data sheet, and the hardware version on openwrt.org."
)

// examples lists some devices for a generic type, and none for the site's own types.
func (r *Report) examples(name string) []catalogue.Device {
	h, ok := r.hardware(name)
	if !ok || !strings.EqualFold(h.Name, h.Generic) {
		return nil
	}
	var bandsGHz []float64
	for _, band := range bandsOf(r.Site.Zones) {
		bandsGHz = append(bandsGHz, float64(band))
	}
	return first(catalogue.Examples(h.Generic, bandsGHz...), maxExamples)
}

// describeExamples names a type's examples, each with what sets it apart.
func (r *Report) describeExamples(name string) string {
	var names []string
	h, _ := r.hardware(name)
	for _, device := range r.examples(name) {
		about := []string{string(device.Form)}
		if beam := device.Radios[0].BeamwidthDeg; beam != nil {
			about = append(about, words.Number(*beam, 0)+"°")
		}
		if device.Generation != h.Generation {
			about = append(about, fmt.Sprintf("WiFi %d", device.Generation))
		}
		if device.RoughUSD > 0 {
			about = append(about, "roughly US$"+words.Number(device.RoughUSD, 0))
		}
		names = append(names, fmt.Sprintf("%s (%s)", device.Name, strings.Join(about, ", ")))
	}
	return strings.Join(names, " or ")
}

// shoppingList is some APs' hardware in a few words. A type gets an example, unless it had one with the earlier APs.
func (r *Report) shoppingList(aps, earlier []solver.NewAP) string {
	hardware, _ := r.bill(aps)
	items := make([]string, len(hardware))
	for i, line := range hardware {
		items[i] = fmt.Sprintf("%d\u00a0×\u00a0%s", len(line.APs), line.Item)
		known := slices.ContainsFunc(earlier, func(ap solver.NewAP) bool { return ap.Hardware == line.Item })
		if examples := r.examples(line.Item); len(examples) > 0 && !known {
			items[i] += " (such as " + examples[0].Name + ")"
		}
	}
	return words.List(items, maxNamed)
}

// poeAPs names the APs that take their power from their network cable.
func (r *Report) poeAPs(aps []solver.NewAP) (names []string) {
	for i := range aps {
		if device, _ := catalogue.ByID(aps[i].Hardware); aps[i].Backhaul == nil && device.Form != catalogue.Desk {
			names = append(names, aps[i].Name)
		}
	}
	return names
}
