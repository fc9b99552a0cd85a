package estimate

import (
	"math"

	"suq/internal/attribute"
)

// Dips holds the dips across an ensemble, along its middle line and across the lines
// through its middle trace (Walls and Taner, step 3).
type Dips struct {
	axes    [2][]attribute.Dips // by offset, from -reach
	reach   [2]int
	offsets [][2]int
	t0, dt  float64
}

// ScanDips scans an ensemble that has Offsets, on the samples of one of its traces.
func (e *Ensemble) ScanDips(middle int) *Dips {
	const every = 3 // traces; neighbouring scans share most of theirs
	like := e.Traces[middle]
	d := &Dips{offsets: e.Offsets, t0: like.T0, dt: e.Dt}
	scan := attribute.NewDipScan(e.Dt)
	var work attribute.DipWork
	for axis := range d.axes {
		for _, offset := range e.Offsets {
			d.reach[axis] = min(max(d.reach[axis], offset[axis], -offset[axis]), len(e.Traces))
		}
		reach := d.reach[axis]
		d.axes[axis] = make([]attribute.Dips, 2*reach+1)
		row := make([]*attribute.Scannable, 2*reach+1)
		for i, offset := range e.Offsets {
			if reach > 0 && offset[1-axis] == 0 && d.index(i, axis) == reach+offset[axis] && e.Traces[i].T0 == like.T0 {
				row[reach+offset[axis]] = scan.Prepare(e.Traces[i].Data)
			}
		}
		for i := reach % every; i < len(row); i += every {
			if row[i] != nil {
				d.axes[axis][i] = scan.Scan(&work, row, i)
			}
		}
	}
	return d
}

// index is a trace's place on an axis.
func (d *Dips) index(trace, axis int) int {
	return max(0, min(2*d.reach[axis], d.reach[axis]+d.offsets[trace][axis]))
}

// Shift serves as [Ensemble.Shift].
func (d *Dips) Shift(trace int, t float64) float64 {
	var shift float64
	sample := (t - d.t0) / d.dt
	for axis, row := range d.axes {
		shift += attribute.Follow(row, d.reach[axis], d.index(trace, axis), sample) - sample
	}
	return shift * d.dt
}

// Slope returns the mean dip of the bed at time t, in seconds a trace and seconds a line.
func (d *Dips) Slope(t float64) (slope [2]float64) {
	sample := (t - d.t0) / d.dt
	for axis, row := range d.axes {
		if reach := d.reach[axis]; reach > 0 {
			slope[axis] = (attribute.Follow(row, reach, 2*reach, sample) - attribute.Follow(row, reach, 0, sample)) * d.dt / float64(2*reach)
		}
	}
	return slope
}

// beds returns the scanned dips that lie nearest to a trace.
func (d *Dips) beds(trace int) attribute.Beds {
	var nearest [2]attribute.Dips
	for axis, row := range d.axes {
		least := math.Inf(1)
		for i, dips := range row {
			if away := math.Abs(float64(i - d.index(trace, axis))); dips.Dip != nil && away < least {
				nearest[axis], least = dips, away
			}
		}
	}
	return attribute.Beds{X: nearest[0], Y: nearest[1]}
}

// PreserveEdges replaces each trace by its mean, along the beds, with the adjacent ones
// that are most like it (Walls and Taner, step 2). The traces' own samples are not changed.
func (e *Ensemble) PreserveEdges(d *Dips) {
	at := make(map[[2]int]*Trace, len(e.Traces))
	for i, t := range e.Traces {
		at[e.Offsets[i]] = t
	}
	window := int(attribute.NewDipScan(e.Dt).Window)
	smooth := make([]*Trace, len(e.Traces))
	var around []attribute.Neighbour
	for i, t := range e.Traces {
		around = around[:0]
		for dy := -1; dy <= 1; dy++ {
			for dx := -1; dx <= 1; dx++ {
				n := at[[2]int{e.Offsets[i][0] + dx, e.Offsets[i][1] + dy}]
				if (dx != 0 || dy != 0) && n != nil && n.Scale > 0 && n.T0 == t.T0 {
					around = append(around, attribute.Neighbour{DX: dx, DY: dy, Values: n.Data})
				}
			}
		}
		smooth[i] = NewTrace(attribute.EdgePreserving(nil, t.Data, around, d.beds(i), window), t.T0)
	}
	e.Traces = smooth
}
