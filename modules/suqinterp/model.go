package main

import (
	"fmt"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/qmodel"
	"suq/internal/table"
	"suq/sutrace"
)

// A model is the Q field, but for the velocities.
type model struct {
	law         qmodel.LawTable     // nil without velocities
	survey      place.Survey        // of the picks
	corrections []qmodel.Correction // for each node; nil without picks
}

// A visitor sees the picks of a node, below any water, with the velocities there.
type visitor func(node int, at table.Picks, velocity qmodel.Column)

func (c *parameters) build(job *flow.Job, p *picks, g *grid) (m *model, err error) {
	m = new(model)
	var law qmodel.Law
	if p == nil {
		law, err = c.fit(job, nil)
		m.law = law.Table()
		return m, err
	}
	if m.survey, err = c.survey(job, p, g); err != nil {
		return nil, err
	}
	nearest, box, err := g.locate(m.survey)
	if err != nil {
		return nil, err
	}
	if err := c.checkPlaces(p, m.survey, g, box); err != nil {
		return nil, err
	}
	each := func(visit visitor) error { return c.visitPicks(p, g, m.survey, nearest, visit) }
	if g.hasVelocity() {
		if law, err = c.fit(job, each); err != nil {
			return nil, err
		}
		m.law = law.Table()
	}
	atNodes := make([][]qmodel.Correction, len(nearest))
	err = each(func(node int, at table.Picks, velocity qmodel.Column) {
		atNodes[node] = append(atNodes[node], qmodel.Correct(at.Intervals, law, velocity))
	})
	for _, all := range atNodes {
		m.corrections = append(m.corrections, qmodel.Mean(all))
	}
	m.corrections = qmodel.Settle(m.corrections, m.survey.Mesh, c.smooth.Value)
	return m, err
}

// visitPicks leaves out picks so dense that no trace of the grid feels them.
func (c *parameters) visitPicks(p *picks, g *grid, survey place.Survey, nearest []bookmark, visit visitor) error {
	var block sutrace.Block
	velocityAt := g.newVelocity()
	for node, mark := range nearest {
		if mark.number == 0 {
			continue
		}
		t, err := g.ReadAt(mark.start, mark.number, &block)
		if err != nil {
			return err
		}
		velocity, err := velocityAt(t)
		if err != nil {
			return err
		}
		for _, i := range survey.Members(node) {
			at := p.all[i]
			if err := checkTimes(at.Intervals, t); err != nil {
				return fmt.Errorf("%s, at %s by %s: %w of %s", p.source, spell(survey.Nodes()[node]), survey.Key, err, g.Name)
			}
			water, err := c.water.At(t)
			if err != nil {
				return fmt.Errorf("%s: %w", g.Name, err)
			}
			at.Intervals = belowWater(at.Intervals, water)
			visit(node, at, velocity)
		}
	}
	return nil
}

// checkTimes allows for picks made on longer traces, but not for another unit.
func checkTimes(picks []table.Interval, t *sutrace.Trace) error {
	const longest = 50
	end, last := t.T0+float64(len(t.Data))*t.Dt, picks[len(picks)-1]
	reach := last.T2
	if math.IsInf(reach, 1) {
		reach = last.T1
	}
	switch {
	case reach > longest*end && len(t.Data) > longest:
		return fmt.Errorf("times must be in seconds, but the picks reach %g, far outside the %.4g s", reach, end)
	case picks[0].T1 >= end && len(t.Data) > 1:
		return fmt.Errorf("the picks start at %g s, outside the %.4g s", picks[0].T1, end)
	}
	return nil
}

func belowWater(picks []table.Interval, water float64) []table.Interval {
	first := slices.IndexFunc(picks, func(p table.Interval) bool { return p.T2 > water })
	if first < 0 || picks[0].T1 >= water {
		return picks
	}
	picks = slices.Clone(picks[first:])
	picks[0].T1 = max(picks[0].T1, water)
	return picks
}

// invQ returns interval 1/Q at a place of the grid (the paper's eq. 15).
func (m *model) invQ(dst []float64, at place.Point, velocity qmodel.Column, soften func([]float64)) {
	if m.corrections == nil {
		for i := range dst {
			dst[i] = 1
		}
	} else {
		clear(dst)
		w := m.survey.Weights(at)
		for k, node := range w.Node[:w.N] {
			m.corrections[node].AddTo(dst, velocity.T0, velocity.Dt, w.Weight[k])
		}
		soften(dst)
	}
	if m.law != nil {
		m.law.Apply(dst, velocity.Values)
	}
}
