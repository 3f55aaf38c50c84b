package model

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/yamldoc"
)

// Limits on a site file. Anything larger is refused before it costs time.
const (
	// MaxSiteBytes is the size of the largest site file.
	MaxSiteBytes    = 16 << 20
	maxFloors       = 200
	maxWallSegments = 20_000 // on one floor
	maxCorners      = 5_000  // of one polygon
	maxCoordinateM  = 1e7    // leaves room for map grid coordinates
	maxHeightM      = 1000
	maxCost         = 1e9
	maxUsers        = 1e7
)

// defaultMountM is the height of a ceiling-mounted AP.
const defaultMountM = 2.5

// lengthUnits are the choices for [Site.ShowLengthsIn], the default first.
var lengthUnits = []string{"m", "cm", "mm", "ft"}

// ParseSite reads a site file, in YAML or JSON and in UTF-8. The name is used
// only in messages. Any error is an [*InputError].
func ParseSite(name string, text []byte) (*Site, error) {
	if len(text) > MaxSiteBytes {
		return nil, &InputError{File: name, Cause: fmt.Sprintf("a site file may be %d MB at most", MaxSiteBytes>>20)}
	}
	document, root := yamldoc.Parse(text)
	if slices.ContainsFunc(placeLists, func(key string) bool { return root.Peek(key).Len() > manyPlaces }) {
		newSiteParser(name, true).parse(document.Reread())
	}
	p := newSiteParser(name, false)
	p.parse(document.Reread())
	if fault := document.Fault(); fault != nil {
		return nil, &InputError{File: name, Line: fault.Line, Cause: fault.Cause + pasteHint(text)}
	}
	return p.site, nil
}

// pasteHint points out what looks like a space where YAML needs one, and is not.
func pasteHint(text []byte) string {
	for _, before := range []string{"\n", ":", "-", " "} {
		if at := bytes.Index(text, []byte(before+"\u00a0")); at >= 0 {
			return fmt.Sprintf(" (line %d has a no-break space, as text copied from a web page does: retype it as a plain one)", 1+bytes.Count(text[:at+1], []byte("\n")))
		}
	}
	return ""
}

type siteParser struct {
	site *Site
	// outdoorZones is set once a zone is outdoors.
	outdoorZones bool
	hardware     []Hardware                // every type that an installed AP may name
	names        map[string]map[string]int // the line of each name, by kind
	// checkOnly is set for a reading that only looks for faults.
	checkOnly bool
}

func newSiteParser(file string, checkOnly bool) *siteParser {
	return &siteParser{site: &Site{File: file}, names: map[string]map[string]int{}, checkOnly: checkOnly}
}

// An item of these lists takes far more memory than text. Where there are many, the
// file is first read without keeping them, so that a fault at its end costs little.
var placeLists = []string{"aps", "stations", "zones", "candidates", "forbidden", "leak_limits"}

const manyPlaces = 20_000

// places is [each] for one of [placeLists].
func places[T any](p *siteParser, list yamldoc.Value, parse func(yamldoc.Value, int) T) []T {
	if !p.checkOnly {
		return each(list, parse)
	}
	for i, v := range list.List() {
		parse(v, i+1)
	}
	return nil
}

func (p *siteParser) parse(root yamldoc.Value) {
	// A newer file will have keys that are unknown here, so its version comes first.
	stated := root.Peek("version")
	if version := stated.Number(1, 1, math.MaxInt32); version > SiteVersion {
		stated.Fail("this file is version %g and this apscout reads up to %d: upgrade apscout", version, SiteVersion)
	}
	o := root.Object("version", "name", "currency", "show_lengths_in", "checks", "country", "use", "outdoor", "band", "cell_m", "noise_dbm", "client",
		"propagation", "materials", "hardware", "floors", "aps", "stations", "zones", "candidates", "forbidden", "leak_limits", "backhaul", "channels",
		"budget", "install_cost", "mesh_anywhere")
	s := p.site
	s.Name = o.Get("name").Text("Unnamed site")
	s.Currency = o.Get("currency").Text("")
	s.ShowLengthsIn = lengthUnits[choose(o.Get("show_lengths_in"), lengthUnits)]
	for _, check := range o.Get("checks").List() {
		s.Checks = append(s.Checks, check.Text(""))
	}
	s.Budget = o.Get("budget").Optional(0, maxCost)
	s.InstallCost = o.Get("install_cost").Optional(0, maxCost)
	s.MeshAnywhere = o.Get("mesh_anywhere").Bool(false)
	s.Country = parseCountry(o.Get("country"))
	s.Use, s.Outdoor = parseUse(o, "", false)
	s.Band = parseBand(o.Get("band"), Band5GHz)
	s.CellM = o.Get("cell_m").Number(1, 0.05, 1000)
	s.NoiseDBm = o.Get("noise_dbm").Number(-92, -130, -30)

	p.propagation(o.Get("propagation"))
	p.materials(o.Get("materials"))
	p.floors(o.Get("floors"))
	s.Zones = slices.Concat(places(p, o.Get("zones"), p.zones)...)
	s.assumeRoaming()
	s.leaveOutRacks()
	p.client(o.Get("client"))
	p.hardwareTypes(o.Get("hardware"), p.goesOutdoors(o.Get("candidates")))
	s.APs = places(p, o.Get("aps"), p.ap)
	s.Stations = places(p, o.Get("stations"), p.station)
	s.Candidates = places(p, o.Get("candidates"), p.candidate)
	s.Forbidden = places(p, o.Get("forbidden"), p.forbidden)
	s.LeakLimits = places(p, o.Get("leak_limits"), p.leakLimit)
	p.backhaul(o.Get("backhaul"))
	p.channels(o.Get("channels"))
	s.limitHardware()
	s.limitInstalled()
}

func (p *siteParser) client(v yamldoc.Value) {
	o := v.Object("height_m", "gain_dbi", "streams", "tx_power_dbm", "both_ways")
	c := Client{
		HeightM:        o.Get("height_m").Number(1, 0, maxHeightM),
		GainDBi:        o.Get("gain_dbi").Number(0, -30, 50),
		Streams:        o.Get("streams").OneOf(1, 1, 2, 3, 4),
		TypicalStreams: o.Get("streams").OneOf(2, 1, 2, 3, 4),
		TxPowerDBm:     o.Get("tx_power_dbm").Optional(minPowerDBm, maxPowerDBm),
		BothWays:       o.Get("both_ways").Bool(p.site.hasUse()),
	}
	if c.BothWays && c.TxPowerDBm == nil {
		c.TxPowerDBm = new(float64(phoneDBm))
	}
	p.site.Client = c
}

func (p *siteParser) propagation(v yamldoc.Value) {
	o := v.Object("model", "exponent", "fresnel", "fade_margin_db", "shadowing_db", "reliability",
		"frequency_mhz", "environment", "reflections", "reflection_loss_db")
	models := []string{ModelMultiwall, ModelRaytrace, ModelLogDistance, ModelTwoRay, ModelHata, ModelCOST231}
	if o.Get("reliability").Present() {
		o.Need("shadowing_db")
	}
	p.site.Propagation = Propagation{
		Model:    models[choose(o.Get("model"), models)],
		Exponent: o.Get("exponent").Number(2, 1, 8),
		Fresnel:  o.Get("fresnel").Bool(true),
		FadeMarginDB: o.Get("fade_margin_db").Number(0, 0, 60) +
			shadowingMarginDB(o.Get("shadowing_db").Number(0, 0, 30), o.Get("reliability").Number(0.9, 0.5, 0.9999)),
		FrequencyMHz:     o.Get("frequency_mhz").Optional(30, 1e5),
		Environment:      environments[choose(o.Get("environment"), environments)],
		Reflections:      o.Get("reflections").OneOf(3, 0, 1, 2, 3, 4, 5, 6),
		ReflectionLossDB: o.Get("reflection_loss_db").Number(6, 0, 100),
	}
}

// each parses the items of a list; parse is also given the item's number, from 1.
func each[T any](list yamldoc.Value, parse func(yamldoc.Value, int) T) []T {
	var items []T
	for i, v := range list.List() {
		items = append(items, parse(v, i+1))
	}
	return items
}

// choose returns the index of the known name that v gives, or 0 where it is absent.
func choose(v yamldoc.Value, known []string) int {
	if !v.Present() {
		return 0
	}
	name := v.Text("")
	i := slices.IndexFunc(known, func(k string) bool { return strings.EqualFold(k, name) })
	switch {
	case i >= 0:
		return i
	case len(known) <= 12:
		v.Fail("%q is unknown; did you mean %q? The choices are: %s", name, yamldoc.Nearest(name, known), strings.Join(known, ", "))
	default:
		v.Fail("%q is unknown; did you mean %q?", name, yamldoc.Nearest(name, known))
	}
	return 0
}

// name reads an item's name, or makes one from its number, and claims it.
func (p *siteParser) name(o yamldoc.Object, kind string, number int) string {
	name := o.Get("name").Text(fmt.Sprintf("%s %d", kind, number))
	if kind == "station" {
		kind = "AP" // A survey's heard_by may name either.
	}
	p.claim(o.Value, kind, name)
	return name
}

func (p *siteParser) claim(v yamldoc.Value, kind, name string) {
	if p.names[kind] == nil {
		p.names[kind] = map[string]int{}
	}
	lines, key := p.names[kind], strings.ToLower(name)
	if line, taken := lines[key]; taken {
		v.Fail("%q is already used on line %d", name, line)
	}
	lines[key] = v.Line()
}

func parseBand(v yamldoc.Value, fallback Band) Band {
	if !v.Present() {
		return fallback
	}
	band, err := ParseBand(v.Text(""))
	if err != nil {
		v.Fail("%v", err)
		return fallback
	}
	return band
}
