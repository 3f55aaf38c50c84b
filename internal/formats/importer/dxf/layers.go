package dxf

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/apscout/apscout/internal/formats/importer/draft"
	"github.com/apscout/apscout/internal/formats/importer/remedy"
	"github.com/apscout/apscout/internal/geometry/linework"
)

// A selection is the lines of some layers, and those layers that are taken as walls.
type selection struct {
	lines     map[*layer][]linework.Wall
	clipped   map[*layer]int // lines that clips hide
	taken     []*layer
	materials map[*layer]*draft.Material
	byName    bool // names or the user decided, and not shapes alone
}

func (c *census) linesOn(layers []*layer) (count float64) {
	for _, l := range layers {
		count += c.lines[c.model][l]
	}
	return count
}

// selectAmong loads some layers, and takes none yet.
func (c *census) selectAmong(layers []*layer) (*selection, error) {
	if count := c.linesOn(layers); count > maxLines {
		return nil, remedy.ChooseLayers.Errorf("the wall layers hold %.0f lines, over the limit of %d", count, maxLines)
	}
	lines, clipped, err := c.load(layers)
	return &selection{lines: lines, clipped: clipped, materials: map[*layer]*draft.Material{}}, err
}

// walls lists the lines of the layers taken. The kind of each indexes the materials.
func (s *selection) walls() (lines []linework.Wall, materials []*draft.Material) {
	for _, l := range s.taken {
		if !slices.Contains(materials, s.materials[l]) {
			materials = append(materials, s.materials[l])
		}
		for _, line := range s.lines[l] {
			lines = append(lines, linework.Wall{Segment: line.Segment, Kind: slices.Index(materials, s.materials[l])})
		}
	}
	return lines, materials
}

func materialOf(l *layer) *draft.Material {
	if hasWord(l.name, glassWords) {
		return draft.Builtin("glass")
	}
	return draft.GuessMaterial(ownName(l.name))
}

// drawn lists the layers that hold lines, those with most first.
func (c *census) drawn() []*layer {
	lines := c.lines[c.model]
	layers := slices.DeleteFunc(slices.Clone(c.layers), func(l *layer) bool { return lines[l] == 0 })
	slices.SortStableFunc(layers, func(a, b *layer) int { return cmp.Compare(lines[b], lines[a]) })
	return layers
}

// chooseLayers reads the user's choices, each NAME or NAME=MATERIAL. Later ones overrule earlier ones.
func (c *census) chooseLayers(choices []string) (*selection, error) {
	chosen, drawn := map[*layer]*draft.Material{}, c.drawn()
	for _, choice := range choices {
		name, materialName := choice, ""
		if i := strings.LastIndex(choice, "="); i >= 0 && c.layerOf[strings.ToUpper(choice)] == nil {
			name, materialName = strings.TrimSpace(choice[:i]), strings.ToLower(strings.TrimSpace(choice[i+1:]))
		}
		if materialName != "" && !slices.Contains(draft.WallMaterials(), materialName) {
			return nil, fmt.Errorf("%q is not a wall material: use one of %s", materialName, strings.Join(draft.WallMaterials(), ", "))
		}
		// A linked drawing's layers start with its name, which need not be typed.
		pattern, err := regexp.Compile(`(?i)(^|[$|])` + strings.ReplaceAll(regexp.QuoteMeta(draft.Clean(name)), `\*`, ".*") + `$`)
		if err != nil {
			return nil, fmt.Errorf("read the layer name %q: %w", name, err)
		}
		matches := slices.DeleteFunc(slices.Clone(drawn), func(l *layer) bool { return !pattern.MatchString(l.name) })
		// A hidden layer is taken only where nothing else can be meant.
		if slices.ContainsFunc(matches, func(l *layer) bool { return !l.hidden }) {
			matches = slices.DeleteFunc(matches, func(l *layer) bool { return l.hidden && !strings.EqualFold(l.name, name) })
		}
		if exact := c.layerOf[strings.ToUpper(name)]; slices.Contains(matches, exact) {
			matches = []*layer{exact}
		}
		if len(matches) == 0 {
			return nil, remedy.ChooseLayers.Errorf("no layer named %s holds lines, and %s", draft.QuoteAll([]string{name}), c.layerHint())
		}
		for _, l := range matches {
			chosen[l] = cmp.Or(draft.Builtin(materialName), materialOf(l))
		}
	}
	taken := slices.DeleteFunc(drawn, func(l *layer) bool { return chosen[l] == nil })
	s, err := c.selectAmong(taken)
	if err != nil {
		return nil, err
	}
	s.taken, s.materials, s.byName = taken, chosen, true
	return s, nil
}

func (c *census) layerHint() string {
	drawn := c.drawn()
	return "the fullest layers are " + quoted(drawn[:min(len(drawn), 6)]...)
}

func quoted(layers ...*layer) string {
	var names []string
	for _, l := range layers {
		names = append(names, l.name)
	}
	return draft.QuoteAll(names)
}

// settleLayers picks the wall layers, and notes what became of each layer.
func (c *census) settleLayers(site *draft.Site) (s *selection, err error) {
	drawn, choices := c.drawn(), site.Options.Layers
	switch {
	case len(drawn) == 0:
		err = errors.New("the drawing has no lines in its model space; 3D solids and linked drawings are not read, so export a flat plan with its links bound")
	case len(choices) > 0:
		s, err = c.chooseLayers(choices)
	default:
		s, err = c.guessLayers(site)
	}
	if err != nil {
		return nil, err
	} else if len(s.taken) == 0 {
		return nil, remedy.ChooseLayers.Errorf("no layer looks like walls, and %s", c.layerHint())
	}
	unread := 0
	for _, l := range c.layers {
		isTaken := slices.Contains(s.taken, l)
		if isTaken && (len(choices) == 0 || s.materials[l].Name == "generic") {
			site.Assumed.Name("Layers taken as walls of "+s.materials[l].Name+" material", l.name).Offer(remedy.ChooseMaterial)
		}
		// Walls that are all solids or custom objects leave their layer with no lines.
		if isTaken || len(choices) == 0 && len(l.unread) > 0 && !l.hidden && roleOf(l.name) == wallRole {
			site.LeftOut.Count("Lines that a clipping boundary hides", s.clipped[l])
			for _, kind := range slices.Sorted(maps.Keys(l.unread)) {
				site.LeftOut.Count("Entities of kind "+kind+" on the wall layers", l.unread[kind])
				unread += l.unread[kind]
			}
		}
	}
	for _, l := range drawn {
		switch {
		case slices.Contains(s.taken, l):
		case l.hidden:
			site.LeftOut.Name("Layers that are off or frozen", l.name)
		default:
			site.LeftOut.Name("Other layers", l.name).Offer(remedy.ChooseLayers)
		}
	}
	// One solid stands for about four lines.
	if float64(unread) >= max(3, c.linesOn(s.taken)/20) {
		site.Checks.Say("Many walls are probably missing: %d entities on the wall layers are solids or a CAD program's own objects. Export a flat plan, with those exploded.", unread)
	}
	if c.lacksLinks && !s.byName {
		site.Checks.Say("The walls may be in a linked drawing that is not in the file. Bind the links, and save it again.")
	}
	return s, nil
}
