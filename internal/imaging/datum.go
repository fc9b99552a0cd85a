package imaging

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"suq/internal/dsp"
	"suq/internal/ray"
)

// MaxDatumTraces is the largest gather worth giving a [Datum], whose cost grows as the square of the fold.
const MaxDatumTraces = 4000

// Datum moves gathers down through flat layers with the Kirchhoff operator of
// Oliveira and others, "Joining quality factor estimation and redatuming operator
// to improve seismic resolution", eq. 22, after Berryhill, "Wave equation datuming
// before stack".
type Datum struct {
	// Layers lie above the new datum. Two-way times move sources and receivers
	// together; one-way times move the receivers alone.
	Layers ray.Layers
	// Mirror uses each trace at the opposite offset too, as reciprocity allows.
	Mirror bool
	// Antialias drops the frequencies at which the traces lie too far apart for
	// the operator's slope.
	Antialias bool
	// Advance moves the result earlier by so many more seconds.
	Advance float64
	// Farthest, if not zero, is the offset beyond which no result is wanted.
	Farthest float64
}

const (
	// The operator fades between these sines of the ray's angle in the fastest layer.
	steepSine, lastSine = 0.94, 0.995
	// With Antialias it fades between these cycles from one trace to the next: events
	// that are not aliased pass whole, and a full cycle would alias flat ones.
	aliasStart, aliasEnd = 0.5, 0.85
	// edgeShare of the spread at each end is tapered, or the ends would diffract.
	edgeShare = 0.06
	// fewestStations is the least number of offsets that a sum can be made of.
	fewestStations = 3
)

// station is the input at one offset.
type station struct {
	offset   float64
	width    float64 // the length of the spread that it stands for, m
	taper    float64
	traces   []int
	spectrum []complex128
}

// Apply returns the gather at the new datum, on the same offsets and time axis.
// A nil trace is dead, and stays nil. A gather with too few offsets for a sum is
// only shifted by the vertical time.
func (d Datum) Apply(traces [][]float32, offsets []float64, dt float64) [][]float32 {
	ns := 0
	for _, trace := range traces {
		ns = max(ns, len(trace))
	}
	stations := d.stations(traces, offsets)
	if len(stations) < fewestStations || d.Layers.Time(0) < dt {
		return shifted(traces, (d.Layers.Time(0)+d.Advance)/dt)
	}
	spread := stations[len(stations)-1].offset - stations[0].offset
	longest := min(d.Layers.Time(d.Layers.Slowness(spread)), float64(ns)*dt)
	fft := dsp.NewFFT(dsp.FastLen(ns + int((longest+d.Advance)/dt) + 1))
	var samples []float64
	for i := range stations {
		s := &stations[i]
		samples = dsp.Resize(samples, ns)
		clear(samples)
		for _, j := range s.traces {
			for k, v := range traces[j] {
				samples[k] += float64(v) / float64(len(s.traces))
			}
		}
		s.spectrum = fft.Forward(nil, samples)
	}

	op := newDatumOperator(d, fft.Bins(), 1/(float64(fft.Len())*dt), longest)
	out := make([][]float32, len(traces))
	sum := make([]complex128, fft.Bins())
	for j, trace := range traces {
		if trace == nil || d.Farthest > 0 && math.Abs(offsets[j]) > d.Farthest {
			continue
		}
		clear(sum)
		for i := range stations {
			op.add(sum, &stations[i], offsets[j])
		}
		samples = fft.Inverse(samples, sum)
		out[j] = dsp.Convert[float32](nil, samples[:len(trace)])
	}
	return out
}

// stations sorts the live traces by offset, and gives each offset its share of the spread.
func (d Datum) stations(traces [][]float32, offsets []float64) []station {
	at := map[float64][]int{}
	for j, trace := range traces {
		if trace == nil {
			continue
		}
		at[offsets[j]] = append(at[offsets[j]], j)
		if d.Mirror && offsets[j] != 0 {
			at[-offsets[j]] = append(at[-offsets[j]], j)
		}
	}
	stations := make([]station, 0, len(at))
	for offset, members := range at {
		stations = append(stations, station{offset: offset, traces: members})
	}
	slices.SortFunc(stations, func(a, b station) int { return cmp.Compare(a.offset, b.offset) })
	last := len(stations) - 1
	for i := range stations {
		s := &stations[i]
		s.width = (stations[min(i+1, last)].offset - stations[max(i-1, 0)].offset) / 2
		inside := min(s.offset-stations[0].offset, stations[last].offset-s.offset) + s.width
		s.taper = 1 - fade(inside, 0, edgeShare*(stations[last].offset-stations[0].offset))
	}
	return stations
}

// fade falls smoothly from 1 at x = from to 0 at x = to.
func fade(x, from, to float64) float64 {
	u := min(max((x-from)/(to-from), 0), 1)
	return 1 - u*u*(3-2*u)
}

func shifted(traces [][]float32, samples float64) [][]float32 {
	out := make([][]float32, len(traces))
	for j, trace := range traces {
		out[j] = slices.Clone(trace)
		for i := range trace {
			out[j][i] = float32(dsp.Interpolate(trace, float64(i)+samples))
		}
	}
	return out
}

// datumOperator is a Datum on one frequency axis.
type datumOperator struct {
	Datum
	df      float64
	rootF   []float64 // the half derivative's amplitude
	fastest float64
	longest float64 // the largest advance that can reach the output, s
}

func newDatumOperator(d Datum, bins int, df, longest float64) *datumOperator {
	op := &datumOperator{Datum: d, df: df, rootF: make([]float64, bins), longest: longest}
	for k := range op.rootF {
		op.rootF[k] = math.Sqrt(float64(k) * df)
	}
	for _, l := range d.Layers {
		op.fastest = max(op.fastest, l.Velocity)
	}
	return op
}

// add sums one station into the output at offset. For the travel time T(x) through
// the layers the kernel is sqrt(f d²T/dx²) exp(2 pi i f T - i pi/4), which in one
// layer is eq. 22: cos(angle) sqrt(omega / (2 pi v r)) exp(i omega r / v - i pi/4).
func (op *datumOperator) add(sum []complex128, s *station, offset float64) {
	p := op.Layers.Slowness(s.offset - offset)
	advance := op.Layers.Time(p)
	taper := s.taper * fade(p*op.fastest, steepSine, lastSine)
	if taper == 0 || advance > op.longest {
		return
	}
	weight := s.width * math.Sqrt(op.Layers.Curvature(p))
	cycles := 0.0 // from this station to the next, for each bin
	if op.Antialias {
		cycles = op.df * p * s.width
	}
	phase := cmplx.Rect(taper, -math.Pi/4)
	turn := cmplx.Rect(1, 2*math.Pi*op.df*(advance+op.Advance))
	for k, value := range s.spectrum {
		// Where one station spans the whole Fresnel zone, it counts once and no more.
		gain := weight * op.rootF[k]
		if gain > 1 {
			gain = 1
		}
		if c := cycles * float64(k); c > aliasStart {
			if c >= aliasEnd {
				return
			}
			gain *= fade(c, aliasStart, aliasEnd)
		}
		v := value * phase
		sum[k] += complex(gain*real(v), gain*imag(v))
		phase *= turn
	}
}
