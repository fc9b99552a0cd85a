package estimate

import (
	"cmp"
	"sync"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
)

// userTaper is the share of a user's window that is tapered. It is light, since
// the window may hold one arrival anywhere, which a slope would reshape.
const userTaper = 0.3

// taper is that of window j, with unit energy. Under Hann's, sliding windows that
// overlap by half are all but independent.
func (s *survey) taper(j int) []float64 { return unitTaper(s.shape(j)) }

func (s *survey) shape(j int) taperShape {
	if s.Sliding {
		return taperShape{s.Windows[j].Samples(s.Dt), 1}
	}
	return taperShape{s.Windows[j].Samples(s.Dt), userTaper}
}

type taperShape struct {
	samples int
	share   float64
}

var unitTaper = remembered(func(shape taperShape) []float64 {
	taper := dsp.Tukey(shape.samples, shape.share)
	floats.Scale(1/floats.Norm(taper, 2), taper)
	return taper
})

// remembered wraps a function so that it runs about once for each argument.
// A run has only a few lengths of window, so nothing need be forgotten.
func remembered[K comparable, V any](compute func(K) V) func(K) V {
	var known sync.Map
	return func(key K) V {
		value, ok := known.Load(key)
		if !ok {
			value, _ = known.LoadOrStore(key, compute(key))
		}
		return value.(V)
	}
}

// taperSet is a set of tapers, and what their mean spectrum does to a power spectrum.
type taperSet struct {
	tapers [][]float64
	kernel []float64 // the part that smooths, from the middle bin outwards
	far    []float64 // the part that leaks, at every distance either way
}

type setShape struct {
	taperShape
	transform int
	nw        float64
}

// tapers are Slepian's for window j, or with nw = 0 the window's own.
func (s *survey) tapers(j int, nw float64) taperSet {
	return taperSets(setShape{s.shape(j), s.fft.Len(), nw})
}

func (s *survey) slepians(j int) taperSet { return s.tapers(j, cmp.Or(s.NW, DefaultNW)) }

var taperSets = remembered(func(shape setShape) taperSet {
	const negligible = 1e-4
	ends := unitTaper(shape.taperShape)
	set := taperSet{tapers: [][]float64{ends}}
	if shape.nw > 0 {
		// Slepian tapers stop short of zero, and would leak far more if their ends were not softened.
		set.tapers = dsp.Slepian(shape.samples, shape.nw, max(1, int(2*shape.nw)-1))
		for _, taper := range set.tapers {
			floats.Mul(taper, ends)
			floats.Scale(1/floats.Norm(taper, 2), taper)
		}
	}
	fft := dsp.NewFFT(shape.transform)
	whole, last := make([]float64, fft.Bins()), fft.Bins()-1
	for _, taper := range set.tapers {
		floats.AddScaled(whole, 1/float64(len(set.tapers)*fft.Len()), fft.Power(nil, taper))
	}
	set.far = make([]float64, 2*last+1)
	for d := last; whole[d] < negligible*whole[0]; d-- {
		set.far[last-d], set.far[last+d] = whole[d], whole[d]
		set.kernel = whole[:d]
	}
	if set.kernel == nil {
		set.kernel = whole
	}
	return set
})

// dropLeaky takes out of a window's band the bins whose power would come in good part from far
// stronger ones. That happens where noise lies more than about 60 dB below the peak.
func (set taperSet) dropLeaky(v *view) {
	const most, reach = 0.03, 3
	last := len(v.power) - 1
	for k, power := range dsp.RunningMean(nil, v.power, reach) {
		if v.usable[k] && floats.Dot(v.power, set.far[last-k:][:last+1]) > most*power {
			v.usable[k] = false
		}
	}
}
