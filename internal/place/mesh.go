package place

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"sync"
)

// Weights say how much of up to three nodes is felt at a point. They add up to 1.
type Weights struct {
	N      int
	Node   [3]int
	Weight [3]float64
}

func (w *Weights) add(node int, weight float64) {
	if weight > 0 {
		w.Node[w.N], w.Weight[w.N] = node, weight
		w.N++
	}
}

// A Mesh interpolates between places. Its nodes are the distinct ones. It is safe
// for concurrent use.
type Mesh struct {
	nodes   []Point // sorted
	members []int32 // indices of the given points, node by node
	starts  []int32 // of each node's members

	// These wait for a point that is not a node: a field given at every trace never needs them.
	shape     sync.Once
	direction Point // of a line
	chain     []link
	triangles *triangulation
}

type link struct {
	along float64
	node  int
}

func compare(p, q Point) int { return cmp.Or(cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y)) }

// NewMesh takes valid points, one at least, of which some may coincide.
func NewMesh(points []Point) *Mesh {
	m := &Mesh{members: make([]int32, len(points))}
	for i := range m.members {
		m.members[i] = int32(i)
	}
	slices.SortFunc(m.members, func(i, j int32) int { return cmp.Or(compare(points[i], points[j]), cmp.Compare(i, j)) })
	for at, i := range m.members {
		if at == 0 || points[i] != m.nodes[len(m.nodes)-1] {
			m.nodes, m.starts = append(m.nodes, points[i]), append(m.starts, int32(at))
		}
	}
	m.starts = append(m.starts, int32(len(points)))
	return m
}

// Nodes returns the distinct places.
func (m *Mesh) Nodes() []Point { return m.nodes }

// Members returns the indices of the given points that lie at a node.
func (m *Mesh) Members(node int) []int32 { return m.members[m.starts[node]:m.starts[node+1]] }

// Near reports whether p is no farther from the places than margin times their extent.
func (m *Mesh) Near(p Point, margin float64) bool { return within(m.nodes, p, margin) }

// Spread reports whether the places spread in two directions, as a 3-D survey's do.
func (m *Mesh) Spread() bool {
	m.shape.Do(m.findShape)
	return m.triangles != nil
}

// Weights returns the weights at a valid point.
func (m *Mesh) Weights(p Point) Weights {
	if node, found := slices.BinarySearchFunc(m.nodes, p, compare); found {
		return between(node, node, 0)
	}
	if m.Spread() {
		return m.triangles.weights(p)
	}
	along := p.minus(m.nodes[0]).dot(m.direction)
	i := sort.Search(len(m.chain), func(i int) bool { return m.chain[i].along > along })
	a, b := m.chain[max(i-1, 0)], m.chain[min(i, len(m.chain)-1)]
	if a == b {
		return between(a.node, a.node, 0)
	}
	return between(a.node, b.node, (along-a.along)/(b.along-a.along))
}

func between(a, b int, share float64) Weights {
	var w Weights
	w.add(a, 1-share)
	w.add(b, share)
	return w
}

// findShape takes the places for a line if they form a narrow chain, since triangles
// between those would be slivers that join distant places.
func (m *Mesh) findShape() {
	m.direction = principalDirection(m.nodes)
	m.chain = make([]link, len(m.nodes))
	low, high := 0.0, 0.0
	for i, p := range m.nodes {
		p = p.minus(m.nodes[0])
		m.chain[i] = link{p.dot(m.direction), i}
		low, high = min(low, p.cross(m.direction)), max(high, p.cross(m.direction))
	}
	slices.SortStableFunc(m.chain, func(a, b link) int { return cmp.Compare(a.along, b.along) })
	sideways := 0
	for i := 1; i < len(m.chain); i++ {
		step := m.nodes[m.chain[i].node].minus(m.nodes[m.chain[i-1].node])
		if math.Abs(step.cross(m.direction)) > step.dot(m.direction) {
			sideways++
		}
	}
	length := m.chain[len(m.chain)-1].along - m.chain[0].along
	if high-low > 0.15*length || 10*sideways > len(m.chain) {
		if t := triangulate(m.nodes); len(t.hull) > 0 {
			m.chain, m.triangles = nil, t
		}
	}
}

func principalDirection(points []Point) Point {
	var mean Point
	for _, p := range points {
		p = p.minus(points[0])
		mean = Point{mean.X + p.X/float64(len(points)), mean.Y + p.Y/float64(len(points))}
	}
	var xx, xy, yy float64
	for _, p := range points {
		p = p.minus(points[0]).minus(mean)
		xx, xy, yy = xx+p.X*p.X, xy+p.X*p.Y, yy+p.Y*p.Y
	}
	sin, cos := math.Sincos(math.Atan2(2*xy, xx-yy) / 2)
	return Point{cos, sin}
}
