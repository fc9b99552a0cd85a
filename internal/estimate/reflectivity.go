package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// NewReflectivity returns a well's reflection coefficients, which start at t0 and
// are logDt apart, as a trace sampled every dt. Runs of zeros are gaps in the
// log, unless they make up most of it.
func NewReflectivity(coefficients []float32, t0, logDt, dt float64) *Trace {
	first, end := 0, len(coefficients)
	for first < end && coefficients[first] == 0 {
		first++
	}
	for first < end && coefficients[end-1] == 0 {
		end--
	}
	if first == end {
		return NewTrace(nil, t0)
	}
	origin := math.Floor((t0+float64(first)*logDt)/dt+1e-6) * dt
	data := make([]float32, int((t0+float64(end-1)*logDt-origin)/dt)+2)
	// Each coefficient is a spike, spread by a sinc: picking samples would alias a fine log.
	spike := make([]float64, 4*dsp.SincReach+1)
	spike[2*dsp.SincReach] = 1
	for m := first; m < end; m++ {
		at := (t0 + float64(m)*logDt - origin) / dt
		for i := max(0, int(at)-dsp.SincReach); i <= min(len(data)-1, int(at)+dsp.SincReach); i++ {
			data[i] += coefficients[m] * float32(dsp.Interpolate(spike, 2*dsp.SincReach+float64(i)-at))
		}
	}
	well := NewTrace(data, origin)
	if live := slices.DeleteFunc(slices.Clone(coefficients[first:end]), func(r float32) bool { return r == 0 }); 4*len(live) < end-first {
		well.mutes = nil // the zeros of a blocky model are uniform beds
	}
	return well
}

// surveyWell lays a survey's windows over the well's reflectivity, if there is one.
// Windows that leave the log or cross a gap have no members.
func (s *survey) surveyWell() *survey {
	if s.Reflectivity == nil {
		return nil
	}
	p := &Problem{Ensemble: Ensemble{Traces: []*Trace{s.Reflectivity}, Dt: s.Dt}, Windows: s.Windows, Sliding: s.Sliding}
	well := &survey{Problem: p, fft: s.fft, df: s.df, views: make([]view, len(s.views))}
	for j := range well.views {
		if p.Live(0, p.Windows[j]) {
			well.views[j].members = []int{0}
		}
	}
	return well
}

// corrected is window j's spectrum with that of the well's reflectivity divided out
// of its signal: Cheng and Margrave's eq. 10, after Hackert and Parra.
func (s *survey) corrected(spectrum spectrumFunc, j int, noise []float64) []float64 {
	power := spectrum(s, j)
	if s.well != nil && len(s.well.views[j].members) > 0 {
		divideColour(power, noise, spectrum(s.well, j), int(math.Ceil(2*s.views[j].cell)))
	}
	return power
}

// divideColour divides the signal in power by colour, and keeps its level. In a
// notch of the colour, where the quotient would be noise over nothing, it goes over
// to the quotient of their means within reach bins.
func divideColour(power, noise, colour []float64, reach int) {
	const waterLevel = 0.2
	level := stat.Mean(colour, nil)
	if !(level > 0) {
		return
	}
	nearPower, nearColour := dsp.RunningMean(nil, power, reach), dsp.RunningMean(nil, colour, reach)
	nearNoise := dsp.RunningMean(nil, noise, reach)
	for k := range power {
		// The mean is dominated by the strong side of a steep spectrum, so it may only fill a notch.
		fill := max(0, waterLevel*nearColour[k]-colour[k])
		signal := power[k] - noise[k] + fill*(nearPower[k]-nearNoise[k])/nearColour[k]
		if divisor := colour[k] + fill; divisor > 0 {
			power[k] = max(noise[k]+signal*level/divisor, 0)
		}
	}
}
