package openintent

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
)

const (
	floorWords = `floor|level|lvl|storey|story|fl|etage|étage|stock|og|obergeschoss|piso|planta|piano|andar|verdieping|våning|этаж`
	// A hyphen is a minus only where it follows a space or starts the text: "Level -1", but not "Level-1".
	storeyNumber = `((?:^| )-)?(\d{1,3})`
)

// A storeyReader keeps the patterns that it has compiled.
type storeyReader map[string]*regexp.Regexp

// read gives the storey that a floor's name or ID states, where the ground floor is 0.
func (s storeyReader) read(text string) (storey float64, ok bool) {
	text = strings.ToLower(strings.TrimSpace(strings.ReplaceAll(text, "_", " ")))
	find := func(pattern string) []string {
		if s[pattern] == nil {
			s[pattern] = regexp.MustCompile(`(?:^|[^\pL\d])(?:` + pattern + `)(?:$|[^\pL\d])`)
		}
		return s[pattern].FindStringSubmatch(text)
	}
	if find(`^[0-9a-f-]{16,}$`) != nil {
		return 0, false // It is a database's key.
	}
	if m := find(`(?:(\d)\.? ?)?(?:basement|cellar|keller|ug|untergeschoss|sous-sol|sótano) ?(\d)?|b(\d)f?`); m != nil {
		depth, _ := strconv.ParseFloat(cmp.Or(m[1], m[2], m[3], "1"), 64)
		// "B2 Level 3" is in building B2.
		if m[3] == "" || find(`(?:`+floorWords+`)\W*\d+|ground`) == nil {
			return -depth, true
		}
	}
	for _, pattern := range []string{
		`(?:` + floorWords + `|l|f)[.#:-]? *?` + storeyNumber,
		storeyNumber + `(?:st|nd|rd|th|er|e|ème|\.|º)?[ -]*(?:` + floorWords + `|f|階|楼|층)`,
		`^` + storeyNumber + `(?:st|nd|rd|th)?$`,
	} {
		if m := find(pattern); m != nil {
			storey, _ = strconv.ParseFloat(strings.TrimSpace(m[1])+m[2], 64)
			return storey, true
		}
	}
	for _, named := range []struct {
		words  string
		storey float64
	}{
		{"lower ground|lg|^b$", -0.5}, {"mezzanine", 0.5}, {"ground|gf|^g$|eg|erdgeschoss|rdc|rez-de-chaussée|planta baja|begane grond", 0},
		{"first", 1}, {"second", 2}, {"third", 3}, {"fourth", 4}, {"fifth", 5}, {"sixth", 6}, {"seventh", 7}, {"eighth", 8}, {"ninth", 9},
		{"attic|loft|dg|dachgeschoss", 1000}, {"roof|rooftop", 1001},
	} {
		if find(named.words) != nil {
			return named.storey, true
		}
	}
	return 0, false
}

// sortFloors puts each building's floors in order, lowest first.
func (r *reader) sortFloors() {
	slices.SortStableFunc(r.Floorplans, func(a, b floorplan) int { return cmp.Compare(a.BuildingName, b.BuildingName) })
	storeys := storeyReader{}
	for rest := r.Floorplans; len(rest) > 0; {
		end := 1
		for end < len(rest) && rest[end].BuildingName == rest[0].BuildingName {
			end++
		}
		// Our own export states each floor's elevation, and lists them in order.
		if end > 1 && !slices.ContainsFunc(rest[0].Markers, func(m marker) bool { return m.Name == cornerMarker }) {
			r.sortBuilding(rest[:end], storeys)
		}
		rest = rest[end:]
	}
}

// sortBuilding goes by the floors' names before their IDs, which many tools only count up.
func (r *reader) sortBuilding(plans []floorplan, storeys storeyReader) {
	name, id := func(p floorplan) string { return p.Name }, func(p floorplan) string { return string(p.FloorID) }
	for _, labels := range [][]func(floorplan) string{{name}, {id}, {name, id}} {
		if !storeys.number(plans, labels) {
			continue
		}
		slices.SortStableFunc(plans, func(a, b floorplan) int { return cmp.Compare(a.storey, b.storey) })
		for i, plan := range plans[1:] {
			if below := plans[i]; plan.storey < 1000 && plan.storey-below.storey >= 2 && below.storey*plan.storey > 0 {
				r.site.Assumed.Name("Floors that stand straight on the one before, though their numbers leave a gap", plan.Name)
			}
		}
		return
	}
	if len(plans) > 2 && len(r.site.Options.Floors) == 0 { // Two floors are neighbours either way up.
		r.site.Checks.Say("The floors' names and IDs do not say which is above which, so they are stacked as written, from %s up. "+
			`If that is wrong, correct each floor's "elevation_m".`, draft.QuoteAll([]string{plans[0].Name}))
	}
}

// number gives each floor the storey of the first of its labels that has one.
// It reports whether that told all of them apart.
func (s storeyReader) number(plans []floorplan, labels []func(floorplan) string) bool {
	taken := map[float64]bool{}
	for i := range plans {
		found := false
		for _, label := range labels {
			if !found {
				plans[i].storey, found = s.read(draft.Clean(label(plans[i])))
			}
		}
		if !found || taken[plans[i].storey] {
			return false
		}
		taken[plans[i].storey] = true
	}
	return true
}
