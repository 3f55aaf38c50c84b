package dxf

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	maxLayers = 20_000
	// maxHeldBytes bounds what the first reading keeps, by the rough sizes below.
	maxHeldBytes                                    = 48 << 20
	layerBytes, blockBytes, insertBytes, countBytes = 300, 400, 160, 50
)

// A drawing is the parts of a DXF file that bear on walls. The file is read twice:
// first to count each layer's lines, and then to load those of the layers that matter.
type drawing struct {
	source    draft.Source
	header    map[string]float64
	names     decoder
	layers    []*layer          // in order of first mention
	layerOf   map[string]*layer // by upper-case name, and by the file's bytes
	blocks    map[string]*block // by upper-case name
	model     *block
	titles    []title
	objects   objects
	heldBytes int
}

type layer struct {
	name string
	// A layer that is off or frozen is hidden. Only a frozen one hides all of a block that is placed on it.
	hidden, frozen bool
	dashed         bool
	// unread counts the entities of each kind that may draw a wall and are not read.
	unread map[string]int
}

// A block is a group of entities that can be placed many times.
type block struct {
	name     string
	base     plane.Point
	defined  bool
	external bool               // it stands for another file
	own      map[*layer]float64 // the straight pieces that it draws itself
	inserts  []*insert
	swings   []swing
	loaded   map[*layer]bool // the layers whose paths the second reading keeps
	paths    []path
}

// A path is an entity as straight pieces, in its block's units.
type path struct {
	layer  *layer
	points []plane.Point
	round  bool // it is a whole circle
}

// A swing is a quarter circle, which may be a door's.
type swing struct {
	layer  *layer
	hinge  plane.Point
	radius float64
}

type parser struct {
	*drawing
	loading               bool // this is the second reading
	section               string
	into                  *block    // nil outside the model and the blocks
	polyline              *polyline // the one whose vertices come next
	swingCount, textCount int
}

// parse reads all of a drawing but its paths.
func parse(source draft.Source) (*drawing, error) {
	d := &drawing{
		source: source, header: map[string]float64{}, names: decoder{source: source}, objects: newObjects(),
		layerOf: map[string]*layer{}, blocks: map[string]*block{}, model: &block{own: map[*layer]float64{}},
	}
	return d, (&parser{drawing: d}).read()
}

func (p *parser) read() error {
	r := &record{scanner: newScanner(p.source)}
	sawEntities := false
	for r.kind != "EOF" && (!p.loading || !sawEntities || p.section != "OBJECTS") {
		t, ok := r.next()
		if ok && t.code != 0 {
			r.add(t)
			continue
		}
		p.record(r)
		sawEntities = sawEntities || p.section == "ENTITIES"
		if !ok {
			break
		}
		if !p.loading && (p.heldBytes > maxHeldBytes || len(p.layers) > maxLayers) {
			r.fail(0, "the drawing has too many blocks, or more than %d layers: save only the layers with walls", maxLayers)
		}
		r.start(t.text)
	}
	// A drawing can do without what follows its entities.
	if r.kind != "EOF" && (p.section == "ENTITIES" || !sawEntities) {
		r.fail(r.line, "the drawing is cut short")
	}
	return r.err
}

var dashedLinetype = regexp.MustCompile(`(?i)dash|hidden|cent(er|re)|dot|phantom|strich|verdeckt|mitte`)

func (p *parser) record(r *record) {
	switch r.kind {
	case "SECTION":
		p.section = strings.ToUpper(string(r.text(2)))
		switch p.section {
		case "ENTITIES":
			p.into = p.model
		case "HEADER":
			p.readHeader(r)
		}
	case "ENDSEC", "ENDBLK":
		p.endPolyline()
		p.into = nil
		if r.kind == "ENDSEC" {
			p.section = ""
		}
	case "LAYER":
		const frozen = 1
		l := p.layer(r.text(2))
		l.frozen, l.dashed = r.flags(70)&frozen != 0, dashedLinetype.Match(r.text(6))
		l.hidden = l.frozen || r.get(62, 7) < 0
	case "BLOCK":
		const external = 4
		p.endPolyline()
		p.into = p.block(r.text(2))
		p.into.base, p.into.defined, p.into.external = r.point(10), true, r.flags(70)&external != 0
	default:
		if p.into != nil {
			p.entity(r)
		} else if p.section == "OBJECTS" && !p.loading {
			p.object(r)
		}
	}
}

func (p *parser) readHeader(r *record) {
	for i := 1; i < len(r.tags); i++ {
		if r.tags[i-1].code != 9 {
			continue
		}
		switch variable := strings.ToUpper(string(r.tags[i-1].text)); variable {
		case "$INSUNITS", "$MEASUREMENT", "$LUNITS":
			p.header[variable] = r.number(r.tags[i])
		case "$DWGCODEPAGE":
			p.names.stated = strings.ToUpper(string(r.tags[i].text))
		case "$ACADVER":
			p.names.isUnicode = bytes.Compare(r.tags[i].text, []byte("AC1021")) >= 0
		}
	}
}

// layer finds a layer by the bytes of its name, and makes it if it is new.
func (d *drawing) layer(raw []byte) *layer {
	if l := d.layerOf[string(raw)]; l != nil {
		return l
	}
	name := draft.Clean(d.names.decode(raw))
	if name == "" {
		name = "0"
	}
	l := d.layerOf[strings.ToUpper(name)]
	if l == nil {
		l = &layer{name: name, unread: map[string]int{}}
		d.layers = append(d.layers, l)
		d.layerOf[strings.ToUpper(name)] = l
	}
	d.layerOf[string(raw)] = l
	d.heldBytes += layerBytes + len(raw)
	return l
}

// block finds a block by the bytes of its name, and makes it if it is new.
func (d *drawing) block(raw []byte) *block {
	name := d.names.decode(raw)
	key := strings.ToUpper(name)
	if d.blocks[key] == nil {
		d.blocks[key] = &block{name: draft.Clean(name), own: map[*layer]float64{}}
		d.heldBytes += blockBytes + len(key)
	}
	return d.blocks[key]
}
