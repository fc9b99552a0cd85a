package imaging

import (
	"math"
	"math/cmplx"

	"suq/internal/attenuation"
	"suq/internal/dsp"
)

// A preparer fills banks. It keeps what serves traces of one sampling.
type preparer struct {
	dt       float64
	fft      *dsp.FFT
	shaping  []complex128
	spectrum []complex128
	series   []float64

	inverse             *attenuation.Filter
	shaped, tstar, rows []float32
	phases              [oversampling][]float32
}

func (w *preparer) fill(b *bank, m *Migrator) {
	b.peak = w.shape(b, m)
	w.inverse.Load(w.shaped)

	// Rows lie between zeros, which the oversampling filter reads.
	ns := len(b.data)
	width := dsp.RoundUp(ns, filterBlock) + 2*dsp.SincReach
	w.rows = dsp.Resize(w.rows, width*len(b.invQ))
	clear(w.rows)
	var largest float32
	for j, invQ := range b.invQ {
		row := w.rows[j*width+dsp.SincReach-1:][:ns]
		onset := m.image.T0
		if !b.apart {
			onset = m.onsets[b.firstRung+j]
		}
		w.compensate(row, b, invQ, onset)
		largest = max(largest, dsp.MaxAbs(row))
	}
	// The longest triangle over the largest sample must fit in 31 bits. Between
	// samples, a row can be up to twice as large.
	const headroom = 2.1
	b.unit = math.MaxInt32 / headroom / float64(b.longestLag*b.longestLag) / float64(largest)
	if largest == 0 {
		b.unit = 1
	}

	b.sums = dsp.Resize(b.sums, 2*b.pairs()*b.stride())
	for j := range b.invQ {
		w.oversample(w.rows[j*width:][:width], float32(b.unit), m.kernels)
		first, second := b.slots(j)
		w.sumTwice(first, second, ns, b.margin)
	}
}

// compensate puts in row the shaped trace after inverse Q filtering for one constant
// Q: Wang's eq. 7, stabilised. Samples that no reading from the onset on can touch are
// left as they are, which is quicker.
func (w *preparer) compensate(row []float32, b *bank, invQ, onset float64) {
	w.tstar = dsp.Resize(w.tstar, len(row))
	first, step := float32(b.t0*invQ), float32(b.dt*invQ)
	most := float32((attenuation.MaxLoss - 1) * b.dt) // past this, no signal is left to restore
	for i := range w.tstar {
		w.tstar[i] = first + step*float32(i)
	}
	touched := max(onset-float64(b.margin)*b.tick-dsp.SincReach*b.dt, 0)
	clear(w.tstar[:int(min(max(math.Ceil((touched-b.t0)/b.dt), 0), float64(len(row))))])
	for i := len(row) - 1; i >= 0 && w.tstar[i] > most; i-- {
		w.tstar[i] = most
	}
	var fmax []float32
	if len(b.fmax) > 0 {
		fmax = b.fmax
	}
	_ = w.inverse.Compensate(row, b.dt, w.tstar, fmax) // fails only for a loss out of range
}

// shape puts in w.shaped the trace's time derivative (half of it in 2-D), which
// summing along a curve undoes. It is divided by the trace's peak, which is returned.
func (w *preparer) shape(b *bank, m *Migrator) (peak float32) {
	const leastPadding = 128 // samples between the trace's end and the wrap of its start
	if n := dsp.PowerOfTwo(len(b.data) + leastPadding); w.fft == nil || w.fft.Len() != n || w.dt != b.dt {
		w.fft, w.dt = dsp.NewFFT(n), b.dt
		w.shaping = shapingFilter(n, b.dt/m.image.Dt, m.options.Survey.ThreeD)
	}
	peak = dsp.MaxAbs(b.data)
	w.series = dsp.Convert(w.series, b.data)
	w.spectrum = w.fft.Forward(w.spectrum, w.series)
	for k, factor := range w.shaping {
		w.spectrum[k] *= factor * complex(1/float64(peak), 0)
	}
	w.series = w.fft.Inverse(w.series, w.spectrum)
	w.shaped = dsp.Convert(w.shaped, w.series[:len(b.data)])
	return peak
}

// shapingFilter is -i omega of Wang's eq. 9, or its square root in 2-D, with omega in
// radians a fine sample. It also makes up for the mean loss of linear interpolation,
// and fades out towards the Nyquist frequency of the trace or the image, whose ratio
// is given.
func shapingFilter(n int, nyquistRatio float64, threeD bool) []complex128 {
	const fadeFrom = 0.8 // of Nyquist
	order, highest := 0.5, min(nyquistRatio, 1)
	if threeD {
		order = 1
	}
	filter := make([]complex128, n/2+1)
	for k := 1; k < len(filter); k++ {
		share := 2 * float64(k) / float64(n)
		omega := math.Pi * share / oversampling
		kept := math.Pow(math.Sin(omega/2)/(omega/2), 2)
		filter[k] = cmplx.Rect(math.Pow(omega, order)*fade(share, fadeFrom*highest, highest)/kept, -order*math.Pi/2)
	}
	return filter
}

// phaseTaps interpolates each fine sample within a coarse one.
var phaseTaps = func() (taps [oversampling][2 * dsp.SincReach]float32) {
	for phase := range taps {
		for k := range taps[phase] {
			taps[phase][k] = float32(dsp.Interpolate([]float64{1}, float64(dsp.SincReach-1-k)+float64(phase)/oversampling))
		}
	}
	return taps
}()

// oversample puts a padded row, times scale, in w.phases.
func (w *preparer) oversample(row []float32, scale float32, k kernels) {
	for phase, taps := range &phaseTaps {
		for i := range taps {
			taps[i] *= scale
		}
		w.phases[phase] = dsp.Resize(w.phases[phase], len(row)-2*dsp.SincReach)
		k.filter(w.phases[phase], row, taps[:])
	}
}

// sumTwice writes the double sum of w.phases, between margins of zeros, to every
// other place of first and of second.
func (w *preparer) sumTwice(first, second []int32, ns, margin int) {
	for i := range margin {
		first[2*i], second[2*i] = 0, 0
	}
	first, second = first[2*margin:], second[2*margin:]
	var once, twice int32
	p0, p1, p2, p3 := w.phases[0][:ns], w.phases[1][:ns], w.phases[2][:ns], w.phases[3][:ns]
	for i := range p0 {
		a, b := (*[2 * oversampling]int32)(first[2*oversampling*i:]), (*[2 * oversampling]int32)(second[2*oversampling*i:])
		put := func(phase int, v float32) {
			a[2*phase], b[2*phase] = twice, twice
			once += int32(v)
			twice += once
		}
		put(0, p0[i])
		put(1, p1[i])
		put(2, p2[i])
		put(3, p3[i])
	}
	first, second = first[2*oversampling*ns:], second[2*oversampling*ns:]
	for i := range margin {
		first[2*i], second[2*i] = twice, twice
		twice += once
	}
}
