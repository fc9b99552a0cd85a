package attribute

import (
	"math"

	"suq/internal/dsp"
)

// DipStep is the number of samples that share one value of dip and semblance.
const DipStep = 8

// Dips holds the dip of the beds down one trace, in one direction. Value j belongs
// to the DipStep samples from j DipStep on. The zero value is flat.
type Dips struct {
	Dip       []float32 // samples a trace, positive where beds deepen towards later traces
	Semblance []float32 // along that dip, from 0 to 1
}

// At returns the dip at a position counted in samples.
func (d Dips) At(sample float64) float64 { return between(d.Dip, dipPosition(sample)) }

// SemblanceAt returns the semblance at a position counted in samples.
func (d Dips) SemblanceAt(sample float64) float64 { return between(d.Semblance, dipPosition(sample)) }

func dipPosition(sample float64) float64 { return (sample - (DipStep-1)/2.0) / DipStep }

// between interpolates x linearly, and holds its end values beyond it.
func between(x []float32, position float64) float64 {
	i := int(position)
	switch {
	case len(x) == 0:
		return 0
	case position <= 0:
		return float64(x[0])
	case i >= len(x)-1:
		return float64(x[len(x)-1])
	}
	return float64(x[i]) + (position-float64(i))*float64(x[i+1]-x[i])
}

// Follow returns where the bed at the given sample of trace from meets trace to,
// in a row of adjacent traces. Across traces that have no dips the last one holds,
// so it is enough to scan every few traces.
func Follow(row []Dips, from, to int, sample float64) float64 {
	direction, dip := 1, 0.0
	if to < from {
		direction = -1
	}
	for i := from; i != to; i += direction {
		if row[i].Dip != nil {
			dip = row[i].At(sample)
		}
		next := dip
		if ahead := row[i+direction]; ahead.Dip != nil {
			next = ahead.At(sample + float64(direction)*dip)
		}
		sample += float64(direction) * (dip + next) / 2 // Heun's step, which follows a fold
	}
	return sample
}

// DipScan finds the dip of greatest semblance (Walls and Taner, step 3). It has no
// state, so goroutines may share it.
type DipScan struct {
	Reach  int     // traces on each side of the centre, at least 1
	MaxDip float64 // samples a trace
	Window float64 // samples
}

// NewDipScan returns the scan that suits stacks sampled every dt seconds: five
// traces, 80 ms, and dips up to 6 ms a trace. Beyond seismic sampling it keeps to
// the same numbers of samples as at 1 or 4 ms.
func NewDipScan(dt float64) DipScan {
	dt /= Timescale(dt)
	return DipScan{Reach: 2, MaxDip: 0.006 / dt, Window: 0.08 / dt}
}

// Scannable is a trace made ready for a DipScan. It is only read afterwards, so
// one serves every scan in which the trace takes part.
type Scannable struct {
	ns     int
	halves [2][]float32 // at whole samples and half a sample later, with margins of zeros
}

// halfSample interpolates midway between samples: a tapered sinc.
var halfSample = []float32{-0.0106, 0.0497, -0.1537, 0.6146, 0.6146, -0.1537, 0.0497, -0.0106}

// trials is the number of trial dips on each side of zero. From one to the next the
// outermost trace moves by a sample.
func (s DipScan) trials() int { return int(math.Ceil(s.MaxDip * float64(s.Reach))) }

// blocks is even, as the kernel needs.
func blocks(ns int) int { return dsp.RoundUp(ns, 2*DipStep) / DipStep }

// Prepare balances a trace and resamples it for Scan. A trace of zeros gives nil.
func (s DipScan) Prepare(data []float32) *Scannable {
	lead := len(halfSample)/2 - 1
	n := blocks(len(data))*DipStep + 2*s.trials()
	both := make([]float32, 2*n+len(halfSample))
	before := lead + s.trials()
	whole, peak := normalised(both[n:], data, before, n+len(halfSample)-before-len(data))
	if peak == 0 {
		return nil
	}
	mix(both[:n], whole, 1, halfSample)
	return &Scannable{len(data), [2][]float32{whole[lead:], both[:n]}}
}

// DipWork is the work space of one goroutine's scans.
type DipWork struct {
	rows                [][]float32
	taper, power, score []float32
}

// Scan returns the dips at row[centre]. The row holds adjacent traces along one
// direction, with nil for any that is dead or missing; a volume takes two scans.
// Traces of another length are left out. With no neighbour, the dips are flat and
// have no semblance.
func (s DipScan) Scan(w *DipWork, row []*Scannable, centre int) Dips {
	if row[centre] == nil {
		return Dips{}
	}
	n, trials := blocks(row[centre].ns), s.trials()
	w.setTaper(s.Window)
	margin := len(w.taper) - 1
	w.power = dsp.Resize(w.power, 2*(n+margin))
	w.score = dsp.Resize(w.score, (2*trials+1)*2*n)
	clear(w.power)
	for trial := range 2*trials + 1 {
		s.align(w, row, centre, trial-trials)
		if len(w.rows) < 2 {
			return Dips{}
		}
		stackPower(w.power[margin:][:2*n], w.rows)
		mix(w.score[trial*2*n:][:2*n], w.power, 2, w.taper)
	}
	return s.pick(w.score, n, len(w.rows))
}

func (w *DipWork) setTaper(window float64) {
	if n := 2*int(math.Round(0.75*window/DipStep)) + 1; len(w.taper) != n {
		w.taper = dsp.Convert(w.taper, dsp.Hann(n)) // as much data as a boxcar of two thirds its length
	}
}

// align shifts the traces, to the nearest half sample, so that a trial dip is flat.
func (s DipScan) align(w *DipWork, row []*Scannable, centre, trial int) {
	w.rows = w.rows[:0]
	for i := max(0, centre-s.Reach); i <= min(len(row)-1, centre+s.Reach); i++ {
		if t := row[i]; t != nil && t.ns == row[centre].ns {
			half := 2*s.trials() + int(math.Round(float64(2*trial*(i-centre))/float64(s.Reach)))
			w.rows = append(w.rows, t.halves[half%2][half/2:][:blocks(t.ns)*DipStep])
		}
	}
}

// pick takes each block's best trial, and refines it by a parabola. The score
// holds, for each trial and block, the two energies of stackPower.
func (s DipScan) pick(score []float32, n, fold int) Dips {
	const tiny = 1e-30 // keeps a mute from dividing by zero
	trials, both := s.trials(), make([]float32, 2*n)
	d := Dips{both[:n:n], both[n:]}
	semblance := func(trial, j int) float32 {
		at := 2 * (trial*n + j)
		return score[at] / (score[at+1] + tiny)
	}
	for j := range n {
		// Without a branch: the bits of the semblance, with the trial in the lowest.
		var top uint64
		for trial := range 2*trials + 1 {
			top = max(top, uint64(math.Float32bits(semblance(trial, j)))<<32|uint64(trial))
		}
		best, peak := int(uint32(top)), math.Float32frombits(uint32(top>>32))
		if flat := semblance(trials, j); peak <= flat*(1+1e-5) {
			best, peak = trials, flat
		}
		shift := float32(0)
		if best > 0 && best < 2*trials {
			left, right := semblance(best-1, j), semblance(best+1, j)
			if curve := 2*peak - left - right; curve > 1e-4*peak {
				shift = (right - left) / (2 * curve)
				peak += shift * (right - left) / 4
			}
		}
		d.Dip[j] = (float32(best-trials) + shift) / float32(s.Reach)
		d.Semblance[j] = min(peak/float32(fold), 1)
	}
	return d
}
