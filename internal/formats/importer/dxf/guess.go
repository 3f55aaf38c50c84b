package dxf

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
)

// mostLooks is how many layers have their shape judged.
const mostLooks = 40

// A guess picks the layers of walls: by their names, as far as what they enclose bears those out.
type guess struct {
	*selection
	site   *draft.Site
	byRole map[role][]*layer // those in sight, the fullest first
	hidden []*layer          // that are named as walls
	shapes map[*layer]*shape
	merits map[*layer]float64
	doors  []swing
}

func (c *census) guessLayers(site *draft.Site) (*selection, error) {
	g := &guess{site: site, byRole: map[role][]*layer{}, shapes: map[*layer]*shape{}, merits: map[*layer]float64{}}
	if g.doors = sample(c.doors); len(g.doors) == 0 {
		g.doors = sample(c.arcs)
	}
	for _, l := range c.drawn() {
		switch r := roleOf(l.name); {
		case l.hidden && r == wallRole:
			g.hidden = append(g.hidden, l)
		case l.hidden:
		case l.dashed && r == unnamed: // Such lines are axes, or what is overhead.
			g.byRole[unlikelyRole] = append(g.byRole[unlikelyRole], l)
		default:
			g.byRole[r] = append(g.byRole[r], l)
		}
	}
	// Walls that are drawn only as a fill are on a layer that says so.
	if len(g.byRole[wallRole]) == 0 {
		g.byRole[wallRole] = g.byRole[fillRole]
	}
	if len(g.byRole[wallRole])+len(g.byRole[hintRole])+len(g.byRole[unnamed]) == 0 {
		g.byRole[unnamed] = g.byRole[unlikelyRole]
	}
	named := slices.Concat(g.byRole[wallRole], g.byRole[glassRole])
	if len(g.byRole[wallRole]) > 0 {
		g.hidden = nil
	}
	// A layer that leaves no room is not looked at. Hatching and furniture are often like that.
	spare, wanted := maxLines-c.linesOn(named), slices.Clone(named)
	for _, l := range slices.Concat(g.hidden, g.byRole[hintRole], g.byRole[unnamed]) {
		if lines := c.lines[c.model][l]; lines <= spare && len(wanted) < len(named)+mostLooks {
			spare, wanted = spare-lines, append(wanted, l)
		} else if len(g.byRole[wallRole]) == 0 {
			site.Checks.Name("Layers that may be walls, and are too full or too many to judge", l.name).Offer(remedy.ChooseLayers)
		}
	}
	if len(wanted) == 0 {
		wanted = g.byRole[unnamed] // Any are too full, which the error then says.
	}
	var err error
	if g.selection, err = c.selectAmong(wanted); err != nil {
		return nil, err
	}
	g.pick()
	return g.selection, nil
}

func (g *guess) pick() {
	g.take(g.byRole[wallRole]...)
	g.weedWalls()
	walls := g.shapeOfTaken()
	for _, l := range g.byRole[hintRole] {
		if s := g.shape(l); s.thickness > 0 && (len(g.taken) == 0 || s.surrounds(walls) || walls.surrounds(s)) || g.fitsWith(s, walls) {
			g.take(l)
		}
	}
	if g.byName = len(g.taken) > 0; !g.byName && !g.pickByShape() {
		return
	}
	g.take(g.byRole[glassRole]...)
	g.addShell()
	g.addPartitions()
	g.doubtRival()
	g.doubtStoreys()
}

// doubtStoreys notices layers such as L1-WALL and L2-WALL, which lie on top of each other.
func (g *guess) doubtStoreys() {
	byStem := map[string]*layer{}
	for _, l := range g.taken[:min(len(g.taken), mostLooks)] {
		stem := strings.Join(slices.DeleteFunc(wordsOf(l.name), func(word string) bool { return hasWord(word, storeyWords) }), " ")
		first := byStem[stem]
		if first == nil {
			byStem[stem] = l
			continue
		}
		a, b := g.shape(first), g.shape(l)
		if !a.isOpen() && !b.isOpen() && !a.isBare() && !b.isBare() && (a.surrounds(b) || b.surrounds(a)) && min(a.Total, b.Total) > max(a.Total, b.Total)/2 {
			g.doubt("Layers %s each make a whole plan, in one place. All are taken, which is wrong if they are storeys.", first, l)
			return
		}
	}
}

// fitsWith reports whether single lines are walls: they join the others, or with no others make rooms of their own.
func (g *guess) fitsWith(s, walls *shape) bool {
	if len(g.taken) == 0 {
		return !s.isOpen() && !s.isBare() && !s.isGrid()
	}
	return s.endingOn(walls) > 0.3 || walls.endingOn(s) > 0.2
}

// weedWalls drops a layer such as ELIGHTWALL, whose name only ends in a word for walls, if it is a few loose marks.
func (g *guess) weedWalls() {
	if len(g.taken) < 2 || len(g.taken) > mostLooks {
		return
	}
	longest := func(a, b *layer) int {
		return cmp.Compare(linework.TotalLength(g.lines[a]), linework.TotalLength(g.lines[b]))
	}
	main := g.shape(slices.MaxFunc(g.taken, longest))
	g.taken = slices.DeleteFunc(g.taken, func(l *layer) bool {
		s := g.shape(l)
		return s != main && !hasWord(l.name, wholeWallWords()) && s.thickness == 0 && s.typical < main.typical/8 && !g.fitsWith(s, main)
	})
}

// others lists the layers that are in sight and not taken or ruled out, the likeliest first.
func (g *guess) others() []*layer {
	others := slices.DeleteFunc(slices.Concat(g.byRole[hintRole], g.byRole[unnamed]), func(l *layer) bool {
		return len(g.lines[l]) == 0 || slices.Contains(g.taken, l)
	})
	slices.SortStableFunc(others, func(a, b *layer) int { return cmp.Compare(g.merit(b), g.merit(a)) })
	return others
}

// pickByShape takes the layer that is most like walls. It reports false where there is none to take.
func (g *guess) pickByShape() bool {
	g.creditShells()
	others, best := g.others(), 0.0
	if len(others) > 0 {
		best = g.shape(others[0]).merit()
	}
	if hidden := g.shapeOfAll(g.hidden); len(hidden.lines) > 0 && hidden.merit() >= 4*best {
		g.take(g.hidden...)
		g.byName = true
		g.doubt("The only walls are on layers that are off or frozen, which are taken all the same: %s.", g.hidden...)
		return true
	} else if len(others) == 0 {
		return false
	}
	g.take(others[0])
	g.site.Assumed.Say("No layer's name says walls, so %s is taken, which is drawn most like them.", quoted(others[0])).Offer(remedy.ChooseLayers)
	return true
}

// doubtRival notices a layer that is left out, and is nearly as much like walls as the one that was taken first.
func (g *guess) doubtRival() {
	if others := g.others(); !g.byName && len(others) > 0 && g.merit(others[0]) >= g.merit(g.taken[0])/2.5 {
		g.doubt("No layer's name says walls, and these look alike: %s. The first is taken.", g.taken[0], others[0])
	}
}

// creditShells gives the likeliest bare outlines the merit that they have with another layer's partitions.
func (g *guess) creditShells() {
	const mostShells = 3
	others := g.others()
	shells := slices.DeleteFunc(slices.Clone(others), func(l *layer) bool { return !g.shape(l).isBare() || g.shape(l).isOpen() })
	for _, l := range shells[:min(len(shells), mostShells)] {
		if i := slices.IndexFunc(others, func(inner *layer) bool { return inner != l && divides(g.shape(inner), g.shape(l)) }); i >= 0 {
			g.merits[l] = max(g.merit(l), shapeOf(g.shape(l).lines, g.shape(others[i]).lines).merit())
		}
	}
}

// addShell looks for the building round the walls taken, which may be only a few new partitions.
func (g *guess) addShell() {
	walls := g.shapeOfTaken()
	spread := walls.bounds.Size().X * walls.bounds.Size().Y
	for _, l := range g.others() {
		s := g.shape(l)
		if s.isGrid() || s.isOpen() || !s.surrounds(walls) || s.Total < max(2*walls.Total, 0.4*spread) {
			continue
		}
		// A sheet's border and a plot's bounds are round the building too, but they stand clear of it, in a single line.
		attached := walls.endingOn(s) > 0.2
		asWalls := s.thickness > 0 || walls.thickness == 0
		switch {
		case !attached && !walls.isOpen() && (s.isBare() || !asWalls || s.pieces() < walls.pieces() || walls.hinging(g.doors) > 0.5):
		case (attached || !s.isBare()) && (walls.isOpen() || walls.isBare()):
			g.take(l)
			g.doubt("The layers that look or are named like walls enclose little, so %s is taken too, as the building round them.", l)
			return
		default:
			g.doubt("Layer %s is left out, but it encloses far more than the walls taken, and may be the building.", l)
			return
		}
	}
}

// addPartitions looks for walls that join those taken. Where names were a guide, it only doubts.
func (g *guess) addPartitions() {
	walls := g.shapeOfTaken()
	if g.byName && !walls.isBare() {
		return
	}
	for _, l := range g.others() {
		s := g.shape(l)
		inner, joins := divides(s, walls), s.endingOn(walls) > 0.3
		alike := s.thickness > walls.thickness/3 && s.thickness < 1.5*walls.thickness && s.typical > walls.typical/3 && joins
		outer := s.thickness > 0 && s.isBare() && !s.isOpen() && walls.endingOn(s) > 0.2
		if g.byName && inner {
			g.doubt("The walls taken make no rooms. Layer %s is left out, but it joins them and may be the inner walls.", l)
			return
		} else if !g.byName && (inner || alike || outer) {
			g.take(l)
		}
	}
}

// divides reports whether some lines make rooms of a bare shell.
func divides(inner, shell *shape) bool {
	if !shell.isBare() || inner.typical < shell.typical/12 || !shell.surrounds(inner) || inner.endingOn(shell) <= 0.3 {
		return false
	}
	both := shapeOf(shell.lines, inner.lines)
	return !both.isBare() && !both.isGrid()
}

func (g *guess) doubt(format string, about ...*layer) {
	g.site.Checks.Say(format, quoted(about...)).Offer(remedy.ChooseLayers)
}

func (g *guess) take(layers ...*layer) {
	for _, l := range layers {
		if len(g.lines[l]) > 0 {
			g.taken, g.materials[l] = append(g.taken, l), materialOf(l)
		}
	}
}

// merit adds to that of a layer's shape where doors hang on it. Their own layer has only their leaves.
func (g *guess) merit(l *layer) float64 {
	if _, known := g.merits[l]; !known {
		doors := slices.DeleteFunc(slices.Clone(g.doors), func(door swing) bool { return door.layer == l })
		g.merits[l] = g.shape(l).merit() * (1 + 8*g.shape(l).hinging(doors))
	}
	return g.merits[l]
}

func (g *guess) shape(l *layer) *shape {
	if g.shapes[l] == nil {
		g.shapes[l] = shapeOf(g.lines[l])
	}
	return g.shapes[l]
}

func (g *guess) shapeOfTaken() *shape { return g.shapeOfAll(g.taken) }

func (g *guess) shapeOfAll(layers []*layer) *shape {
	if len(layers) == 1 {
		return g.shape(layers[0])
	}
	var lines [][]linework.Wall
	for _, l := range layers {
		lines = append(lines, g.lines[l])
	}
	return shapeOf(lines...)
}
