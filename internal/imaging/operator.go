package imaging

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"suq/internal/dsp"
)

const (
	dipTaper      = 10  // degrees
	apertureTaper = 0.2 // the outer share of the aperture over which the weight falls
	stretchTaper  = 0.2 // the same for the stretch beyond 1
)

// A footprint is where a trace lies in the survey's frame, and what bounds its reach.
type footprint struct {
	midpoint, half Point
	halfOffset     float64
	aside          float64 // how far the midpoint was moved to lay it on a 2-D line
	end            float64 // the time of the last sample
	tanDip         float64 // of the steepest dip with any weight
	tanOpening     float64 // of half the widest angle between the two rays
}

func (o *Options) lastDip() float64 { return min(o.Angle+dipTaper, 90) * math.Pi / 180 }

func (m *Migrator) footprintOf(trace *Trace) footprint {
	f := footprint{end: Grid{len(trace.Data), trace.Dt, trace.T0}.end(), tanDip: math.Tan(m.options.lastDip())}
	f.midpoint, f.half, f.aside = m.options.Survey.spread(trace.Source, trace.Receiver)
	f.halfOffset = r2.Norm(f.half)
	f.tanOpening = math.Inf(1)
	if s := m.options.Stretch; s > 0 {
		f.tanOpening = math.Sqrt(s*s - 1)
	}
	return f
}

// window bounds the image times that a trace can reach at a distance from its
// midpoint, where no slowness is less than the given one.
func (m *Migrator) window(f *footprint, distance, slowness float64) (first, last float64) {
	if m.options.Aperture > 0 && distance >= m.options.Aperture {
		return 1, 0
	}
	// The normal of the imaged reflector comes up between source and receiver.
	depth := max(distance-f.halfOffset, 0) / f.tanDip
	if radius := f.halfOffset / max(f.tanOpening, 1); distance < radius {
		// Rays open too widely above the arc that spans source and receiver, and this
		// ellipse lies within that arc.
		depth = math.Sqrt(radius*radius-distance*distance) / min(f.tanOpening, 1)
	}
	sideways := 2 * slowness * max(distance, f.halfOffset)
	if sideways >= f.end {
		return 1, 0
	}
	first = max(2*slowness*depth, m.image.T0, m.image.Dt/2) // the weights have no limit at time zero
	return first, min(math.Sqrt(f.end*f.end-sideways*sideways), m.image.end())
}

func (m *Migrator) reaches(f *footprint, t *tile) bool {
	if 2*t.slowness.low*f.aside > f.end {
		return false
	}
	// Nearer than half the offset, the window's start is not least at the least distance.
	distance := t.distance(f.midpoint)
	first, last := m.window(f, distance, t.slowness.low)
	return first <= last || distance < f.halfOffset && last > 0
}

// pairOf sets what all columns share in their view of a bank.
func (m *Migrator) pairOf(b *bank) pair {
	o := &m.options
	p := pair{
		halfStep: float32(m.image.Dt / 2 / b.tick), lastRow: float32(b.pairs() - 1),
		origin: float32(b.t0/b.tick - float64(b.margin)), stride: int32(b.stride()),
		earliest: float32(b.margin - 1), latest: float32(b.margin + oversampling*(len(b.data)-1) + 1),
		lagX: float32(o.Antialias * o.Survey.Spacing.X), lagY: float32(o.Antialias * o.Survey.Spacing.Y),
		longestLag: float32(b.longestLag),
	}
	square := func(x float64) float64 { return x * x }
	zero, full := square(math.Cos(o.lastDip())), square(math.Cos(o.lastDip()-dipTaper*math.Pi/180))
	p.dipZero, p.dipSlope = float32(zero), float32(1/(full-zero))
	p.stretchZero, p.stretchSlope = -1, 1 // full weight at any stretch
	if o.Stretch > 0 {
		zero, full = square(2/o.Stretch), square(2/(o.Stretch-stretchTaper*(o.Stretch-1)))
		p.stretchZero, p.stretchSlope = float32(zero), float32(1/(full-zero))
	}
	if o.Survey.ThreeD {
		p.threeD = 1
	}
	return p
}

// cellWeight is the constant of the weights, times the length or area of line or
// surface that a trace stands for.
func (s *Survey) cellWeight() float64 {
	if s.ThreeD {
		return cmp.Or(s.Spacing.X, 1) * cmp.Or(s.Spacing.Y, 1) / (2 * math.Pi)
	}
	return cmp.Or(s.Spacing.X, 1) / math.Sqrt(2*math.Pi)
}

// spray adds a trace to the columns of a tile.
func (m *Migrator) spray(w *worker, b *bank, t *tile) {
	w.pair = m.pairOf(b)
	p, im := &w.pair, m.image
	weight := m.options.Survey.cellWeight() / b.unit
	for i := t.first; i < t.end; i++ {
		c, step := &im.columns[i], r2.Sub(b.midpoint, m.places[i])
		distance := math.Sqrt(r2.Norm2(step))
		first, last := m.window(&b.footprint, distance, c.slowness.low)
		if first > last {
			continue
		}
		p.sourceX, p.sourceY = float32(step.X-b.half.X), float32(step.Y-b.half.Y)
		p.receiverX, p.receiverY = float32(step.X+b.half.X), float32(step.Y+b.half.Y)
		p.slowness, p.slownessUnit = float32(c.slowness.low/b.tick), float32(c.slowness.unit()/b.tick)
		if m.options.Trials == nil {
			p.row, p.rowUnit = float32(m.ladder.rung(c.level.low)-float64(b.firstRung)), float32(c.level.unit()/m.ladder.step)
		}
		p.weight = float32(weight)
		if aperture := m.options.Aperture; aperture > 0 {
			p.weight = float32(weight * fade(distance, (1-apertureTaper)*aperture, aperture))
		}
		from, to := int(math.Ceil((first-im.T0)/im.Dt)), min(int((last-im.T0)/im.Dt)+2, im.NS)
		for ; from < to; from += chunk {
			n := dsp.RoundUp(min(to-from, chunk), lanes)
			p.halfTime = float32((im.T0 + float64(from)*im.Dt) / 2 / b.tick)
			m.kernels.aim(&w.rays, p, c.medium[from:from+n])
			if m.options.Trials == nil {
				m.kernels.collect(m.Samples(i, b.plane)[from:from+n], &w.rays, b.sums, b.peak)
			}
			for trial := range m.options.Trials {
				m.kernels.collect(m.Samples(i, trial)[from:from+n], &w.rays, b.sums[2*trial*b.stride():], b.peak)
			}
		}
	}
}
