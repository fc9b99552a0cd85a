package place

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Points are snapped to a lattice so that the side of a line on which one lies is
// exact: on a survey's grid, nearly every such test is a tie.
const (
	latticeSize = 1 << 20
	farAway     = 1 << 29 // the corners of the triangle that holds everything
)

type site struct{ x, y int64 }

// side is positive if c lies to the left of the line from a to b.
func side(a, b, c site) int64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

// A triangle's corners run anticlockwise. next[i] lies across the edge opposite corner i.
type triangle struct{ corner, next [3]int32 }

// triangulation is a Delaunay triangulation, built by Lawson's flips.
type triangulation struct {
	points    []Point
	origin    Point
	scale     float64
	sites     []site // of the points, and then the three far corners
	triangles []triangle
	hull      [][2]int32
	cells     int     // along each side of entries
	entries   []int32 // a triangle in each cell of the lattice, to walk from
}

func triangulate(points []Point) *triangulation {
	low, high := bounds(points)
	t := &triangulation{points: points, origin: low, scale: latticeSize / max(high.X-low.X, high.Y-low.Y)}
	n := int32(len(points))
	for _, p := range points {
		t.sites = append(t.sites, t.snap(p))
	}
	t.sites = append(t.sites, site{-farAway, -farAway}, site{farAway, -farAway}, site{0, farAway})
	t.triangles = append(make([]triangle, 0, 2*n+1), triangle{[3]int32{n, n + 1, n + 2}, [3]int32{-1, -1, -1}})
	at := int32(0)
	for _, i := range t.insertionOrder() {
		at = t.locate(t.sites[i], at)
		t.insert(i, at)
	}
	t.findHull()
	t.cells = int(math.Sqrt(float64(n)))/2 + 1
	for cell := range t.cells * t.cells {
		at = t.locate(site{int64(cell % t.cells * latticeSize / t.cells), int64(cell / t.cells * latticeSize / t.cells)}, at)
		t.entries = append(t.entries, at)
	}
	return t
}

// snap keeps a distant point outside the hull, but inside the far corners.
func (t *triangulation) snap(p Point) site {
	onLattice := func(v float64) int64 { return int64(math.Round(min(max(v*t.scale, -latticeSize), 2*latticeSize))) }
	return site{onLattice(p.X - t.origin.X), onLattice(p.Y - t.origin.Y)}
}

// insertionOrder takes ever denser samples, each along a Z curve, which keeps walks
// short and flips few (Amenta, Choi and Rote, "Incremental constructions con BRIO").
func (t *triangulation) insertionOrder() []int32 {
	order, rank := make([]int32, len(t.points)), make([]uint64, len(t.points))
	for i := range order {
		round := 32 - bits.LeadingZeros64(uint64(i+1)*0x9e3779b97f4a7c15)/2
		order[i], rank[i] = int32(i), uint64(round)
		for bit := 20; bit >= 0; bit-- {
			rank[i] = rank[i]<<2 | uint64(t.sites[i].x>>bit&1<<1|t.sites[i].y>>bit&1)
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(rank[a], rank[b]), cmp.Compare(a, b)) })
	return order
}

// locate walks from a triangle to the one that holds s.
func (t *triangulation) locate(s site, at int32) int32 {
	for step, inside := uint32(0), false; !inside; step++ {
		tri := &t.triangles[at]
		inside = true
		for k := range uint32(3) {
			i := (k + step*2654435761>>16) % 3 // a fixed order could go round in circles
			if side(t.sites[tri.corner[(i+1)%3]], t.sites[tri.corner[(i+2)%3]], s) < 0 {
				at, inside = tri.next[i], false
				break
			}
		}
	}
	return at
}

// insert splits the triangle that holds point p in three, each with p as corner 0.
func (t *triangulation) insert(p, at int32) {
	old := t.triangles[at]
	if slices.ContainsFunc(old.corner[:], func(c int32) bool { return t.sites[c] == t.sites[p] }) {
		return
	}
	parts := [3]int32{at, int32(len(t.triangles)), int32(len(t.triangles)) + 1}
	t.triangles = append(t.triangles, triangle{}, triangle{})
	for i, part := range parts {
		t.triangles[part] = triangle{
			[3]int32{p, old.corner[(i+1)%3], old.corner[(i+2)%3]},
			[3]int32{old.next[i], parts[(i+1)%3], parts[(i+2)%3]},
		}
		t.relink(old.next[i], at, part)
	}
	// A point on an edge leaves a flat part, which must go first.
	for i, part := range parts {
		if c := t.triangles[part].corner; side(t.sites[c[0]], t.sites[c[1]], t.sites[c[2]]) == 0 {
			parts[0], parts[i] = parts[i], parts[0]
		}
	}
	for _, part := range parts {
		t.legalise(part)
	}
}

func (t *triangulation) relink(at, from, to int32) {
	if at >= 0 {
		next := &t.triangles[at].next
		next[slices.Index(next[:], from)] = to
	}
}

// legalise flips the edge opposite corner 0 if the corner beyond it is too close.
func (t *triangulation) legalise(at int32) {
	near := t.triangles[at]
	other := near.next[0]
	if other < 0 {
		return
	}
	far := t.triangles[other]
	i := slices.Index(far.next[:], at)
	p, a, b, d := near.corner[0], near.corner[1], near.corner[2], far.corner[i]
	sp, sa, sb, sd := t.sites[p], t.sites[a], t.sites[b], t.sites[d]
	if side(sp, sa, sb) != 0 && (side(sp, sa, sd) <= 0 || side(sp, sd, sb) <= 0 || !inCircle(sb, sa, sd, sp)) {
		return
	}
	t.triangles[at] = triangle{[3]int32{p, a, d}, [3]int32{far.next[(i+1)%3], other, near.next[2]}}
	t.triangles[other] = triangle{[3]int32{p, d, b}, [3]int32{far.next[(i+2)%3], near.next[1], at}}
	t.relink(far.next[(i+1)%3], other, at)
	t.relink(near.next[1], at, other)
	t.legalise(at)
	t.legalise(other)
}

// inCircle reports whether p lies in the circle through the anticlockwise a, b and c.
// A tie may fall either way, since both diagonals then serve.
func inCircle(a, b, c, p site) bool {
	lift := func(s site) float64 { return float64((s.x-p.x)*(s.x-p.x) + (s.y-p.y)*(s.y-p.y)) }
	return lift(a)*float64(side(p, b, c))+lift(b)*float64(side(p, c, a))+lift(c)*float64(side(p, a, b)) > 0
}

func (t *triangulation) outer(at int32) bool {
	return slices.Max(t.triangles[at].corner[:]) >= int32(len(t.points))
}

func (t *triangulation) findHull() {
	for at, tri := range t.triangles {
		for i, next := range tri.next {
			if !t.outer(int32(at)) && t.outer(next) {
				t.hull = append(t.hull, [2]int32{tri.corner[(i+1)%3], tri.corner[(i+2)%3]})
			}
		}
	}
}

// weights are barycentric inside the hull, and those of its nearest point outside.
func (t *triangulation) weights(p Point) Weights {
	s := t.snap(p)
	cell := func(v int64) int { return min(max(int(v)*t.cells/latticeSize, 0), t.cells-1) }
	at := t.locate(s, t.entries[cell(s.y)*t.cells+cell(s.x)])
	if t.outer(at) {
		return t.onHull(p)
	}
	c := t.triangles[at].corner
	var areas [3]float64
	for i := range areas {
		areas[i] = max(t.points[c[(i+1)%3]].minus(p).cross(t.points[c[(i+2)%3]].minus(p)), 0)
	}
	var w Weights
	for i, area := range areas {
		w.add(int(c[i]), area/(areas[0]+areas[1]+areas[2]))
	}
	if w.N == 0 { // flat before snapping
		return t.onHull(p)
	}
	return w
}

func (t *triangulation) onHull(p Point) Weights {
	w, least := between(0, 0, 0), math.Inf(1)
	for _, edge := range t.hull {
		along, to := t.points[edge[1]].minus(t.points[edge[0]]), p.minus(t.points[edge[0]])
		share := min(max(to.dot(along)/along.dot(along), 0), 1)
		if off := to.minus(Point{share * along.X, share * along.Y}); off.dot(off) < least {
			w, least = between(int(edge[0]), int(edge[1]), share), off.dot(off)
		}
	}
	return w
}
