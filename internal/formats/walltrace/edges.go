package walltrace

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"github.com/apscout/apscout/internal/geometry/linework"
	"github.com/apscout/apscout/internal/geometry/plane"
)

const (
	// faintest is the least step in grey that is an edge.
	faintest = 10
	// A step under 1/ringing of one close by is a JPEG's echo of it.
	ringing = 6
	// maxEdgeShare is the most of a drawing's pixels that are on edges. Noise has more.
	maxEdgeShare = 0.25
	maxEdges     = 60_000
	// turn is a whole turn, in the steps in which a pixel's direction is kept.
	turn = 240
)

// gradient points towards the light, by Sobel's operator. A step of 1 in grey gives a length of 4.
func (r *raster) gradient(x, y int) (gx, gy int) {
	if x < 1 || y < 1 || x >= r.width-1 || y >= r.height-1 {
		return 0, 0
	}
	i := y*r.width + x - 1
	below, level, above := r.grey[i-r.width:][:3], r.grey[i:][:3], r.grey[i+r.width:][:3]
	rising, falling := int(above[2])-int(below[0]), int(below[2])-int(above[0])
	return rising + falling + 2*(int(level[2])-int(level[0])), rising - falling + 2*(int(above[1])-int(below[1]))
}

// step is about the change in grey at a pixel. It needs no square root.
func step(gx, gy int) int {
	gx, gy = max(gx, -gx), max(gy, -gy)
	return min(255, (max(gx, gy)+min(gx, gy)*3/8)/4)
}

// across is the neighbouring pixel that lies most nearly along a gradient.
func across(gx, gy int) image.Point {
	if max(gx, -gx) >= max(gy, -gy) {
		return image.Pt(1, 0)
	}
	return image.Pt(0, 1)
}

// An edgeMap has the pixels where the grey changes fastest.
type edgeMap struct {
	*raster
	steps []uint8
	// directions are those of the gradient, from 1 to turn; 0 is no edge, or one that has been followed.
	directions []uint8
}

// edges finds the straight boundaries between dark and light, in pixels, with
// the dark on their left. A line has two, and a curve comes as its chords.
func (r *raster) edges(ctx context.Context) ([]linework.Wall, error) {
	m, err := r.edgeMap()
	if err != nil {
		return nil, err
	}
	var edges []linework.Wall
	for i, direction := range m.directions {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if direction != 0 {
			edges = r.appendStraight(edges, m.follow(image.Pt(i%r.width, i/r.width)))
		}
		if len(edges) > maxEdges {
			return nil, linework.ErrTooDense
		}
	}
	return edges, nil
}

func (r *raster) edgeMap() (*edgeMap, error) {
	steps := make([]uint8, len(r.grey))
	for y := range r.height {
		for x := range r.width {
			steps[y*r.width+x] = uint8(step(r.gradient(x, y)))
		}
	}
	// The strongest step near each pixel makes way for its direction.
	m := &edgeMap{r, steps, slices.Clone(steps)}
	linework.Dilate(m.directions, r.width, r.height, int(3*r.grain()))
	count := 0
	for i, strongest := range m.directions {
		m.directions[i] = 0
		if steps[i] < faintest || steps[i] < strongest/ringing {
			continue
		}
		gx, gy := r.gradient(i%r.width, i/r.width)
		if before, here, after := m.profile(image.Pt(i%r.width, i/r.width)); here > before && here >= after {
			m.directions[i] = uint8(1 + int(math.Atan2(float64(gy), float64(gx))*turn/(2*math.Pi)+turn+0.5)%turn)
			count++
		}
	}
	if float64(count)*r.grain() > maxEdgeShare*float64(len(steps)+10_000) {
		return nil, linework.ErrTooDense
	}
	return m, nil
}

// profile is the steps at a pixel and on either side of it. One the other way, as across a thin line, counts as none.
func (m *edgeMap) profile(p image.Point) (before, here, after int) {
	gx, gy := m.gradient(p.X, p.Y)
	at := func(q image.Point) int {
		if hx, hy := m.gradient(q.X, q.Y); gx*hx+gy*hy > 0 {
			return int(m.steps[q.Y*m.width+q.X])
		}
		return 0
	}
	return at(p.Sub(across(gx, gy))), at(p), at(p.Add(across(gx, gy)))
}

// place is where the edge in a pixel lies: at the peak of a parabola through its profile.
func (m *edgeMap) place(p image.Point) plane.Point {
	before, here, after := m.profile(p)
	shift, way := float64(after-before)/float64(2*(2*here-before-after)), across(m.gradient(p.X, p.Y))
	return plane.Point{X: float64(p.X) + 0.5 + shift*float64(way.X), Y: float64(p.Y) + 0.5 + shift*float64(way.Y)}
}

// follow takes the edge pixels that join one and face about the same way, in order along their edge.
func (m *edgeMap) follow(seed image.Point) []plane.Point {
	const tolerance, reach = turn / 16, 2
	first := int(m.directions[seed.Y*m.width+seed.X])
	m.directions[seed.Y*m.width+seed.X] = 0
	region, sum := []image.Point{seed}, 0 // sum is of the turns from the first direction
	for next := 0; next < len(region); next++ {
		for k := range (2*reach + 1) * (2*reach + 1) {
			offset := image.Pt(k%(2*reach+1)-reach, k/(2*reach+1)-reach)
			p := region[next].Add(offset)
			if !p.In(image.Rect(0, 0, m.width, m.height)) || m.directions[p.Y*m.width+p.X] == 0 {
				continue
			}
			// A gap is crossed only along the edge, and not to another beside it.
			aside := across(m.gradient(p.X, p.Y))
			turned := (int(m.directions[p.Y*m.width+p.X])-first+turn*3/2)%turn - turn/2
			if off, sideways := turned-sum/len(region), offset.X*aside.X+offset.Y*aside.Y; max(off, -off) <= tolerance && max(sideways, -sideways) < reach {
				m.directions[p.Y*m.width+p.X] = 0
				region, sum = append(region, p), sum+turned
			}
		}
	}
	if float64(len(region)) < m.shortestEdge()/2 {
		return nil
	}
	points := make([]plane.Point, len(region))
	for i, p := range region {
		points[i] = m.place(p)
	}
	ahead := plane.Point{Y: 1}.Turned(float64(first-1+sum/len(region)) * 2 * math.Pi / turn)
	slices.SortFunc(points, func(a, b plane.Point) int { return cmp.Compare(a.Dot(ahead), b.Dot(ahead)) })
	return points
}

func (r *raster) shortestEdge() float64 { return 3 + 2*r.grain() }

// appendStraight cuts a row of points where it bends, and fits a line to each part.
func (r *raster) appendStraight(edges []linework.Wall, points []plane.Point) []linework.Wall {
	if len(points) < 3 {
		return edges
	}
	chord := plane.Segment{A: points[0], B: points[len(points)-1]}
	if chord.Length() < r.shortestEdge() {
		return edges
	}
	ahead, bend, furthest := chord.Direction(), 0, 0.6+0.6*r.grain()
	for i, p := range points {
		if aside := math.Abs(ahead.Cross(p.Sub(chord.A))); aside > furthest {
			bend, furthest = i, aside
		}
	}
	if bend > 0 {
		return r.appendStraight(r.appendStraight(edges, points[:bend+1]), points[bend:])
	}
	return append(edges, linework.Wall{Segment: fitLine(points)})
}

// fitLine is the least-squares line along a row of points, from the first to the last.
func fitLine(points []plane.Point) plane.Segment {
	var mean plane.Point
	for _, p := range points {
		mean = mean.Add(p)
	}
	mean = mean.Times(1 / float64(len(points)))
	var xx, xy, yy float64
	for _, p := range points {
		p = p.Sub(mean)
		xx, xy, yy = xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	ahead := plane.Point{X: 1}.Turned(math.Atan2(2*xy, xx-yy) / 2)
	onLine := func(p plane.Point) plane.Point { return mean.Add(ahead.Times(ahead.Dot(p.Sub(mean)))) }
	return plane.Segment{A: onLine(points[0]), B: onLine(points[len(points)-1])}
}

// joinEdges makes one edge of those in line that face the same way, across the lines that meet them.
func joinEdges(j *linework.Joiner, edges []linework.Wall, aside, gap float64) []linework.Wall {
	// The dividing direction is an odd one, along which few walls run.
	divide := plane.Point{X: 1}.Turned(0.3)
	for i, e := range edges {
		edges[i].Kind = 0
		if divide.Cross(e.Vector()) < 0 {
			edges[i].Kind = 1
		}
	}
	return j.Merge(edges, aside, gap)
}
