package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/apscout/apscout/internal/manual"
)

func TestReferenceGivesTheDefaults(t *testing.T) {
	figure := func(value float64) string {
		if value == 0 {
			return "none"
		}
		return fmt.Sprint(value)
	}
	yesOrNo := map[bool]string{true: "yes", false: "no"}

	uses := manual.Heading("Use", "Signal, dBm", "Second AP", "m² a device", "Mbit/s each", "Height, m", "From walls, m", "Rooms first", "Types indoors")
	for _, p := range presets {
		uses += manual.Row("`"+p.name+"`", figure(p.signalDBm), yesOrNo[p.roaming], figure(p.m2PerUser), figure(p.mbpsPerUser),
			figure(p.mountM), figure(p.clearanceM), yesOrNo[p.roomsFirst], strings.Join(p.types, ", "))
	}
	manual.Holds(t, "defaults.md", "uses", uses)

	var materials strings.Builder
	for _, name := range slices.Sorted(maps.Keys(builtinMaterials())) {
		var losses []string
		add := func(loss PerBand, unit string) {
			if loss != (PerBand{}) {
				losses = append(losses, fmt.Sprintf("%g/%g/%g %s", loss[0], loss[1], loss[2], unit))
			}
		}
		add(builtinMaterials()[name].LossDB, "dB")
		add(builtinMaterials()[name].LossDBPerM, "dB a metre")
		fmt.Fprintf(&materials, "- `%s`: %s\n", name, strings.Join(losses, ", then "))
	}
	manual.Holds(t, "defaults.md", "materials", materials.String())

	types := manual.Heading("Type", "Cost", "Power, dBm", "Gain, dBi", "Beam, degrees", "Most Mbit/s")
	for _, h := range builtinHardware() {
		types += manual.Row("`"+h.Name+"`", figure(h.Cost), figure(h.TxPowerDBm), figure(h.Antenna.GainDBi), figure(h.Antenna.BeamwidthDeg), figure(*h.CapacityMbps))
	}
	manual.Holds(t, "defaults.md", "types", types)
}
