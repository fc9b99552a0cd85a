package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// start sets the unknowns from a guess at the noise.
func (f *fit) start(g guess) {
	f.x[f.tilt()] = g.tilt * f.unit * (f.times[len(f.times)-1] - f.times[0])
	copy(f.x[f.noiseShape(0):], g.shape)
	noise := make([]float64, len(g.shape))
	logSignal, weight := f.signal, f.looks // free until the climb
	ratio, smooth := make([]float64, len(noise)), make([]float64, len(noise))
	for j, row := range f.power {
		for k, x := range f.frequency {
			noise[k] = g.shape[k] - x*f.x[f.tilt()]*f.elapsed[j]
		}
		exps(noise)
		floats.DivTo(ratio, row, noise)
		level := g.share * slices.Min(dsp.RunningMean(smooth, ratio, f.smoothing(1)))
		f.x[f.noiseLevel(j)] = math.Log(level)
		for k, power := range row {
			const leastSignal = 0.1
			signal := max(power-level*noise[k]-distrust*f.leak[j][k], leastSignal*power)
			logSignal[j][k], weight[j][k] = signal, square(max(0.001, 2*signal/power-1))
		}
		logs(logSignal[j])
	}
	f.startSignal(logSignal, weight, g.trend*f.unit)
}

// smoothing is how many stripes to each side steady the mean of some windows.
func (c *cells) smoothing(windows int) int {
	if float64(windows)*c.traces[len(c.traces)/2] < 8 {
		return 4
	}
	return 2
}

// startSignal takes levels and losses from the spectral ratios of neighbouring
// windows, and the source from what they leave.
func (f *fit) startSignal(logSignal, weight [][]float64, trend float64) {
	for j := 1; j < len(logSignal); j++ {
		var w, wx, wxx, wy, wxy float64
		for k, x := range f.frequency {
			u, y := min(weight[j][k], weight[j-1][k]), logSignal[j][k]-logSignal[j-1][k]
			w, wx, wxx, wy, wxy = w+u, wx+u*x, wxx+u*x*x, wy+u*y, wxy+u*x*y
		}
		const caution = 0.05 // keeps a window without signal near the trend
		slope := (wxy - wx*wy/w - caution*trend*(f.times[j]-f.times[j-1])) / (wxx - wx*wx/w + caution)
		f.x[f.loss(j)] = f.x[f.loss(j-1)] - slope
		f.x[f.level(j)] = f.x[f.level(j-1)] + (wy-slope*wx)/w
	}
	// Sums of power, not of logarithms, so that the windows with signal prevail.
	source, expected := f.x[f.source(0):f.noiseShape(0)], make([]float64, len(f.frequency))
	for j, found := range logSignal {
		model, noiseLevel := weight[j], f.x[f.noiseLevel(j)]
		for k, x := range f.frequency {
			found[k], model[k] = found[k]-noiseLevel, f.x[f.level(j)]-x*f.x[f.loss(j)]-noiseLevel
		}
		exps(found)
		exps(model)
		floats.Add(source, found)
		floats.Add(expected, model)
	}
	floats.Div(source, expected)
	logs(source)
	f.followTaper(dsp.RunningMean(nil, source, f.smoothing(len(logSignal))/4))
}

// followTaper moves each stripe to the frequency that its power comes from. On
// the flank of the source's spectrum the taper gathers more from the strong
// side, by its variance times the slope of the logarithm (Tweedie's formula).
// Without this the band looks wider than it is, and Q higher.
func (f *fit) followTaper(logSource []float64) {
	for k, s := range f.stripes {
		below, above := max(0, k-1), min(len(f.stripes)-1, k+1)
		slope := (logSource[above] - logSource[below]) / (f.stripes[above].centre - f.stripes[below].centre)
		shift := (taperSpread + (s.width*s.width-1)/12) * slope
		f.frequency[k] += max(-s.width, min(s.width, shift)) / f.unit
	}
}
