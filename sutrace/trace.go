package sutrace

import (
	"fmt"
	"math"
	"slices"
)

// A Trace is a header and its samples.
type Trace struct {
	Header
	Data   []float32
	T0, Dt float64 // time of the first sample, and sample interval, s; see SetSampling
	Number int     // position in its stream, from 1
	Start  int64   // offset of its first byte in its stream

	extension []byte // SEG-Y's additional trace headers
}

// Values of trid.
const (
	TridSeismic = 1
	TridDead    = 2
	TridDepth   = 130
)

// NewTrace returns a live trace of ns zeros, dt seconds apart.
func NewTrace(ns int, dt float64) *Trace {
	t := &Trace{}
	t.Set(Trid, TridSeismic)
	t.SetSampling(0, dt, ns)
	return t
}

// SetSampling changes the time of the first sample, the interval and the number of
// samples, with the header words of those that differ. Added samples are zero.
func (t *Trace) SetSampling(t0, dt float64, ns int) {
	if t0 != t.T0 {
		t.T0 = t0
		t.SetScaled(Delrt, t0*1e3)
	}
	if dt != t.Dt {
		t.Dt = dt
		t.setInterval(dt * 1e6)
	}
	if ns != len(t.Data) {
		kept := min(ns, len(t.Data))
		t.Data = append(t.Data[:kept], make([]float32, ns-kept)...)
		t.SetInt(Ns, ns)
	}
}

// setInterval stores an interval in microseconds. SU keeps one that does not fit dt in d1.
func (h *Header) setInterval(us float64) {
	if whole := math.Round(us); math.Abs(us-whole) < 1e-6*us {
		us = whole
	}
	h.interval = us
	h.Set(Dt, us)
	if !h.segy && h.Get(Dt) != us {
		h.Set(D1, us/1e6)
	}
}

// suInterval reads what setInterval stores.
func (h *Header) suInterval() float64 {
	word, d1 := h.Get(Dt), h.Get(D1)*1e6
	if d1 > 1e-7 && d1 < 1e7 && min(math.Round(d1), math.MaxUint16) == word && math.Abs(d1-word) > 1e-6*word {
		return d1
	}
	return word
}

// Dead reports whether the trace is marked dead or holds only zeros.
func (t *Trace) Dead() bool {
	return t.Int(Trid) == TridDead || !slices.ContainsFunc(t.Data, func(v float32) bool { return v != 0 })
}

// CopyFrom makes t a copy of src that shares no storage with it, reusing t's own.
func (t *Trace) CopyFrom(src *Trace) {
	data, extension := t.Data[:0], t.extension[:0]
	data, extension = append(data, src.Data...), append(extension, src.extension...)
	*t = *src
	t.Data, t.extension = data, extension
}

// Clone returns a copy that shares no storage with t.
func (t *Trace) Clone() *Trace {
	c := &Trace{}
	c.CopyFrom(t)
	return c
}

// notTimeSeries names the trid codes of SEG-Y (below 100) and SU whose samples are
// known not to be a real function of time.
var notTimeSeries = map[int]string{
	22: "time-velocity pairs", 23: "time-depth pairs", 24: "depth-velocity pairs", 25: "depth data",
	110: "a Fourier spectrum", 111: "a Fourier spectrum", 112: "a Fourier spectrum",
	113: "complex samples", 114: "an amplitude and phase spectrum", 115: "amplitude and phase pairs",
	116: "the real part of a spectrum", 117: "the imaginary part of a spectrum",
	118: "an amplitude spectrum", 119: "a phase spectrum", 121: "wavenumber-time data",
	122: "wavenumber-frequency data", 126: "a log amplitude spectrum", 127: "a cepstrum",
	TridDepth: "depth data", 201: "samples packed by supack1", 202: "samples packed by supack2",
}

// CheckTimeSeries returns an error that says why, if the trace is not a time series.
func (t *Trace) CheckTimeSeries() error {
	trid := t.Int(Trid)
	if what, ok := notTimeSeries[trid]; ok {
		return fmt.Errorf("trace %d holds %s (trid=%d), not a time series", t.Number, what, trid)
	}
	if t.Dt <= 0 {
		return fmt.Errorf("trace %d has no sample interval in its header; give dt= in seconds", t.Number)
	}
	return nil
}
