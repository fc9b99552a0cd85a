package main

import (
	"math"
	"slices"

	"suq/flow"
	"suq/internal/attribute"
	"suq/internal/dsp"
	"suq/sutrace"
)

// prepared is what a trace offers to its neighbours.
type prepared struct {
	t0, dt    float64
	scannable *attribute.Scannable
	frames    []float32
}

type neighbours = []flow.Neighbour[prepared]

// stencil is the filter for the attributes that follow the beds.
func (s *settings) stencil(threads int) flow.Stencil[prepared] {
	workers := make([]worker, threads)
	for i := range workers {
		workers[i].settings = s
	}
	filter := flow.Stencil[prepared]{
		OneLine: s.linekey.Value == "none",
		Prepare: func(i int, t *sutrace.Trace) (prepared, error) { return workers[i].prepare(t) },
		Change:  func(i int, t *sutrace.Trace, own *prepared, around neighbours) { workers[i].change(t, own, around) },
	}
	filter.Line, _ = sutrace.Lookup(s.linekey.Value)
	for axis, sigma := range s.sigma() {
		if sigma > 0 || s.wantsDips() && axis == s.dipAxis() {
			filter.Reach[axis] = max(int(math.Ceil(2*sigma)), attribute.NewDipScan(1).Reach)
		}
	}
	return filter
}

// dipAxis is 0 along the line and 1 across.
func (s *settings) dipAxis() int {
	if s.out.Value == "crossdip" {
		return 1
	}
	return 0
}

func (w *worker) prepare(t *sutrace.Trace) (prepared, error) {
	if err := w.setUp(t.Dt); err != nil {
		return prepared{}, err
	}
	p := prepared{t0: t.T0, dt: t.Dt, scannable: w.scan.Prepare(t.Data)}
	if !w.wantsDips() {
		p.frames = w.analyse(nil, t)
	}
	return p, nil
}

// change leaves out the neighbours that are sampled at other times.
func (w *worker) change(t *sutrace.Trace, own *prepared, around neighbours) {
	_ = w.setUp(t.Dt) // prepare has passed it
	around = slices.DeleteFunc(around, func(n flow.Neighbour[prepared]) bool { return n.Prepared.t0 != t.T0 || n.Prepared.dt != t.Dt })
	if w.wantsDips() {
		w.writeDips(t, w.dips(own, around, w.dipAxis()))
		return
	}
	w.neighbours = w.neighbours[:0]
	for _, n := range around {
		w.neighbours = append(w.neighbours, attribute.Neighbour{DX: n.DX, DY: n.DY, Values: n.Prepared.frames})
	}
	gaussian := attribute.Gaussian{SigmaX: w.sigma()[0], SigmaY: w.sigma()[1], Step: float64(w.absorber.Step)}
	beds := attribute.Beds{X: w.dips(own, around, 0), Y: w.dips(own, around, 1)}
	w.frames = gaussian.Smooth(w.frames, own.frames, w.neighbours, beds)
	w.finish(t, w.frames)
}

func (w *worker) dips(own *prepared, around neighbours, axis int) attribute.Dips {
	reach := w.scan.Reach
	w.row = dsp.Resize(w.row, 2*reach+1)
	clear(w.row)
	w.row[reach] = own.scannable
	for _, n := range around {
		if d := [2]int{n.DX, n.DY}; d[1-axis] == 0 && max(d[axis], -d[axis]) <= reach {
			w.row[reach+d[axis]] = n.Prepared.scannable
		}
	}
	return w.scan.Scan(&w.dipWork, w.row, reach)
}

func (w *worker) writeDips(t *sutrace.Trace, dips attribute.Dips) {
	values, unit := dips.Dip, float32(t.Dt)
	if w.out.Value == "semblance" {
		values, unit = dips.Semblance, 1
	}
	w.samples = dsp.Resize(w.samples, len(t.Data))
	attribute.Expand(w.samples, values, (attribute.DipStep-1)/2.0, attribute.DipStep, t.Data)
	for i, x := range w.samples {
		t.Data[i] = unit * x
	}
}
