package main

import (
	"fmt"
	"slices"
	"strconv"

	"suq/flow"
	"suq/internal/place"
)

// survey lays the picks out by the key that also finds the grid's traces.
func (c *parameters) survey(job *flow.Job, p *picks, g *grid) (place.Survey, error) {
	key, err := c.key.Choose(job, p.source, p.known, g.first)
	if err != nil {
		return place.Survey{}, err
	}
	if key == (place.Key{}) && g.hasVelocity() {
		key = place.Lone(p.known, g.first) // interpolation needs no place, but the law needs its velocities
	}
	return place.Survey{Key: key, Mesh: place.NewMesh(p.known(key))}, nil
}

// checkPlaces refuses picks that cannot be meant for this grid.
func (c *parameters) checkPlaces(p *picks, survey place.Survey, g *grid, box extent) error {
	nodes := survey.Nodes()
	if last := nodes[len(nodes)-1].X; !c.picks.Given() && survey.Key == place.Number &&
		len(nodes) > 1 && last == float64(len(nodes)) && 2*len(nodes) <= box.count {
		return fmt.Errorf("the Q traces and %s have no coordinates, line numbers or cdp in common; set them in both, or give key=", g.Name)
	}
	outside := slices.DeleteFunc(slices.Clone(nodes), box.holds)
	if len(outside) == 0 || c.outside.Value || !g.hasVelocity() && len(outside) < len(nodes) {
		return nil
	}
	return fmt.Errorf("%d of the %d places of %s lie outside the grid of %s: by %s, a pick is at %s and the grid runs from %s to %s; mend them, or give outside=1",
		len(outside), len(nodes), p.source, g.Name, survey.Key, spell(outside[0]), spell(box.low), spell(box.high))
}

func spell(p place.Point) string {
	x := strconv.FormatFloat(p.X, 'g', 10, 64)
	if p.Y == 0 {
		return x
	}
	return fmt.Sprintf("(%s, %.10g)", x, p.Y)
}
