package plot

import (
	"math"
	"slices"
)

// Drift is check-shot time less sonic time, one way and in seconds, against depth, and the Q that it gives.
type Drift struct {
	Depth, Drift, SD, Fitted []float64
	Layers                   []Layer
}

// DriftFigure draws drift against depth with the fit, and beside it the Q of each layer.
func DriftFigure(drift Drift, d Display) *Figure {
	depths := spanOf(drift.Depth)
	for _, l := range drift.Layers {
		depths.include(l.Top, l.Base)
	}
	y, shown := depthAxis(depths.padded(0.02)), spanOf(drift.Drift, drift.Fitted, []float64{0})
	var bars [][4]float64
	for i, z := range drift.Depth {
		low, high := drift.Drift[i]-drift.SD[i], drift.Drift[i]+drift.SD[i]
		shown.include(low, high)
		bars = append(bars, [4]float64{low, z, high, z})
	}
	p := newChart("Drift", linearAxis("Check-shot time less sonic time (ms, one way)", shown), y)
	p.x.unit, p.weight = millisecond, 1.6
	p.vertical("", solid(slate, 1), 0)
	for _, l := range drift.Layers {
		p.horizontal("", dashed(silver, 1), l.Top)
	}
	p.segments("One standard deviation", solid(silver, 1), bars)
	p.dots("Check shots", ink, drift.Drift, drift.Depth)
	if spanOf(drift.Fitted).set {
		p.curve("Fit", solid(orange, 2), drift.Fitted, drift.Depth)
	}
	if len(drift.Layers) == 0 {
		return newFigure("", 700, 760, p)
	}
	x, _ := d.layerAxes(drift.Layers)
	q := newChart("Q from drift", x, y)
	q.sharesY = true
	q.addLayers(drift.Layers)
	return newFigure("", 1040, 760, p, q)
}

// Tie is the trace at a well and the synthetics from its logs. A series that is missing is all NaN.
type Tie struct {
	Time, Seismic, Elastic, Synthetic []float64
	InvQ, Correlation                 []float64 // the search, if there was one
	Estimate                          Estimate
}

// TieFigure draws each synthetic over the seismic trace, all at equal rms amplitude, and the search over Q.
func TieFigure(tie Tie) *Figure {
	const reach = 4 // times the rms amplitude
	y := timeAxis(tie.loggedTimes().padded(0))
	seismic := unitRMS(tie.Seismic, tie.Time, y)
	var panels []*panel
	track := func(title string, samples []float64) {
		if !spanOf(samples).set {
			return
		}
		samples = unitRMS(samples, tie.Time, y)
		widest := spanOf(samples, seismic, []float64{-reach, reach})
		p := newChart(title, linearAxis("Amplitude / rms", spanOf([]float64{widest.low, widest.high, -widest.low, -widest.high})), y)
		p.sharesY = len(panels) > 0
		if spanOf(seismic).set {
			p.curve("Seismic", solid(ink, 1.2), seismic, tie.Time)
			p.note = "Correlation " + figures(math.Round(100*correlation(samples, seismic))/100)
		}
		p.curve("Synthetic", solid(orange, 1.6), samples, tie.Time)
		panels = append(panels, p)
	}
	track("Without attenuation", tie.Elastic)
	track("With attenuation", tie.Synthetic)
	if len(tie.InvQ) > 0 {
		panels = append(panels, searchPanel("Correlation", tie.InvQ, tie.Correlation, tie.Estimate))
	}
	f := newFigure("", max(640, 100+380*len(panels)), 860, panels...)
	if tie.Estimate.Q > 0 || tie.Estimate.Status != "" {
		f.Title = tie.Estimate.String()
	}
	return f
}

// loggedTimes are those at which there is a synthetic: logs cover only a part of the seismic trace.
func (tie Tie) loggedTimes() span {
	const quiet = 0.01 // of the largest amplitude
	var times span
	for _, samples := range [][]float64{tie.Elastic, tie.Synthetic} {
		all := spanOf(samples)
		for i, v := range samples {
			if math.Abs(v) >= quiet*max(all.high, -all.low) {
				times.include(tie.Time[i])
			}
		}
	}
	return times
}

// unitRMS scales the samples whose times are on the axis to an rms of 1, and makes the others NaN.
func unitRMS(samples, times []float64, y axis) []float64 {
	scaled, sum, count := slices.Clone(samples), 0.0, 0.0
	for i, v := range samples {
		if y.clamp(times[i]) != times[i] {
			scaled[i] = math.NaN()
		} else if finite(v) {
			sum, count = sum+v*v, count+1
		}
	}
	for i := range scaled {
		if sum > 0 {
			scaled[i] /= math.Sqrt(sum / count)
		}
	}
	return scaled
}

// correlation is the normalised product of two series at zero lag, where both exist.
func correlation(a, b []float64) float64 {
	var ab, aa, bb float64
	for i := range a {
		if finite(a[i] + b[i]) {
			ab, aa, bb = ab+a[i]*b[i], aa+a[i]*a[i], bb+b[i]*b[i]
		}
	}
	if aa*bb == 0 {
		return 0
	}
	return ab / math.Sqrt(aa*bb)
}
