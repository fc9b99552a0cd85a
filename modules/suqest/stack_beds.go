package main

import (
	"suq/flow"
	"suq/internal/estimate"
	"suq/internal/table"
)

// beds holds the parameters that follow the geology: Walls and Taner's steps around any method.
type beds struct {
	steer, edge *flow.Param[bool]
	lateral     *flow.Param[[]float64]
	mask        *flow.Param[string]
	maskLevel   *flow.Param[float64]
}

func declareBeds(p *flow.Program) beds {
	return beds{
		steer: p.Bool("steer", false, "scan the dips, and let windows and smoothing follow the beds").Default("1 with edge or lateral, and no horizon"),
		edge:  p.Bool("edge", false, "first smooth the traces along the beds, keeping faults sharp"),
		lateral: p.Floats("lateral", nil, "smooth 1/Q along the beds by a Gaussian of this standard deviation; SX,SY smooths across lines too").
			Unit("traces").Range(0, 1e4),
		mask: p.InFile("mask", "an attribute with a trace for each of the input's, as from suqabsorb; intervals that it does not mark are dead"),
		maskLevel: p.Float("masklevel", 0, "a negative level marks values below it, and a positive one values above it").
			Default("below 0; above 0 where there are no negative values"),
	}
}

func (b beds) validate(horizon bool) error {
	switch {
	case len(b.lateral.Value) > 2:
		return b.lateral.Errorf("takes one number, or SX,SY for a volume")
	case b.steer.Value && horizon:
		return b.steer.Errorf("windows follow the dips or the horizon; give one of steer and horizon")
	case b.maskLevel.Given() && !b.mask.Given():
		return b.maskLevel.Errorf("needs mask=FILE")
	}
	return nil
}

// follow smooths and steers a problem's ensemble as asked. It returns the dips that steer it, or nil.
func (b beds) follow(p *estimate.Problem, middle int) *estimate.Dips {
	steer := b.steer.Value || !b.steer.Given() && p.Shift == nil && (b.edge.Value || b.lateral.Given())
	if !steer && !b.edge.Value {
		return nil
	}
	dips := p.ScanDips(middle)
	if b.edge.Value {
		p.PreserveEdges(dips)
	}
	if !steer {
		return nil
	}
	p.Shift = dips.Shift
	return dips
}

// masked returns the method's estimates, in the intervals that the mask marks.
func (b beds) masked(p *estimate.Problem, e *flow.Ensemble, method estimate.Method) []table.Row {
	if !b.mask.Given() {
		return method.Estimate(p)
	}
	mask := estimate.Mask{Level: b.maskLevel.Value, Ensemble: estimate.Ensemble{Dt: e.Beside[e.Middle].Dt, Shift: p.Shift}}
	for _, t := range e.Beside {
		mask.Traces = append(mask.Traces, &estimate.Trace{Data: t.Data, T0: t.T0})
	}
	return mask.Estimate(p, method)
}
