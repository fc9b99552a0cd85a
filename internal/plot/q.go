package plot

import (
	"image/color"
	"math"
	"slices"

	"suq/internal/dsp"
)

// QSection gathers Q traces. It averages 1/Q, never Q, and leaves out the zeros that mean no estimate.
type QSection struct {
	Label      string // of the colour bar
	Negative   bool   // a sample was negative, which no Q is
	loss, live *Section
	scratch    [2][]float32
}

// NewQSection is like [NewSection].
func NewQSection(width, height int, top, base float64) *QSection {
	return &QSection{
		Label: "Interval Q", loss: NewSection(width, height, top, base), live: NewSection(width, height, top, base),
	}
}

// Empty reports whether no sample fell between the section's times.
func (q *QSection) Empty() bool { return q.live.Empty() }

// Add takes the next Q trace, and keeps no reference to it.
func (q *QSection) Add(t Trace) {
	const leastQ = 1e-3 // keeps 1/Q finite
	loss, live := q.scratch[0][:0], q.scratch[1][:0]
	for _, v := range t.Data {
		if v > 0 {
			loss, live = append(loss, 1/max(v, leastQ)), append(live, 1)
		} else {
			loss, live = append(loss, 0), append(live, 0)
			q.Negative = q.Negative || v < 0
		}
	}
	q.scratch = [2][]float32{loss, live}
	t.Data = loss
	q.loss.Add(t)
	t.Data = live
	q.live.Add(t)
}

// quotient turns averages of 1/Q and of liveness into Q, or NaN where most samples had no estimate.
func quotient(loss, live float64) float64 {
	if live < 0.5 {
		return math.NaN()
	}
	return live / loss
}

// values returns a sample of the section's Q, and whether any of it is blank.
func (q *QSection) values() (values []float64, blanks bool) {
	stride := len(q.live.columns)*int(q.live.rows.high-q.live.rows.low+1)/scaleSample + 1
	for i, c := range q.live.columns {
		for j, live := range c.values {
			v := quotient(float64(q.loss.columns[i].values[j]), float64(live))
			if math.IsNaN(v) {
				blanks = true
			} else if (i+j)%stride == 0 {
				values = append(values, v)
			}
		}
	}
	return values, blanks
}

// qAxis returns a logarithmic scale that holds the values, but for a share of outliers at each end.
func (d Display) qAxis(label string, values []float64, outliers float64) axis {
	const (
		transparent  = 1000 // Q from here up absorbs next to nothing, and would squeeze the rest of the scale
		narrowest    = 2.0  // ratio of the ends, lest scatter look like structure
		highOutliers = 6    // times as many as low ones: a small error in 1/Q is a large one in high Q
		margin       = 1.1
	)
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !(v > 0) || math.IsInf(v, 0) })
	slices.Sort(values)
	if n, _ := slices.BinarySearch(values, transparent); n > 0 {
		values = values[:n]
	}
	low, high := 20.0, 200.0
	if len(values) > 0 {
		low, high = dsp.Quantile(values, outliers/100)/margin, dsp.Quantile(values, 1-highOutliers*outliers/100)*margin
	}
	if widen := math.Sqrt(narrowest * low / high); widen > 1 {
		low, high = low/widen, high*widen
	}
	switch {
	case d.QMin > 0 && d.QMax > 0:
		low, high = d.QMin, d.QMax
	case d.QMin > 0:
		low, high = d.QMin, max(high, narrowest*d.QMin)
	case d.QMax > 0:
		low, high = min(low, d.QMax/narrowest), d.QMax
	}
	return axis{label: label, from: low, to: high, log: true}
}

// panel draws Q in colour, with strong absorption bright. Where it can, it takes the traces' axis from a section.
func (q *QSection) panel(d Display, y axis, guide *Section) *panel {
	const outliers = 0.5 // per cent; a small gas lens must stay on the scale
	values, blanks := q.values()
	colours := ocean()
	p := newPanel("", q.live.positionAxis(d.Positions), y)
	across := func(pixels int) []taps { return q.live.columnTaps(tent, pixels) }
	if guide != nil {
		if aligned := q.live.alignment(guide, d.Positions); aligned != nil {
			across, p.x = aligned, guide.positionAxis(d.Positions)
		}
	}
	scale := &colourScale{d.qAxis(q.Label, values, outliers), func(share float64) color.RGBA { return colours.at(1 - share) }}
	p.bar = scale
	if blanks {
		p.keys = append(p.keys, hatchKey("No estimate"))
	}
	p.add(func(s surface) {
		width, height := s.pixels()
		loss := q.loss.weigh(across(width), block, height, y.to, y.from)
		live := q.live.weigh(across(width), block, height, y.to, y.from)
		s.paint(func(x, y int) color.RGBA { return scale.at(quotient(loss[x][y], live[x][y]), x, y) })
	})
	return p
}

// curve draws the first Q trace against time.
func (q *QSection) curve(d Display, y axis) *panel {
	values, _ := q.values()
	p := newChart("", d.qAxis(q.Label, values, 0), y)
	c := q.live.columns[0]
	var qs, times []float64
	for j, live := range c.values {
		// A sample holds from its own time to the next.
		v, row := p.x.clamp(quotient(float64(q.loss.columns[0].values[j]), float64(live))), float64(c.first+j)
		qs, times = append(qs, v, v), append(times, q.live.time(row), q.live.time(row+1))
	}
	p.curve("", solid(blue, 2), qs, times)
	if len(values) == 0 {
		p.remark("No estimate")
	}
	return p
}

// QFigure draws Q traces in colour, or a single one as a curve. A guide, which may be nil, is the section that they
// describe.
func QFigure(q *QSection, guide *Section, d Display) *Figure {
	y := d.verticalAxis(q.live)
	if guide != nil {
		y = d.verticalAxis(guide)
	}
	if q.live.traces == 1 {
		return newFigure("", 640, 800, q.curve(d, y))
	}
	f := newFigure("", SectionWidth, SectionHeight, q.panel(d, y, guide))
	if guide == nil {
		f.Note = join(d.Line, Traces(q.live.traces))
	}
	return f
}
