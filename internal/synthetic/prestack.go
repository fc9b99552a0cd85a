package synthetic

import (
	"math"
	"math/cmplx"

	"suq/internal/dsp"
)

// Reflections fade out between these ratios of travel time to vertical time, where
// real ones are past the critical angle.
const wideFrom, wideTo = 1.6, 2.0

// AtOffset returns the reflectivity and loss that a column shows at an offset in
// metres. Each bed is taken as flat: it moves out on a hyperbola at the RMS velocity
// above it, keeps its strength, and loses by its effective Q over its travel time.
func (c Column) AtOffset(offset, dt float64) (reflectivity []float32, tstar []float64) {
	if offset == 0 {
		return c.Reflectivity, c.TStar
	}
	ns := len(c.Reflectivity)
	reflectivity, tstar = make([]float32, ns), make([]float64, ns)
	squares, filled := 0.0, 0
	for i := 1; i < ns; i++ {
		squares += math.Pow(float64(c.Velocity[i-1]), 2)
		time := math.Hypot(float64(i), offset/dt/math.Sqrt(squares/float64(i))) // in samples
		ratio := time / float64(i)
		if ratio >= wideTo {
			continue
		}
		dsp.Spread(reflectivity, time, float64(c.Reflectivity[i])*smoothStep((wideTo-ratio)/(wideTo-wideFrom)))
		for ; filled < ns && float64(filled) <= time; filled++ {
			tstar[filled] = c.TStar[i] * float64(filled) / float64(i)
		}
	}
	return reflectivity, tstar
}

// A Diffractor is a point in an Earth.
type Diffractor struct {
	Trace, Line float64 // counted from 0
	Time        float64 // two-way and vertical, s
}

// Diffraction returns the arrival from a point at a trace whose source and receiver
// lie offset metres apart along its line. Traces and lines are spacing metres apart.
//
// Rays are straight. They take the RMS velocity above the point, and the loss of the
// rock that they cross. The amplitude is 1 at the apex, and spreads as from a line
// source on a 2-D line.
func (e Earth) Diffraction(point Diffractor, trace, line int, offset, spacing float64) Arrival {
	steps := max(int(math.Round(point.Time/e.Dt)), 1)
	record := float64(e.NS) * e.Dt
	level := func(step int) float64 { return (float64(step) + 0.5) / float64(steps) } // 1 at the point

	above, squares := e.siteAt(point.Trace, point.Line), 0.0
	for step := range steps {
		_, velocity, _ := above.rock(level(step) * point.Time / record)
		squares += velocity * velocity / float64(steps)
	}
	a := Arrival{Amplitude: 1}
	for _, end := range []float64{-offset / 2, offset / 2} {
		along, across := float64(trace)+end/spacing-point.Trace, float64(line)-point.Line
		leg := math.Hypot(point.Time/2, spacing*math.Hypot(along, across)/math.Sqrt(squares))
		for step := range steps {
			away := 1 - level(step)
			_, _, invQ := e.siteAt(point.Trace+away*along, point.Line+away*across).rock(level(step) * point.Time / record)
			a.TStar += invQ * leg / float64(steps)
		}
		a.Time += leg
		a.Amplitude *= math.Pow(point.Time/2/leg, e.spreading())
	}
	return a
}

// spreading is the power of distance by which a wave's amplitude falls.
func (e Earth) spreading() float64 {
	if e.Lines > 1 {
		return 1
	}
	return 0.5
}

// Diffracted returns the wavelet that a point sends back, where a plane sends back w:
// its time derivative, or on a 2-D line its half derivative.
func (e Earth) Diffracted(w Wavelet) Wavelet {
	return func(n int, dt float64) []complex128 {
		spectrum := w(n, dt)
		for k := range spectrum {
			spectrum[k] *= cmplx.Rect(math.Pow(float64(k), e.spreading()), e.spreading()*math.Pi/2)
		}
		return spectrum
	}
}
