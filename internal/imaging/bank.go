package imaging

import "math"

const (
	// Rows are sampled this much more finely than the trace. Linear interpolation
	// then errs by 0.6 % at half of Nyquist, and with the square of frequency.
	oversampling = 4
	// lagLimit keeps 12 bits for the samples when the triangle is at its longest.
	lagLimit = 512
)

// A bank holds one trace in rows, each compensated for one constant Q, shaped for
// migration, oversampled, and summed twice. Three readings of the double sum give
// the trace under a triangle of any length, which is the anti-alias filter.
//
// The sums are integers that wrap around: their differences are then exact, where
// floats would lose a weak late event in the sum of all before it.
type bank struct {
	footprint
	data, fmax []float32
	dt, t0     float64

	plane      int
	invQ       []float64 // of each row
	firstRung  int       // of the ladder, for row 0
	tick       float64   // the fine sample, s
	longestLag int       // of the triangle, in fine samples
	margin     int       // fine samples before and after the trace
	apart      bool      // rows are trials, and not interpolated between

	// sums interleaves each row with the next, so that one load fetches two rows
	// at two times. A sample is peak / unit times its integer.
	sums []int32
	peak float32
	unit float64
}

func (b *bank) take(trace *Trace, at footprint) {
	b.footprint, b.dt, b.t0 = at, trace.Dt, trace.T0
	b.data, b.fmax = append(b.data[:0], trace.Data...), append(b.fmax[:0], trace.FMax...)
}

// plan lays the bank out for the levels of 1/Q within the trace's reach.
func (b *bank) plan(m *Migrator, levels span) {
	o := &m.options
	b.plane, b.tick = m.planeAt(2*b.halfOffset), b.dt/oversampling
	steepest := 2 * m.slowest * o.Antialias * max(o.Survey.Spacing.X, o.Survey.Spacing.Y)
	b.longestLag = int(min(steepest/b.tick+1, lagLimit))
	b.margin = b.longestLag + 2

	b.invQ, b.apart = append(b.invQ[:0], o.Trials...), o.Trials != nil
	if b.apart {
		return
	}
	last := min(int(math.Ceil(m.ladder.rung(levels.high))), m.ladder.top)
	b.firstRung = min(int(m.ladder.rung(levels.low)), last)
	for rung := b.firstRung; rung <= last; rung++ {
		b.invQ = append(b.invQ, m.image.invQAt(m.ladder.low+float64(rung)*m.ladder.step))
	}
}

// pairs counts the interleaved pairs of rows. A row with no next is paired with itself.
func (b *bank) pairs() int {
	if b.apart {
		return len(b.invQ)
	}
	return max(len(b.invQ)-1, 1)
}

func (b *bank) stride() int { return oversampling*len(b.data) + 2*b.margin }

func (b *bank) bytes() int { return 8 * b.pairs() * b.stride() }

// slots returns the two places in sums that take every other value from row j.
func (b *bank) slots(j int) (first, second []int32) {
	pair := func(k int) []int32 { return b.sums[2*k*b.stride():][:2*b.stride()] }
	if b.apart || len(b.invQ) == 1 {
		return pair(j), pair(j)[1:]
	}
	switch j {
	case 0:
		return pair(0), pair(0)
	case b.pairs():
		return pair(j - 1)[1:], pair(j - 1)[1:]
	}
	return pair(j), pair(j - 1)[1:]
}
