package arrival

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"suq/internal/dsp"
	"suq/internal/ray"
)

// spread is the live traces of a gather, nearest offset first.
type spread struct {
	traces  []Trace
	offsets []float64 // m, not negative
	signals []Analytic
}

// event is a reflection across a spread.
type event struct {
	times     []float64 // on each trace, s
	period    float64   // s
	semblance float64
	flatness  float64 // the semblance with no moveout; zero if the spread is too short to tell
}

// moveout returns the time of the reflection from the base of the layers on each trace.
func (s *spread) moveout(layers ray.Layers) []float64 {
	times := make([]float64, len(s.offsets))
	for j, x := range s.offsets {
		times[j] = layers.Time(layers.Slowness(x))
	}
	return times
}

// search finds the reflection near the base of the layers. It stretches their
// moveout, and shifts it by up to reach seconds, for the strongest stack.
func (s *spread) search(layers ray.Layers, reach float64) event {
	guide := s.moveout(layers)
	period := s.period(guide)
	e := s.scan(guide, layers.Time(0), period, reach)
	// Where the guide missed the event, its period was another's.
	if e.period < 0.7*period {
		e = s.scan(guide, layers.Time(0), e.period, reach)
	}
	return e
}

func (s *spread) scan(guide []float64, t0, period, reach float64) event {
	const (
		leastStretch, mostStretch = 0.6, 1.6 // of 1/v^2: velocities 25 % too low or high
		stepsInPeriod             = 6
		mostSteps                 = 300
		shiftPeriods              = 1.5
	)
	trial := func(stretch float64) []float64 {
		times := make([]float64, len(guide))
		for j, t := range guide {
			times[j] = math.Sqrt(t0*t0 + stretch*(t*t-t0*t0))
		}
		return times
	}
	shifts := int(min(shiftPeriods*period, reach) / s.traces[0].Dt)
	sweep := trial(mostStretch)[len(guide)-1] - trial(leastStretch)[len(guide)-1]
	steps := int(min(stepsInPeriod*sweep/period, mostSteps)) + 2
	var best event
	strongest := -1.0
	for _, stretch := range floats.Span(make([]float64, steps), leastStretch, mostStretch) {
		times := trial(stretch)
		if shift, power, semblance := s.stack(times, shifts); power > strongest {
			floats.AddConst(shift, times)
			best, strongest = event{times: times, semblance: semblance}, power
		}
	}
	best.period = s.period(best.times)
	if guide[len(guide)-1]-guide[0] > 2*period {
		_, _, best.flatness = s.stack(trial(0), shifts)
	}
	return best
}

// stack sums the traces along the times, shifted by up to so many samples, and returns
// the shift in seconds at which the sum is strongest, with its power and semblance.
func (s *spread) stack(times []float64, shifts int) (shift, power, semblance float64) {
	sums, energies := make([]complex128, 2*shifts+1), make([]float64, 2*shifts+1)
	for j, t := range s.traces {
		first := t.Index(times[j]) - shifts
		for i := range sums {
			z := s.signals[j].At(first + i)
			sums[i], energies[i] = sums[i]+z, energies[i]+dsp.Abs2(z)
		}
	}
	for i, sum := range sums {
		if p := dsp.Abs2(sum); p > power {
			shift, power, semblance = float64(i-shifts)*s.traces[0].Dt, p, p/energies[i]/float64(len(times))
		}
	}
	return shift, power, semblance
}

// period is the usual period of the strongest thing near the times, in seconds.
func (s *spread) period(times []float64) float64 {
	const reach = 0.04 // of the time
	var periods, powers []float64
	for j, t := range s.traces {
		at, signal := t.Index(times[j]), s.signals[j]
		for i := max(t.Index(times[j]*(1-reach)), 0); i < min(t.Index(times[j]*(1+reach)), len(signal)); i++ {
			if cmplx.Abs(signal.At(i)) > cmplx.Abs(signal.At(at)) {
				at = i
			}
		}
		if signal.At(at) != 0 {
			periods, powers = append(periods, signal.Period(at)), append(powers, dsp.Abs2(signal.At(at)))
		}
	}
	if periods == nil {
		return 2 * s.traces[0].Dt
	}
	stat.SortWeighted(periods, powers)
	return stat.Quantile(0.5, stat.Empirical, periods, powers) * s.traces[0].Dt
}

// follow picks an event on the traces where it is recorded and not muted, less those
// to skip. It returns nil if the event is not there.
func (s *spread) follow(e event, skip func(trace int) bool) []Arrival {
	const (
		chance     = 9   // semblance times fold that a search finds in noise
		enough     = 0.5 // semblance that counts however low the fold
		leastShare = 0.3 // of the traces that must show the event
	)
	if e.semblance < min(chance/float64(len(s.traces)), enough) {
		return nil
	}
	guide, open := slices.Clone(e.times), 0.0
	for j, time := range guide {
		if skip != nil && skip(j) || !s.traces[j].Recorded(time-e.period, time+e.period) {
			guide[j] = math.NaN()
		} else {
			open++
		}
	}
	var picks []Arrival
	for j, p := range Follow(s.traces, guide, e.period) {
		if p.Found() {
			picks = append(picks, Arrival{Trace: j, Time: p.Time, sign: p.Sign})
		}
	}
	if float64(len(picks)) < max(fewestPicks, leastShare*open) {
		return nil
	}
	return picks
}

// fitVelocity returns the velocity of the last layer that best explains the picks of
// its base, whatever their common delay. It stays within a factor of 1.5 of the given one.
func (s *spread) fitVelocity(layers ray.Layers, picks []Arrival) float64 {
	const factor, halvings, leastMoveout = 1.5, 14, 2 // the last in samples
	layers = slices.Clone(layers)
	last := &layers[len(layers)-1]
	given, moveout := last.Velocity, s.moveout(layers)
	if len(picks) < fewestPicks || moveout[picks[len(picks)-1].Trace]-moveout[picks[0].Trace] < leastMoveout*s.traces[0].Dt {
		return given
	}
	slow, fast := given/factor, given*factor
	model, late := make([]float64, len(picks)), make([]float64, len(picks))
	for range halvings {
		last.Velocity = math.Sqrt(slow * fast)
		for i, p := range picks {
			model[i] = layers.Time(layers.Slowness(s.offsets[p.Trace]))
			late[i] = p.Time - model[i]
		}
		if medianSlope(model, late) > 0 {
			fast = last.Velocity
		} else {
			slow = last.Velocity
		}
	}
	return math.Sqrt(slow * fast)
}
