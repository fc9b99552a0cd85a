package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg/draw"

	"suq/internal/dsp"
)

// Stretch is drift, check-shot time less sonic time, one way and in seconds, where the log is unbroken.
type Stretch struct {
	Depth, Drift, Fitted []float64
}

// DriftFigure draws drift against depth with the fit, and beside it the Q of the layers, if there are any.
func DriftFigure(stretches []Stretch, layers []Layer, d Display) *Figure {
	var depths span
	shown := spanOf([]float64{0})
	for _, s := range stretches {
		depths.include(s.Depth...)
		shown.include(slices.Concat(s.Drift, s.Fitted)...)
	}
	for _, l := range layers {
		depths.include(l.Top, l.Base)
	}
	y := d.limited(depthAxis(depths.padded(0.02)))
	p := newChart("Drift", linearAxis("Check-shot time less sonic time (ms, one way)", shown), y)
	p.x.unit, p.weight = millisecond, 1.6
	p.note = "Absorption would make it grow with depth"
	p.vertical("", solid(slate, 1), 0)
	for _, l := range layers {
		p.horizontal("", dashed(silver, 1), l.Top)
	}
	for _, s := range stretches {
		p.dots("Check shots", ink, s.Drift, s.Depth)
		if spanOf(s.Fitted).set {
			p.curve("Fit", solid(orange, 2), s.Fitted, s.Depth)
		}
	}
	if len(layers) == 0 {
		return newFigure("", 700, 760, p)
	}
	x, _ := d.layerAxes(layers)
	q := newChart("Q from drift", x, y)
	q.sharesY, q.note = true, layerNote(layers)
	q.addLayers(layers)
	return newFigure("", 1100, 760, p, q)
}

// TieFigure draws the synthetics without and with attenuation over the trace at the well, all sampled alike.
func TieFigure(seismic, attenuated, elastic Trace, d Display) *Figure {
	// Logs cover only a part of the trace, and the synthetic is zero elsewhere.
	first, end := 0, len(attenuated.Data)
	for end > 1 && attenuated.Data[end-1] == 0 {
		end--
	}
	for first < end-1 && attenuated.Data[first] == 0 {
		first++
	}
	times := make([]float64, end-first)
	for i := range times {
		times[i] = seismic.T0 + float64(first+i)*seismic.Dt
	}
	recorded := unitRMS(seismic.Data[first:end])
	synthetics := [][]float64{unitRMS(elastic.Data[first:end]), unitRMS(attenuated.Data[first:end])}
	all := spanOf(recorded, synthetics[0], synthetics[1])
	all.include(-all.low, -all.high)

	var panels []*panel
	for i, title := range []string{"Without attenuation", "With attenuation"} {
		p := newChart(title, linearAxis("Amplitude / rms", all), d.limited(timeAxis(spanOf(times).padded(0))))
		p.sharesY = i > 0
		p.note = fmt.Sprintf("Correlation %.2f", floats.Dot(recorded, synthetics[i])/float64(len(times)))
		p.smoothCurve("Seismic", solid(ink, 1.3), recorded, times)
		p.smoothCurve("Synthetic", solid(orange, 1.6), synthetics[i], times)
		panels = append(panels, p)
	}
	return newFigure("", 860, 900, panels...)
}

// unitRMS scales samples to an rms of 1, unless all are zero.
func unitRMS(samples []float32) []float64 {
	scaled := dsp.Convert([]float64(nil), samples)
	if norm := floats.Norm(scaled, 2); norm > 0 {
		floats.Scale(math.Sqrt(float64(len(scaled)))/norm, scaled)
	}
	return scaled
}

// smoothCurve draws a trace down the frame, interpolated so that coarse samples do not show as corners.
func (p *panel) smoothCurve(label string, style draw.LineStyle, samples, times []float64) {
	const points = 2000
	if len(samples) > 1 && len(samples) < points {
		fine := floats.Span(make([]float64, points), 0, float64(len(samples)-1))
		for i, position := range fine {
			fine[i] = dsp.Interpolate(samples, position)
		}
		samples, times = fine, floats.Span(make([]float64, points), times[0], times[len(times)-1])
	}
	p.curve(label, style, samples, times)
}
