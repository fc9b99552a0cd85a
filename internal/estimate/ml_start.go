package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// start sets the unknowns near their answer. The likelihood of a mixture has
// several peaks, and the nearest is the one that scoring climbs.
func (f *fit) start() {
	noise := f.startNoise()
	logSignal, weight := matrix(len(f.power), len(noise)), matrix(len(f.power), len(noise))
	ratio := make([]float64, len(noise))
	for j, row := range f.power {
		floats.DivTo(ratio, row, noise)
		level := f.noiseShare * slices.Min(smoothed(ratio, f.smoothing(1))) * math.Exp(0.5/math.Sqrt(f.traces[j]))
		f.x[f.noiseLevel(j)] = math.Log(level)
		for k, power := range row {
			const leastSignal = 0.1
			signal := max(power-level*noise[k]-distrust*f.leak[j][k], leastSignal*power)
			logSignal[j][k], weight[j][k] = math.Log(signal), square(max(0.001, 2*signal/power-1))
		}
	}
	for k, n := range noise {
		f.x[f.noiseShape(k)] = math.Log(n)
	}
	f.startSignal(logSignal, weight)
}

// smoothing is how many stripes to each side steady the mean of some windows.
func (f *fit) smoothing(windows int) int {
	if float64(windows)*f.traces[len(f.traces)/2] < 8 {
		return 4
	}
	return 2
}

// startNoise guesses the noise's spectrum from the deepest windows.
//
// Attenuation makes the ratio of deep to shallow power fall with frequency,
// whatever filters both have been through. Above the knee at which it stops
// falling, the deep spectrum is noise. With no knee, noise is taken to be white
// and at most as strong as the weakest part of the deep spectrum.
func (f *fit) startNoise() []float64 {
	n, third := len(f.power), max(1, len(f.power)/3)
	half := f.smoothing(third)
	shallow, deep := f.pooled(0, third), f.pooled(n-third, n)
	ratio := make([]float64, len(deep))
	for k := range ratio {
		ratio[k] = math.Log(deep[k] / shallow[k])
		deep[k] = math.Log(deep[k])
	}
	ratio = smoothed(ratio, half)
	knee, top := floats.MinIdx(ratio), len(ratio)-1
	level := smoothed(deep, half)
	floor := slices.Min(level)
	noise := slices.Repeat([]float64{math.Exp(floor)}, len(deep))
	f.noiseShare = 0.1
	if level[top*3/4]-floor < 0.5 {
		f.noiseShare = 1
	}
	crest := floats.MaxIdx(ratio[:knee+1])
	fall := ratio[crest] - ratio[knee]
	for k := knee; k > crest; k-- {
		if ratio[k] < ratio[crest]-fall+min(fall*0.2, 0.7) {
			knee = k
		}
	}
	if knee > crest {
		f.trend = fall / (f.frequency[knee] - f.frequency[crest]) / (f.times[n-1-third/2] - f.times[third/2])
	}
	excess := ratio[top] - ratio[knee] + fall*(f.frequency[top]-f.frequency[knee])/(f.frequency[knee]-f.frequency[crest])
	if fall > 0.6 && excess > 1 {
		f.noiseShare = 1
		level = smoothed(deep, half/2)
		for k := range noise {
			noise[k] = math.Exp(level[max(k, knee)] - 0.7*max(0, min(1, float64(knee+2-k)/4)))
		}
	}
	return noise
}

// startSignal takes levels and losses from the spectral ratios of neighbouring
// windows, and the source from what they leave.
func (f *fit) startSignal(logSignal, weight [][]float64) {
	for j := 1; j < len(logSignal); j++ {
		var w, wx, wxx, wy, wxy float64
		for k, x := range f.frequency {
			u, y := min(weight[j][k], weight[j-1][k]), logSignal[j][k]-logSignal[j-1][k]
			w, wx, wxx, wy, wxy = w+u, wx+u*x, wxx+u*x*x, wy+u*y, wxy+u*x*y
		}
		caution := 0.05 // keeps the slope of a window without signal near zero
		slope := (wxy - wx*wy/w - caution*f.trend*(f.times[j]-f.times[j-1])) / (wxx - wx*wx/w + caution)
		f.x[f.loss(j)] = f.x[f.loss(j-1)] - slope
		f.x[f.level(j)] = f.x[f.level(j-1)] + (wy-slope*wx)/w
	}
	source := make([]float64, len(f.frequency))
	for k, x := range f.frequency {
		// Sums of power, not of logarithms, so that the windows with signal prevail.
		var found, expected float64
		for j := range logSignal {
			found += math.Exp(logSignal[j][k] - f.x[f.noiseLevel(j)])
			expected += math.Exp(f.x[f.level(j)] - x*f.x[f.loss(j)] - f.x[f.noiseLevel(j)])
		}
		source[k] = math.Log(found / expected)
		f.x[f.source(k)] = source[k]
	}
	f.followTaper(smoothed(source, f.smoothing(len(logSignal))/4))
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

// smoothed returns the running mean of x, over half values to each side.
func smoothed(x []float64, half int) []float64 {
	out := make([]float64, len(x))
	for k := range out {
		near := x[max(0, k-half):min(len(x), k+half+1)]
		out[k] = floats.Sum(near) / float64(len(near))
	}
	return out
}
