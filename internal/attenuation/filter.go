package attenuation

import (
	"fmt"
	"math"

	"suq/internal/dsp"
)

// MaxLoss is the largest t* that is undone, in sample intervals. Such a path leaves
// nothing above a thousandth of Nyquist.
const MaxLoss = 4096

// A Filter applies a bank's inverse filter, for one goroutine.
type Filter struct {
	bank     *Bank
	designer designer

	n, size   int
	planes    []float32
	origin    int // of the trace, in planes
	smoothers [len(spacing)]tapList

	out, other, tstar [chunk]float32
	recent            [1024]recentCell
}

// A recentCell spares a look into the bank, whose lock the cores would fight over.
type recentCell struct {
	key  cellKey
	list *tapList
}

// NewFilter returns a filter that draws on the bank.
func (b *Bank) NewFilter() *Filter { return &Filter{bank: b} }

// Apply sets each dst[i] to sample i of src, compensated for the loss tstar[i], in
// seconds. dst may be src. fmax is nil, or a cut-off in Hz for each sample.
func (f *Filter) Apply(dst, src []float32, dt float64, tstar, fmax []float32) error {
	f.Load(src)
	return f.Compensate(dst, dt, tstar, fmax)
}

// Load takes in a trace, for one call of Compensate or many.
func (f *Filter) Load(src []float32) {
	if len(src) != f.n || f.planes == nil {
		f.layOut(len(src))
	}
	copy(f.planes[f.origin:], src)
	for p := 1; p < len(spacing); p++ {
		plane := f.planes[f.origin+p*stride(f.size)-margin:][:dsp.RoundUp(f.n, chunk)+2*margin]
		convolve(plane, f.planes, f.origin-margin, &f.tstar, &f.smoothers[p])
	}
}

func (f *Filter) layOut(n int) {
	f.n, f.size = n, dsp.PowerOfTwo(max(n, 256))
	f.origin = reach(f.size) + margin
	f.planes = dsp.Resize(f.planes, f.origin+len(spacing)*stride(f.size))
	clear(f.planes)
	for p := 1; p < len(spacing); p++ {
		l, ratio := &f.smoothers[p], spacing[p]/spacing[p-1]
		l.counts[0], l.taps = 2*ratio-1, l.taps[:0]
		for k := 1 - ratio; k < ratio; k++ {
			l.taps = append(l.taps, offsetBits((p-1)*stride(f.size)+k*spacing[p-1]), 1-float32(max(k, -k))/float32(ratio))
		}
	}
}

// Compensate is Apply for the trace that was loaded. dst may be shorter than it.
func (f *Filter) Compensate(dst []float32, dt float64, tstar, fmax []float32) error {
	key := cellKey{dt: dt, fmax: f.bank.options.FMax, size: int32(f.size)}
	for at := 0; at < len(dst); {
		n := min(chunk, len(dst)-at)
		var err error
		switch {
		case fmax != nil:
			n, err = f.runCutOff(key, at, tstar[at:at+n], fmax[at:at+n])
			copy(dst[at:], f.out[:n])
		case n == chunk:
			n, err = f.run((*[chunk]float32)(dst[at:]), key, at, tstar[at:at+n])
		default:
			n, err = f.run(&f.out, key, at, tstar[at:at+n])
			copy(dst[at:], f.out[:n])
		}
		if err != nil {
			return err
		}
		at += n
	}
	return nil
}

// run compensates as many samples from at as one cell covers, and returns how many.
func (f *Filter) run(out *[chunk]float32, key cellKey, at int, tstar []float32) (int, error) {
	losses := &f.tstar
	if len(tstar) == chunk {
		losses = (*[chunk]float32)(tstar)
	} else {
		copy(losses[:], tstar)
	}
	perSample := 1 / key.dt
	for n := len(tstar); ; n = (n + 1) / 2 {
		low, high := span(tstar[:n])
		if low == 0 && high == 0 {
			return copy(out[:n], f.planes[f.origin+at:]), nil
		}
		from, to := float64(low)*perSample, float64(high)*perSample
		if !(from > -1e-3 && to <= MaxLoss) {
			return 0, fmt.Errorf("a loss (t*) of %.3g s is outside the limit of %d sample intervals; check Q, dt and delrt", high, MaxLoss)
		}
		// Deep filters change slowly, so that narrow cells would only be many. A lone
		// sample falls back on the narrowest cell, which always serves.
		least := min(from/16, max(0.5, from/64), 2)
		if n == 1 {
			least = 0
		}
		if !key.cover(from, to, least) {
			continue
		}
		if list := f.cell(&key); list != nil {
			convolve(out[:], f.planes, f.origin+at, losses, list)
			return n, nil
		}
	}
}

func (f *Filter) cell(key *cellKey) *tapList {
	slot := &f.recent[uint(int(key.step)*len(halfWidths)+int(key.level)+int(key.fmax*61))%uint(len(f.recent))]
	if slot.key == *key {
		return slot.list
	}
	list := f.bank.get(*key, &f.designer)
	if list == nil || len(list.taps) < 4096 { // a long one must be free to leave the bank
		*slot = recentCell{*key, list}
	}
	return list
}

// cutOffRatio separates the cut-offs that have filters. It is a third of the width
// of their taper, so that a blend of two is a taper too.
const cutOffRatio = 1.08

// runCutOff is run into f.out, under a cut-off that changes from sample to sample.
func (f *Filter) runCutOff(key cellKey, at int, tstar, fmax []float32) (int, error) {
	highest := 0.65 / key.dt // as good as none
	if key.fmax > 0 {
		highest = min(highest, key.fmax)
	}
	limited := func(i int) float64 { return min(max(float64(fmax[i]), 1e-3*highest), highest) }
	upper := highest * math.Pow(cutOffRatio, -math.Floor(math.Log(highest/limited(0))/math.Log(cutOffRatio)))
	lower := upper / cutOffRatio
	n := 1
	for n < len(fmax) && limited(n) <= upper && limited(n) >= lower {
		n++
	}
	key.fmax = upper
	n, err := f.run(&f.out, key, at, tstar[:n])
	if err != nil {
		return 0, err
	}
	key.fmax = lower
	n, err = f.run(&f.other, key, at, tstar[:n])
	for i := range n {
		f.out[i] += float32((upper-limited(i))/(upper-lower)) * (f.other[i] - f.out[i])
	}
	return n, err
}
