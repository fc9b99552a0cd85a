package drift

import (
	"math"

	"suq/internal/welllog"
)

// Dispersion is the pair of frequencies between which drift is measured.
type Dispersion struct {
	FLog, FSeis float64 // of the sonic and of the check shots, Hz
}

// Drift is the delay, in seconds, of a wave that takes tlog seconds at FLog (eq. 2).
func (d Dispersion) Drift(tlog, invQ float64) float64 {
	return tlog * invQ * math.Log(d.FLog/d.FSeis) / math.Pi
}

// InvQ is the 1/Q that explains a drift (eq. 3). Both times are one-way.
func (d Dispersion) InvQ(tlog, drift float64) float64 { return drift / d.Drift(tlog, 1) }

// QsOverQp is Udias's relation (eq. 4), which holds where compression alone loses nothing.
func QsOverQp(vsOverVp float64) float64 { return 4.0 / 3 * vsOverVp * vsOverVp }

// A Layer is a range of depth and what is known of its Q.
type Layer struct {
	welllog.Span
	InvQ, SD float64 // NaN where there is no estimate
	Sonic    float64 // the one-way sonic time on which the estimate rests, s; zero if none
	Drift    float64 // fitted over that time, s
}

// Layers returns the layers with the given tops, of which the last ends at base.
func Layers(tops []float64, base float64) []Layer {
	layers := make([]Layer, len(tops))
	for i, top := range tops {
		layers[i] = Layer{Span: welllog.Span{Top: top, Base: base}, InvQ: math.NaN(), SD: math.NaN()}
		if i+1 < len(tops) {
			layers[i].Base = tops[i+1]
		}
	}
	return layers
}

// Longest returns the longest part of a span in which the sonic has no gap, and its stretch.
func Longest(w *welllog.Well, s welllog.Span) (part, stretch welllog.Span) {
	for _, other := range w.Stretches {
		if both := s.Overlap(other); w.SonicTime(both) > w.SonicTime(part) {
			part, stretch = both, other
		}
	}
	return part, stretch
}
