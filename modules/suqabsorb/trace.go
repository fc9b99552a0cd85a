package main

import (
	"math"

	"suq/flow"
	"suq/internal/attribute"
	"suq/internal/dsp"
	"suq/sutrace"
)

// Limits, in samples, on what parameters may ask for.
const (
	longestAverage = 1e6
	longestWavelet = 1e3 // the reciprocal of the band's width
	steepestDip    = 50
)

// A worker is one goroutine's tools, set up for the sampling of its latest trace.
type worker struct {
	*settings
	dt         float64
	options    attribute.AbsorbOptions
	absorber   *attribute.Absorber
	integrator attribute.Impedance
	scan       attribute.DipScan

	dipWork                   attribute.DipWork
	row                       []*attribute.Scannable
	neighbours                []attribute.Neighbour
	frames, samples, integral []float32
}

func (w *worker) setUp(dt float64) error {
	if dt == w.dt {
		return nil
	}
	o, scan := attribute.DefaultAbsorb(dt), attribute.NewDipScan(dt)
	for value, param := range map[*float64]*flow.Param[float64]{&o.FMin: w.fmin, &o.FMax: w.fmax, &o.Short: w.short, &o.Long: w.long} {
		if param.Given() {
			*value = param.Value
		}
	}
	if w.maxDip.Given() {
		scan.MaxDip = w.maxDip.Value / dt
	}
	switch {
	case o.FMax > 0.5/dt*(1+1e-9):
		return w.fmax.Errorf("is above the Nyquist frequency, %g Hz", 0.5/dt)
	case o.FMax-o.FMin < 1/(longestWavelet*dt):
		return flow.Usagef("fmax=%g must be at least %g Hz above fmin=%g", o.FMax, 1/(longestWavelet*dt), o.FMin)
	case o.Short >= o.Long || o.Short < dt:
		return flow.Usagef("short=%g must lie between the sample interval, %g s, and long=%g", o.Short, dt, o.Long)
	case o.Long > longestAverage*dt:
		return w.long.Errorf("is more than %g samples; times are in seconds", longestAverage)
	case scan.MaxDip > steepestDip:
		return w.maxDip.Errorf("is more than %d samples a trace; times are in seconds", steepestDip)
	}
	w.dt, w.options, w.scan = dt, o, scan
	w.absorber, w.integrator.LowCut = attribute.NewAbsorber(o, dt), o.FMin*dt
	return nil
}

// alone replaces a trace by an attribute that needs no other.
func (w *worker) alone(t *sutrace.Trace) error {
	if err := w.setUp(t.Dt); err != nil {
		return err
	}
	if w.out.Value != "impedance" {
		w.frames = w.analyse(w.frames, t)
		w.finish(t, w.frames)
		return nil
	}
	w.samples = w.integrator.Of(w.samples, t.Data)
	for i, z := range w.samples {
		t.Data[i] = float32(w.polarity.Value) * z
	}
	return nil
}

// analyse returns the chosen part in each frame, or NaN where there is no live sample near.
func (w *worker) analyse(dst []float32, t *sutrace.Trace) []float32 {
	parts := w.absorber.Analyse(t.Data)
	switch w.out.Value {
	case "local":
		dst = append(dst[:0], parts.Local...)
	case "trend":
		dst = append(dst[:0], parts.Trend...)
	case "mean":
		dst = append(dst[:0], parts.Mean...)
	case "rms":
		dst = append(dst[:0], parts.RMS...)
	case "bandwidth":
		dst = append(dst[:0], parts.Bandwidth...)
	default:
		dst = parts.Anomaly(dst, w.relative.Value || w.out.Value == "hybrid")
	}
	for j, local := range parts.Local {
		if local == 0 {
			dst[j] = float32(math.NaN())
		}
	}
	return dst
}

// finish replaces a trace by the attribute whose frames are given.
func (w *worker) finish(t *sutrace.Trace, frames []float32) {
	for j, x := range frames {
		if math.IsNaN(float64(x)) {
			frames[j] = 0
		}
	}
	w.samples = dsp.Resize(w.samples, len(t.Data))
	attribute.Expand(w.samples, frames, 0, w.absorber.Step, t.Data)
	if w.out.Value == "hybrid" {
		sign := float64(w.polarity.Value)
		if w.impedance.Value == "low" {
			sign = -sign
		}
		w.integral = w.integrator.Of(w.integral, t.Data)
		w.integrator.Hybrid(w.samples, w.integral, sign, w.options.Long/t.Dt)
	}
	copy(t.Data, w.samples)
}
