package plot

import (
	"math"
	"slices"
	"testing"

	"suq/internal/testkit"
)

var inf = math.Inf(1)

func constant(ns int, v float32) []float32 { return slices.Repeat([]float32{v}, ns) }

func numbered(data []float32, i int) Trace {
	return Trace{Data: data, Dt: 0.004, Positions: []float64{float64(i + 1)}}
}

func TestAMillionTracesAreAveragedIntoABoundedGrid(t *testing.T) {
	const traces, width = 1_000_000, 100
	s, trace := NewSection(width, 10, -inf, inf), numbered(make([]float32, 2), 0)
	for i := range traces {
		// A trend, under stripes that would survive if traces were dropped at a stride.
		trace.Data[0] = float32(i)/traces + float32(1-2*(i%2))
		s.Add(trace)
	}
	if len(s.columns) > 2*width {
		t.Errorf("%d columns are held", len(s.columns))
	}
	for x, column := range s.raster(tent, block, width, 2, -0.002, 0.006) {
		testkit.Near(t, "pixel", column[0], (float64(x)+0.5)/width, 0.01)
	}
}

func TestEventsKeepTheirTimesWhateverTheSampling(t *testing.T) {
	const event, height = 0.8, 100
	samplings := []struct {
		t0, dt float64
		ns     int
	}{{0, 0.004, 300}, {-0.2, 0.004, 400}, {0.5, 0.001, 900}, {0, 0.008, 1000}}
	s := NewSection(10, height, -inf, inf)
	for _, sampling := range samplings {
		data := make([]float32, sampling.ns)
		for i := range data {
			lag := (sampling.t0 + float64(i)*sampling.dt - event) / 0.08
			data[i] = float32(math.Exp(-lag * lag))
		}
		s.Add(Trace{Data: data, T0: sampling.t0, Dt: sampling.dt})
	}
	if rows := s.rows.high - s.rows.low; rows > 4*height {
		t.Errorf("%g rows are held", rows)
	}
	for _, column := range s.raster(block, lanczos, len(samplings), height, 0.3, 1.3) {
		moment, sum := 0.0, 0.0
		for y, v := range column {
			moment, sum = moment+v*(0.3+(float64(y)+0.5)/height), sum+v
		}
		testkit.Near(t, "time of the event", moment/sum, event, 0.004)
	}
}

func TestFrequenciesTooHighForThePixelsDoNotAlias(t *testing.T) {
	const height = 200
	for _, c := range []struct{ cyclesPerPixel, want float64 }{{0.1, 1}, {0.9, 0}} {
		data := make([]float32, 3*height)
		for i := range data {
			data[i] = float32(math.Sin(2 * math.Pi * c.cyclesPerPixel * float64(i) / 3))
		}
		s := NewSection(1, height, -inf, inf)
		s.Add(numbered(data, 0))
		top, base := s.times()
		testkit.Near(t, "amplitude", slices.Max(s.raster(tent, lanczos, 1, height, top, base)[0][10:height-10]), c.want, 0.03)
	}
}

func TestQIsAveragedAsItsReciprocal(t *testing.T) {
	q := NewQSection(1, 10, -inf, inf)
	for i := range 64 {
		q.Add(numbered([]float32{[]float32{20, 10000, 0, 60}[i%4], 0}, i))
	}
	values, blanks := q.values()
	if !blanks || len(values) == 0 {
		t.Fatalf("values %v, blanks %v", values, blanks)
	}
	for _, v := range values {
		testkit.Near(t, "Q", v, 3/(1/20.0+1/10000.0+1/60.0), 0.01)
	}
}

func TestTheFirstPositionInOrderLabelsTheTraces(t *testing.T) {
	s := NewSection(100, 10, -inf, inf)
	for i := range 100 {
		s.Add(Trace{Data: []float32{1}, Dt: 1, Positions: []float64{700, float64(i % 10), 3000 - 25*float64(i), float64(i)}})
	}
	x := s.positionAxis([]string{"constant", "cyclic", "falling", "trace"})
	if ticks := x.ticks(3); x.label != "falling" || !slices.Contains(ticks, tick{40, "2000"}) {
		t.Errorf("the axis is %q, with ticks %v", x.label, ticks)
	}
}

func TestAVolumeShowsALineNearItsMiddle(t *testing.T) {
	for name, c := range map[string]struct {
		numbers           func(i int) [2]float64
		direction, traces int
	}{
		"by inline":    {func(i int) [2]float64 { return [2]float64{float64(i / 30), float64(i % 30)} }, 0, 30},
		"by crossline": {func(i int) [2]float64 { return [2]float64{float64(i % 30), float64(i / 30)} }, 1, 30},
		"unset":        {func(int) [2]float64 { return [2]float64{} }, -1, 3000},
		"crooked line": {func(i int) [2]float64 { return [2]float64{float64(i / 30), float64(i)} }, -1, 3000},
	} {
		survey := NewSurvey(func() *Section { return NewSection(10, 10, -inf, inf) })
		for i := range 3000 {
			survey.Add(numbered([]float32{1}, i), c.numbers(i))
		}
		s, line := survey.Choose()
		if s.Traces() != c.traces || (line == nil) != (c.direction < 0) ||
			line != nil && (line.Direction != c.direction || math.Abs(line.Number-50) > 20) {
			t.Errorf("%s: %d traces of line %v", name, s.Traces(), line)
		}
	}
}

func TestBalanceUndoesAGainAndKeepsLateralContrast(t *testing.T) {
	const ns = 500
	before, after := NewSection(10, ns, -inf, inf), NewSection(10, ns, -inf, inf)
	for i, strength := range []float64{1, 3} {
		before.Add(numbered(constant(ns, 2), i))
		loud := make([]float32, ns)
		for j := range loud {
			loud[j] = float32(strength * math.Exp(3*float64(j)/ns))
		}
		after.Add(numbered(loud, i))
	}
	if !after.Drowns(before) || before.Drowns(after) {
		t.Error("the stronger section is mistaken")
	}
	after.Balance(before)
	for _, j := range []int{50, 250, 450} {
		testkit.Near(t, "weak trace", float64(after.columns[0].values[j]), 1, 0.01)
		testkit.Near(t, "strong trace", float64(after.columns[1].values[j]), 3, 0.03)
	}
}
