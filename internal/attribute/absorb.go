package attribute

import (
	"math"

	"suq/internal/dsp"
)

const absorbBands = 16

// AbsorbOptions set up the anomalous-absorption attribute.
type AbsorbOptions struct {
	FMin, FMax  float64 // centres of the first and last band, Hz
	Short, Long float64 // widths of the local average and of the trend, s
}

// DefaultAbsorb suits stacks sampled every dt seconds.
func DefaultAbsorb(dt float64) AbsorbOptions {
	scale := Timescale(dt)
	return AbsorbOptions{FMin: 5 / scale, FMax: 80 / scale, Short: 0.08 * scale, Long: scale}
}

// Timescale is 1 for sampling from 1 to 4 ms. Beyond that, as for radar or deep crustal
// data, it is the factor on default times that keeps their numbers of samples.
func Timescale(dt float64) float64 { return dt / min(max(dt, 0.001), 0.004) }

// Absorption holds the attribute's parts down one trace, a value for each frame.
type Absorption struct {
	Mean, RMS, Bandwidth []float32 // Hz: eqs. 4 and 5, and twice the sigma of eq. 6
	Local, Trend         []float32 // Hz^2: CS and CL, the averages (eq. 8) of RMS times Bandwidth
}

// An Absorber computes [Absorption] for traces of one sampling. It keeps work space,
// so each goroutine needs its own.
type Absorber struct {
	Step int // samples from one frame to the next; frame j is centred on sample j Step

	gabor       *Gabor
	short, long average
	guard       int // samples within which a mute's edge spoils a frame

	result                              Absorption
	amplitudes, product, envelope, live []float32
}

// NewAbsorber prepares for traces sampled every dt seconds.
func NewAbsorber(o AbsorbOptions, dt float64) *Absorber {
	// Each band is 1.6 times as wide as the step to the next: 8 Hz, or 20 ms, by default.
	sigma := (absorbBands - 1) / (2 * math.Pi * 1.6 * (o.FMax - o.FMin))
	step := max(1, int(sigma/dt+0.5))
	frame := float64(step) * dt
	return &Absorber{
		Step: step, guard: int(2.5 * sigma / dt),
		gabor: NewGabor(Bands(o.FMin, o.FMax, absorbBands, sigma), dt, step),
		short: newAverage(o.Short / frame), long: newAverage(o.Long / frame),
	}
}

// Analyse returns the parts for a trace, valid until the next call. They are zero where
// no live samples are near.
func (a *Absorber) Analyse(trace []float32) *Absorption {
	r := &a.result
	a.amplitudes, _ = a.gabor.Amplitudes(a.amplitudes, trace)
	frames := a.gabor.Frames(len(trace))
	for _, part := range []*[]float32{&r.Mean, &r.RMS, &r.Bandwidth, &a.product, &a.envelope, &a.live} {
		*part = dsp.Resize(*part, frames)
	}
	a.moments()
	a.markLive(trace)

	// The envelope counts against its own trend, so that gain does not move the averages.
	r.Trend = a.long.mean(r.Trend, a.envelope, a.live)
	for j, level := range r.Trend {
		if weight := a.live[j] * a.envelope[j]; weight > 1e-6*level && level > 0 {
			a.envelope[j] = weight / level
		} else {
			a.envelope[j] = 0
		}
	}
	r.Local = a.short.mean(r.Local, a.product, a.envelope)
	r.Trend = a.long.line(r.Trend, a.product, a.envelope)

	fmax := float32(a.gabor.Bands[absorbBands-1].Freq)
	for j, local := range r.Local {
		r.Mean[j], r.RMS[j], r.Bandwidth[j] = fmax*r.Mean[j], fmax*r.RMS[j], fmax*r.Bandwidth[j]
		r.Local[j], r.Trend[j] = fmax*fmax*local, fmax*fmax*r.Trend[j]
		if local == 0 {
			r.Trend[j] = 0
		}
	}
	return r
}

// moments applies eqs. 4 to 7, with frequencies as shares of the highest.
func (a *Absorber) moments() {
	var f [absorbBands]float32
	for k, b := range a.gabor.Bands {
		f[k] = float32(b.Freq / a.gabor.Bands[absorbBands-1].Freq)
	}
	r := &a.result
	for j := range a.product {
		var sum, first, second float32
		for k, x := range (*[absorbBands]float32)(a.amplitudes[j*absorbBands:]) {
			sum, first, second = sum+x, first+x*f[k], second+x*f[k]*f[k]
		}
		if sum > 0 {
			first, second = first/sum, second/sum
		}
		r.Mean[j], r.RMS[j], r.Bandwidth[j] = first, sqrt32(second), 2*sqrt32(max(second-first*first, 0))
		a.product[j], a.envelope[j] = r.RMS[j]*r.Bandwidth[j], sum
	}
}

func sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// markLive leaves out the frames in a mute and beside one, where the step is rich in
// all frequencies. The ends of the trace are such steps too.
func (a *Absorber) markLive(trace []float32) {
	clear(a.live)
	for from, to := range liveRuns(trace) {
		for j := (from + a.guard + a.Step - 1) / a.Step; j*a.Step < to-a.guard; j++ {
			a.live[j] = 1
		}
	}
}

// Anomaly returns AZ of eq. 9, which is negative where absorption is anomalous. If
// relative, it is a share of the trend, and otherwise in Hz^2.
func (p *Absorption) Anomaly(dst []float32, relative bool) []float32 {
	dst = dsp.Resize(dst, len(p.Local))
	for j, trend := range p.Trend {
		dst[j] = p.Local[j] - trend
		if relative && trend > 0 {
			dst[j] /= trend
		}
	}
	return dst
}
