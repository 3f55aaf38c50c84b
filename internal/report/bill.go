package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/formats/csvtable"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
	"github.com/apscout/apscout/solver"
)

// A billLine is one row of a bill of materials.
type billLine struct {
	Item, Description string
	UnitCost          float64
	APs               []string // those that it is for; one of the item each
	Examples          string   // devices that can be bought for a generic type
}

func (l billLine) Cost() float64 { return l.UnitCost * float64(len(l.APs)) }

// backhaulCost is the price of the link of an AP that has no cable.
func backhaulCost(ap *solver.NewAP) float64 {
	if ap.Backhaul == nil {
		return 0
	}
	return ap.Backhaul.Cost
}

// halfCent is what sums of money may be out by.
const halfCent = 0.005

func costOf(ap *solver.NewAP) float64 { return ap.HardwareCost + backhaulCost(ap) + ap.InstallCost }

// bill lists some APs' hardware by type, and their installation by price.
func (r *Report) bill(aps []solver.NewAP) (hardware, installation []billLine) {
	for _, ap := range aps {
		hardware = addToBill(hardware, ap.Name, ap.Hardware, r.describeHardware(ap.Hardware), ap.HardwareCost)
		switch link := ap.Backhaul; {
		case link != nil && link.Kind != meshBackhaul:
			hardware = addToBill(hardware, ap.Name, link.Name, "Point-to-point bridge, a pair", link.Cost)
		case link != nil && link.Cost > 0:
			hardware = addToBill(hardware, ap.Name, link.Name, "Mesh link", link.Cost)
		}
		if ap.InstallCost > 0 {
			installation = addToBill(installation, ap.Name, "Installation", "", ap.InstallCost)
		}
	}
	for i := range hardware {
		hardware[i].Examples = r.describeExamples(hardware[i].Item)
	}
	return hardware, installation
}

func addToBill(lines []billLine, ap, item, description string, unitCost float64) []billLine {
	for i, line := range lines {
		if line.Item == item && line.Description == description && line.UnitCost == unitCost {
			lines[i].APs = append(line.APs, ap)
			return lines
		}
	}
	return append(lines, billLine{Item: item, Description: description, UnitCost: unitCost, APs: []string{ap}})
}

// wholeBill adds the cabling of the answer's moves, which is what its cost has beyond its APs.
func (r *Report) wholeBill(plan *solver.Plan) (hardware, installation []billLine) {
	hardware, installation = r.bill(plan.APs)
	cabling := plan.Cost
	for _, ap := range plan.APs {
		cabling -= costOf(&ap)
	}
	if moves := r.moves(); plan == r.Answer() && cabling > halfCent {
		for _, move := range moves {
			hardware = addToBill(hardware, move.AP, "Moving an AP", "Installation at its new place", cabling/float64(len(moves)))
		}
	}
	return hardware, installation
}

// A billTable is a bill of materials as people read it.
type billTable struct {
	Lines []billLine
	// Installations of differing prices are summed in one row.
	Installations             int
	InstallCost               float64
	PoEPorts                  int
	PoEAdvice, ExamplesAdvice string
	CSV                       []byte
}

func (r *Report) billTable(plan *solver.Plan) billTable {
	var file bytes.Buffer
	_ = r.writeBill(&file, plan) // A buffer takes every write.
	hardware, installation := r.wholeBill(plan)
	t := billTable{Lines: hardware, PoEPorts: len(r.poeAPs(plan.APs)), PoEAdvice: poeAdvice, CSV: file.Bytes()}
	if slices.ContainsFunc(hardware, func(l billLine) bool { return l.Examples != "" }) {
		t.ExamplesAdvice = examplesAdvice
	}
	if len(installation) == 1 {
		t.Lines = append(t.Lines, installation[0])
		return t
	}
	for _, line := range installation {
		t.Installations += len(line.APs)
		t.InstallCost += line.Cost()
	}
	return t
}

func (r *Report) hardware(name string) (model.Hardware, bool) {
	if r.Site != nil {
		if i := slices.IndexFunc(r.Site.Hardware, func(h model.Hardware) bool { return h.Name == name }); i >= 0 {
			return r.Site.Hardware[i], true
		}
	}
	return model.Hardware{}, false
}

// describeHardware gives what to look for on a data sheet.
func (r *Report) describeHardware(name string) string {
	h, ok := r.hardware(name)
	if !ok {
		return ""
	}
	var radios []string
	for _, band := range bandsOf(r.Site.Zones) {
		radio, fitted := h.InBand(band)
		if !fitted {
			continue
		}
		antenna := "all-round"
		switch {
		case radio.Antenna.Directional() && radio.Antenna.Pattern == nil:
			antenna = words.Number(radio.Antenna.BeamwidthDeg, 0) + "° directional"
		case radio.Antenna.Directional():
			antenna = "directional"
		}
		radios = append(radios, fmt.Sprintf("%s dBm at %s GHz, %s dBi %s antenna",
			words.Number(radio.TxPowerDBm, 1), band, words.Number(radio.Antenna.GainDBi, 1), antenna))
	}
	return fmt.Sprintf("WiFi %d AP: %s", h.Generation, strings.Join(radios, " / "))
}

// writeBill writes a bill of materials as CSV, for a spreadsheet.
func (r *Report) writeBill(w io.Writer, plan *solver.Plan) error {
	// Without a byte-order mark Excel reads UTF-8 as the local code page.
	rows := [][]string{{"\ufeffitem", "description", "quantity", "unit_cost", "cost", "currency", "for", "examples"}}
	for _, line := range slices.Concat(r.wholeBill(plan)) {
		rows = append(rows, []string{
			textCell(line.Item), line.Description, strconv.Itoa(len(line.APs)), words.Number(line.UnitCost, 2), words.Number(line.Cost(), 2),
			textCell(r.Currency), textCell(strings.Join(line.APs, " ")), line.Examples,
		})
	}
	if powered := r.poeAPs(plan.APs); len(powered) > 0 {
		rows = append(rows, []string{"PoE port", poeAdvice, strconv.Itoa(len(powered)), "", "", "", textCell(strings.Join(powered, " ")), ""})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// textCell keeps a spreadsheet from running text as a formula. One that is set
// to split at semicolons starts a new cell after each, so those are guarded too.
func textCell(text string) string {
	parts := strings.Split(words.Clean(text), ";")
	for i, part := range parts {
		parts[i] = csvtable.Escape(part)
	}
	return strings.Join(parts, ";")
}
