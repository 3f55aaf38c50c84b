package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/apscout/apscout/calibrate/internal/disc"
	"github.com/apscout/apscout/calibrate/internal/krige"
	"github.com/apscout/apscout/model"
)

// samePlaceM is how far an AP may be nudged on the map and keep what was learnt of it.
const samePlaceM = 0.5

// A predictor is a model, matched to a version of its site.
type predictor struct {
	*learnt
	*directory
	building *building
	// floors holds what was learnt of each of the site's floors, and floorOf the other way round, or -1.
	floors  []learntFloor
	floorOf []int
	discs   []placedLoss
	parts   []scaling
	engines [bands]func() *engine
	redrawn bool         // some parts have changed
	known   []*knownNode // by node; nil for one that is new or has moved
}

type placedLoss struct {
	disc.Disc
	floor  int
	lossDB float64
}

// A knownNode is a node that is where it was when the model was fitted.
type knownNode struct {
	*learntNode
	residuals func() *krige.Map // made on first use
}

// match applies what still holds, and says what does not.
func (l *learnt) match(site *model.Site) (*predictor, []string) {
	p := &predictor{learnt: l, directory: newDirectory(site), building: newBuilding(site)}
	p.building.fresnel = l.Fresnel && site.Propagation.Fresnel
	var warnings []string
	if l.Propagation != site.Propagation.Model {
		warnings = append(warnings, fmt.Sprintf("The model was fitted for %q propagation and the site now uses %q.", l.Propagation, site.Propagation.Model))
	}
	warnings = slices.Concat(warnings, p.matchFloors(), p.matchParts(), p.matchNodes())
	for band := range bands {
		p.engines[band] = sync.OnceValue(func() *engine {
			scales := make([]float64, len(p.parts))
			for i, part := range p.parts {
				scales[i] = part.Scale[band]
			}
			return p.building.engine(band, l.Bands[band].Exponent, scales)
		})
	}
	if len(warnings) > 0 {
		warnings[len(warnings)-1] += " The rest of the model still applies; calibrate again to bring it up to date."
	}
	return p, warnings
}

// matchFloors goes by name, and for a floor that was renamed, by elevation.
func (p *predictor) matchFloors() (warnings []string) {
	p.floors = make([]learntFloor, len(p.site.Floors))
	for _, old := range p.Floors {
		i, ok := p.site.FloorIndex(old.Name)
		if !ok {
			i = slices.IndexFunc(p.site.Floors, func(f model.Floor) bool {
				return f.ElevationM == old.ElevationM && !slices.ContainsFunc(p.Floors, func(o learntFloor) bool { return strings.EqualFold(o.Name, f.Name) })
			})
		}
		if p.floorOf = append(p.floorOf, i); i < 0 {
			warnings = append(warnings, fmt.Sprintf("The model has a floor %q that the site no longer has.", old.Name))
			continue
		}
		p.floors[i] = old
	}
	return warnings
}

func (p *predictor) matchParts() (warnings []string) {
	var added []*part
	matched := map[string]bool{}
	for i := range p.building.parts {
		part := &p.building.parts[i]
		fingerprint := p.building.fingerprint(part)
		s, ok := p.floors[part.floor].Parts[fingerprint]
		if ok {
			matched[fmt.Sprint(part.floor, fingerprint)] = true
		} else {
			added, s = append(added, part), tableScaling()
			table := p.building.tables[part.material]
			if m, ok := p.Materials[p.building.materials[part.material]]; ok && m.TableDB == table.LossDB && m.TableDBPerM == table.LossDBPerM {
				s = m.scaling
			}
		}
		p.parts = append(p.parts, s)
	}
	gone := -len(matched)
	for _, floor := range p.floors {
		gone += len(floor.Parts)
	}
	p.redrawn = len(added)+gone > 0
	if len(added) > 0 {
		names := make([]string, len(added))
		for i, part := range added {
			names[i] = part.describe(p.site)
		}
		warnings = append(warnings, fmt.Sprintf("New or changed since the model was fitted, and so given the material's value: %s.", listed(names)))
	}
	if gone > len(added) {
		warnings = append(warnings, fmt.Sprintf("The site has %s fewer than the model was fitted to.", counted(gone-len(added), "wall or obstacle", "walls or obstacles")))
	}
	return append(warnings, p.matchDiscs(added)...)
}

// matchDiscs drops an invisible obstacle once something is drawn there, or it would count twice.
func (p *predictor) matchDiscs(added []*part) (warnings []string) {
	for floor := range p.floors {
		for _, d := range p.floors[floor].Discs {
			around := disc.Disc{At: d.At, RadiusM: d.RadiusM + min(d.WithinM, d.RadiusM)}
			drawn := slices.ContainsFunc(added, func(part *part) bool {
				for k := 1; k < len(part.points) && part.floor == floor; k++ {
					if around.Share(part.points[k-1], part.points[k]) > 0 || part.kind == PartObstacle && model.Polygon(part.points).Contains(d.At) {
						return true
					}
				}
				return false
			})
			if drawn {
				warnings = append(warnings, fmt.Sprintf("The invisible obstacle at %s is dropped, as something is now drawn there.", place(p.site, floor, d.At)))
			} else {
				p.discs = append(p.discs, placedLoss{disc.Disc{At: d.At, RadiusM: d.RadiusM}, floor, d.LossDB})
			}
		}
	}
	return warnings
}

func (p *predictor) matchNodes() (warnings []string) {
	now := map[string]int{}
	for i := range p.nodes {
		now[nodeKey(p.nodes[i].kind(), p.nodes[i].name)] = i
	}
	p.known = make([]*knownNode, len(p.nodes))
	var gone, moved []string
	for k := range p.Nodes {
		old := &p.Nodes[k]
		switch i, ok := now[nodeKey(old.Kind, old.Name)]; {
		case old.links() == 0 && len(old.Readings) == 0:
		case !ok:
			gone = append(gone, quoted(old.Name))
		case p.floorOf[old.Floor] != p.nodes[i].position.Floor ||
			math.Hypot(old.At.DistanceM(p.nodes[i].position.Point), old.HeightM-p.nodes[i].position.HeightM) > samePlaceM:
			moved = append(moved, quoted(old.Name))
		default:
			p.known[i] = &knownNode{old, sync.OnceValue(func() *krige.Map { return p.residualMap(i, old.Readings) })}
		}
	}
	if len(gone) > 0 {
		warnings = append(warnings, fmt.Sprintf("In the model but no longer in the site: %s.", listed(gone)))
	}
	if len(moved) > 0 {
		warnings = append(warnings, fmt.Sprintf("Moved since the model was fitted, and so predicted as if new: %s.", listed(moved)))
	}
	return warnings
}

// residualMap compares a node's readings with the site as it is now drawn. It
// leaves out those whose paths have changed, or they would undo the change.
func (p *predictor) residualMap(node int, stored []reading) *krige.Map {
	var readings []krige.Reading
	var residuals []float64
	var fields [bands]*field
	for _, r := range stored {
		band := int(r[readingBand])
		at := model.Position{Point: model.Point{X: r[readingX], Y: r[readingY]}, Floor: p.floorOf[int(r[readingFloor])], HeightM: r[readingHeight]}
		if at.Floor < 0 {
			continue
		}
		if fields[band] == nil {
			fields[band] = p.newField(p.nodes[node].transmitter(p.site, band))
		}
		f := fields[band]
		residualDB := f.pathDB(at, model.NoLimit) - f.view.firstDB - r[readingLoss]
		if p.redrawn && math.Abs(residualDB-r[readingResidual]) > 1 {
			continue
		}
		readings = append(readings, krige.Reading{Spot: f.spot(at), Scale: r[readingScale], Extra: r[readingExtra]})
		residuals = append(residuals, residualDB)
	}
	return krige.NewMap(p.Spread.Kernel, readings, residuals)
}
