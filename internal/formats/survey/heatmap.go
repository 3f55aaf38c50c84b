package survey

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/calibrate"
	"github.com/apscout/apscout/internal/report/words"
	"github.com/apscout/apscout/model"
)

// startsJSON does not match a CSV whose title is in brackets, and does match a tool's file with stray text before it.
var startsJSON = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[{\]])|"survey(_p|P)oints"\s*:`)

func isJSON(text []byte) bool { return startsJSON.Match(text[:min(len(text), 1000)]) }

// A heatMap is the file of python-wifi-survey-heatmap or of wifi-heatmapper. Both count
// pixels from the top left corner of a picture of one floor.
type heatMap struct {
	ImagePath    string        `json:"img_path"`
	PythonPoints []pythonPoint `json:"survey_points"`

	ImageName  string `json:"floorplanImageName"`
	Dimensions struct{ Width, Height float64 }
	APNames    []struct{ APName, MACAddress string } `json:"apMapping"`
	Points     []heatmapperPoint                     `json:"surveyPoints"`
}

type pythonPoint struct {
	X, Y   *float64
	Failed bool
	Result struct {
		pythonNetwork
		// ScanResults is keyed by BSSID, but is an empty list where nothing was found.
		ScanResults json.RawMessage `json:"scan_results"`
		// Early versions used the wireless extensions.
		IWConfig *wextNetwork
		IWScan   []wextNetwork
	}
}

type pythonNetwork struct {
	BSSID, MAC string
	Frequency  cell
	SignalDBm  *float64 `json:"signal_mbm"` // in dBm, despite its name
}

type wextNetwork struct {
	Address   string `json:"Access Point"`
	Frequency cell
	Stats     struct{ Level *float64 }
}

type heatmapperPoint struct {
	X, Y       *float64
	IsEnabled  *bool
	IsDisabled bool // in earlier versions
	WiFiData   struct {
		BSSID                    string
		RSSI                     *float64
		Band, Frequency, Channel cell
	}
}

// A cell is a number that some versions write as text.
type cell string

func (c *cell) UnmarshalJSON(data []byte) error {
	*c = cell(bytes.Trim(data, `"`))
	return nil
}

func (d *draft) readHeatMap(text []byte) error {
	const maxItems = 200_000
	if countItems(text) > maxItems {
		return d.refuse("the file is over the limit of %s JSON objects and list items", words.Integer(maxItems))
	}
	var file heatMap
	var err error
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("[")) { // python-wifi-survey-heatmap's first form
		err = json.Unmarshal(text, &file.PythonPoints)
	} else {
		err = json.Unmarshal(text, &file)
	}
	if err != nil {
		return d.jsonFault(text, err)
	}
	d.unit, d.pictureWidthPx = pixels, max(math.Floor(file.Dimensions.Width), 0)
	skipped := 0
	for i, p := range file.PythonPoints {
		if p.Failed || !d.addPythonPoint(i, &p) {
			skipped++
		}
	}
	for i, p := range file.Points {
		if p.IsDisabled || p.IsEnabled != nil && !*p.IsEnabled || !d.addHeatmapperPoint(i, &p, &file) {
			skipped++
		}
	}
	if len(d.Measurements) == 0 {
		return cmp.Or(d.refuseForeign(text), d.refuse("no point with a level was found. Of JSON, the surveys of python-wifi-survey-heatmap and wifi-heatmapper are read; "+
			"for any other, save a CSV with the columns ap, x_m, y_m and rssi_dbm"))
	}
	if skipped > 0 {
		d.note("%s that failed, had no level or had been switched off went unused", words.Count(skipped, "point"))
	}
	d.chooseFloor(&file)
	return nil
}

// countItems bounds what decoding would build: it counts objects, and the commas that are not between an object's keys.
func countItems(text []byte) (items int) {
	inText := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			inText = !inText
		case inText && c == '\\':
			i++
		case inText:
		case c == '{':
			items += 2
		case c == ',':
			items++
		case c == ':':
			items--
		}
	}
	return items
}

func (d *draft) jsonFault(text []byte, err error) error {
	offset, cause := int64(len(text)), "the JSON is damaged: "+err.Error()
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset, cause = mismatch.Offset, fmt.Sprintf("%.60q should not be a JSON %.20s", mismatch.Field, mismatch.Value)
	}
	return &model.InputError{File: d.name, Line: 1 + bytes.Count(text[:min(offset, int64(len(text)))], []byte("\n")), Cause: words.Clean(cause)}
}

// addLevel adds one network at the point of an index, unless it has no level.
func (d *draft) addLevel(index int, x, y *float64, address string, levelDBm *float64, channel cell, frequencies ...cell) bool {
	if x == nil || y == nil || levelDBm == nil {
		return false
	}
	m := calibrate.Measurement{
		AP: address, At: new(d.site.ClientAt(0, model.Point{X: *x, Y: *y})), RSSIdBm: levelDBm,
		Source: fmt.Sprintf("%s: point %d", d.name, index+1),
	}
	for _, frequency := range frequencies {
		d.tune(&m, string(frequency), false)
	}
	if m.FrequencyMHz == nil {
		d.tune(&m, string(channel), true)
	}
	d.Measurements = append(d.Measurements, m)
	return true
}

// address is empty for what is none, such as "<redacted>".
func address(text string) string {
	if mac, _ := model.ParseMAC(text); mac != "00:00:00:00:00:00" {
		return mac
	}
	return ""
}

func (d *draft) addPythonPoint(index int, p *pythonPoint) bool {
	before, result := len(d.Measurements), &p.Result
	var scan map[string]pythonNetwork
	_ = json.Unmarshal(result.ScanResults, &scan) // The point still has its own level.
	for _, bssid := range slices.Sorted(maps.Keys(scan)) {
		d.addLevel(index, p.X, p.Y, address(bssid), scan[bssid].SignalDBm, "", scan[bssid].Frequency)
	}
	// The tool lets the last network that the kernel lists overwrite "bssid" and the level together, while "mac" stays the joined AP's.
	if bssid := cmp.Or(result.BSSID, result.MAC); scan[bssid].SignalDBm == nil {
		d.addLevel(index, p.X, p.Y, address(bssid), result.SignalDBm, "", result.Frequency)
	}
	if result.IWConfig != nil {
		result.IWScan = append(result.IWScan, *result.IWConfig)
	}
	for _, network := range result.IWScan {
		if level := network.Stats.Level; level != nil && *level > 127 { // a byte without its sign
			*level -= 256
		}
		d.addLevel(index, p.X, p.Y, address(network.Address), network.Stats.Level, "", network.Frequency)
	}
	return len(d.Measurements) > before
}

func (d *draft) addHeatmapperPoint(index int, p *heatmapperPoint, file *heatMap) bool {
	const maxNames = 1000
	wifi, sender := &p.WiFiData, address(p.WiFiData.BSSID)
	for _, named := range file.APNames[:min(len(file.APNames), maxNames)] {
		if d.senders.find(sender) == nil && d.senders.find(named.APName) != nil && sender != "" && address(named.MACAddress) == sender {
			sender = named.APName
		}
	}
	return d.addLevel(index, p.X, p.Y, sender, wifi.RSSI, wifi.Channel, wifi.Band, wifi.Frequency)
}

// chooseFloor takes the floor whose picture has the survey's name, or else that of the AP that was heard best.
func (d *draft) chooseFloor(file *heatMap) {
	base := func(name string) string { return strings.ToLower(path.Base(strings.ReplaceAll(name, `\`, "/"))) }
	floors := d.site.Floors
	pictured := func(f model.Floor) bool {
		return f.Image != nil && base(f.Image.File) == base(cmp.Or(file.ImageName, file.ImagePath))
	}
	floor := slices.IndexFunc(floors, pictured)
	if floor < 0 || slices.ContainsFunc(floors[floor+1:], pictured) {
		if floor = d.loudestFloor(); len(floors) > 1 {
			d.check("no floor is named, so the points were put on %q, whose APs were heard best. To choose another, name its picture's file as the survey does",
				floors[floor].Name)
		}
	}
	for i := range d.Measurements {
		d.Measurements[i].At.Floor = floor
	}
	const tolerance = 0.02
	if size, err := pictureSize(d.site, floor); err == nil && file.Dimensions.Width > 0 && file.Dimensions.Height > 0 {
		if ratio := file.Dimensions.Width / file.Dimensions.Height * float64(size.Y) / float64(size.X); ratio < 1-tolerance || ratio > 1+tolerance {
			d.check("the picture is %g by %g pixels, and the site's is %d by %d: another shape. Give the floor the picture on which the survey was made",
				file.Dimensions.Width, file.Dimensions.Height, size.X, size.Y)
		}
	}
}

// loudestFloor is the floor of the AP with the strongest possible level, or the lowest.
func (d *draft) loudestFloor() (floor int) {
	bestDBm := float64(weakestDBm)
	for m := range d.levels() {
		if s := d.senders.find(m.AP); s != nil && s.ap != nil && *m.RSSIdBm > bestDBm && *m.RSSIdBm <= strongestDBm {
			floor, bestDBm = s.ap.Position.Floor, *m.RSSIdBm
		}
	}
	return floor
}
