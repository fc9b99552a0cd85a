package attribute

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
)

// An Impedance turns zero-phase traces into band-limited impedance. It keeps work
// space, so each goroutine needs its own.
type Impedance struct {
	LowCut float64 // cycles a sample at which half the amplitude is kept

	sum, slow []float64
}

// Of returns twice the integral of a trace, without its low frequencies. If the trace is
// reflectivity, that is the change in the logarithm of impedance. Mutes stay zero.
func (z *Impedance) Of(dst, trace []float32) []float32 {
	dst = dsp.Resize(dst, len(trace))
	clear(dst)
	for from, to := range liveRuns(trace) {
		z.sum = dsp.Resize(z.sum, to-from)
		total := 0.0
		for i, x := range trace[from:to] {
			z.sum[i], total = total+float64(x), total+2*float64(x)
		}
		for i, slow := range z.lowPass(z.sum, z.LowCut) {
			dst[from+i] = float32(min(max(z.sum[i]-slow, -math.MaxFloat32), math.MaxFloat32))
		}
	}
	return dst
}

// lowPass runs a one-pole filter down x and up again, which leaves the phase alone and
// keeps half the amplitude at the cut-off. Each pass starts from the mean near its end.
func (z *Impedance) lowPass(x []float64, cutOff float64) []float64 {
	share := -math.Expm1(-2 * math.Pi * cutOff)
	near := int(min(float64(len(x)), 1/share))
	z.slow = dsp.Resize(z.slow, len(x))
	level := stat.Mean(x[:near], nil)
	for i, value := range x {
		level += share * (value - level)
		z.slow[i] = level
	}
	for i := len(x) - 1; i >= 0; i-- {
		level += share * (z.slow[i] - level)
		z.slow[i] = level
	}
	return z.slow
}

// strongAnomaly is the relative anomaly that counts as clear in a hybrid.
const strongAnomaly = 0.2

// Hybrid marks, from 0 to 1, where absorption is anomalous and impedance is low (sign -1)
// or high (sign 1). It takes a relative anomaly at every sample and overwrites it.
// Impedance counts against its rms value over about the given number of samples.
func (z *Impedance) Hybrid(anomaly, impedance []float32, sign, window float64) {
	z.sum = dsp.Resize(z.sum, len(impedance))
	for i, x := range impedance {
		z.sum[i] = float64(x)*float64(x) + 1e-200 // keeps the filter's tail from turning subnormal
	}
	for i, power := range z.lowPass(z.sum, 1/(math.Pi*window)) {
		absorbing, contrast := -float64(anomaly[i])/strongAnomaly, sign*float64(impedance[i])
		anomaly[i] = 0
		if absorbing > 0 && contrast > 0 {
			anomaly[i] = float32(min(absorbing, 1) * min(contrast/(2*math.Sqrt(power)), 1))
		}
	}
}
