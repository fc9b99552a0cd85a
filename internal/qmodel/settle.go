package qmodel

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/kdtree"

	"suq/internal/place"
)

// A neighbour is another node of a mesh. The weights of a node's neighbours add up to 1.
type neighbour struct {
	node   int
	weight float64
}

// Settle draws uncertain picks toward their neighbours, and then smooths all of them
// sideways so many times. There is a correction for each node of the mesh, or nil.
func Settle(all []Correction, mesh *place.Mesh, passes int) []Correction {
	uncertain := slices.ContainsFunc(all, func(c Correction) bool {
		return slices.ContainsFunc(c, func(s step) bool { return s.sd > 0 })
	})
	if !uncertain && passes == 0 {
		return all
	}
	near := neighbours(all, mesh)
	if uncertain {
		all = mix(all, near, reconciled)
	}
	for range passes {
		all = mix(all, near, halfway)
	}
	return all
}

// mix gives every step the factor that a rule makes of it and of the neighbours' steps at its time.
func mix(all []Correction, near [][]neighbour, rule func(own step, others []step, near []neighbour) float64) []Correction {
	mixed := make([]Correction, len(all))
	var others []step
	for i, c := range all {
		mixed[i] = slices.Clone(c)
		for k, own := range c {
			others = others[:0]
			for _, n := range near[i] {
				others = append(others, all[n.node].at(c.middle(k)))
			}
			mixed[i][k].factor = float32(rule(own, others, near[i]))
		}
	}
	return mixed
}

func halfway(own step, others []step, near []neighbour) float64 {
	factor := float64(own.factor)
	for j, other := range others {
		factor += near[j].weight * float64(other.factor-own.factor) / 2
	}
	return factor
}

// reconciled takes a pick and its neighbours for two estimates of one value, and weighs
// them by the inverse of their variances. That of the neighbours includes the rock's own change.
func reconciled(own step, others []step, near []neighbour) float64 {
	change := rockScatter * halfway(own, others, near)
	if change <= 0 {
		return float64(own.factor)
	}
	var pull, trust float64
	for j, other := range others {
		w := near[j].weight / (float64(other.sd)*float64(other.sd) + change*change)
		pull, trust = pull+w*float64(other.factor-own.factor), trust+w
	}
	variance := float64(own.sd) * float64(own.sd)
	return float64(own.factor) + variance*pull/(1+variance*trust)
}

// neighbours finds the nearest places with picks, two on a line and six in a volume,
// and weighs them by the inverse square of their distance.
func neighbours(all []Correction, mesh *place.Mesh) [][]neighbour {
	count := 2
	if mesh.Spread() {
		count = 6
	}
	var points kdtree.Points
	nodeAt := map[place.Point]int{}
	for node, p := range mesh.Nodes() {
		if all[node] != nil {
			points, nodeAt[p] = append(points, kdtree.Point{p.X, p.Y}), node
		}
	}
	tree := kdtree.New(points, false)
	near := make([][]neighbour, len(all))
	for p, node := range nodeAt {
		// The tree is built at random, so take all that tie for the last place, in order.
		nearest := kdtree.NewNKeeper(count + 1)
		tree.NearestSet(nearest, kdtree.Point{p.X, p.Y})
		within := kdtree.NewDistKeeper(nearest.Heap[len(nearest.Heap)-1].Dist * (1 + 1e-9))
		tree.NearestSet(within, kdtree.Point{p.X, p.Y})
		for _, found := range within.Heap {
			if at, ok := found.Comparable.(kdtree.Point); ok && found.Dist > 0 && !math.IsInf(1/found.Dist+found.Dist, 0) {
				near[node] = append(near[node], neighbour{nodeAt[place.Point{X: at[0], Y: at[1]}], 1 / found.Dist})
			}
		}
		normalise(near[node])
	}
	return near
}

func normalise(near []neighbour) {
	slices.SortFunc(near, func(a, b neighbour) int { return a.node - b.node })
	sum := 0.0
	for _, n := range near {
		sum += n.weight
	}
	for j := range near {
		near[j].weight /= sum
	}
}
