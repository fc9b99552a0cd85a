package place

import (
	"fmt"

	"gonum.org/v1/gonum/blas/gonum"

	"suq/internal/dsp"
	"suq/sutrace"
)

// An Axis is N times, from T0, Dt seconds apart.
type Axis struct {
	T0, Dt float64
	N      int
}

// AxisOf returns the times of a trace's samples.
func AxisOf(t *sutrace.Trace) Axis { return Axis{t.T0, t.Dt, len(t.Data)} }

// Time returns the i-th time.
func (a Axis) Time(i int) float64 { return a.T0 + float64(i)*a.Dt }

// A Survey is a set of places, and the key that finds a trace among them.
type Survey struct {
	Key Key
	*Mesh
	// ByCDP, if set, returns the same places by cdp, for traces that lack coordinates.
	ByCDP func() *Mesh
}

// A Render fills dst with the function of time that is known at the i-th given point.
type Render func(dst []float32, i int, axis Axis) error

// cacheBytes holds the places under a long spread, or along two lines of a volume.
const cacheBytes = 2 << 20

// A Sampler interpolates functions of time between places, and averages those at
// one place. It serves one goroutine.
type Sampler struct {
	survey Survey
	render Render

	axis    Axis
	cache   []rendered
	weights Weights // of result
	result  []float32
	blend   []float32
	member  []float32

	judged, originIsFar bool
	byCDP               *Sampler
}

type rendered struct {
	node   int // from 1
	values []float32
}

// NewSampler returns a sampler of the functions that render draws.
func (s Survey) NewSampler(render Render) *Sampler { return &Sampler{survey: s, render: render} }

// Forget drops what was rendered, for when the functions change.
func (s *Sampler) Forget() {
	s.weights = Weights{}
	for i := range s.cache {
		s.cache[i].node = 0
	}
	if s.byCDP != nil {
		s.byCDP.Forget()
	}
}

// At returns the function at a trace's place. It is valid until the next call, and must not be changed.
func (s *Sampler) At(t *sutrace.Trace, axis Axis) ([]float32, error) {
	p := s.survey.Key.Of(t)
	if !p.Valid() {
		return nil, fmt.Errorf("trace %d has no value of %s", t.Number, s.survey.Key)
	}
	if p == (Point{}) {
		if !s.judged {
			s.judgeOrigin()
		}
		if s.byCDP != nil {
			return s.byCDP.At(t, axis)
		} else if s.originIsFar {
			return nil, fmt.Errorf("trace %d lacks the coordinates that place the others; set them, or give key=", t.Number)
		}
	}
	if axis != s.axis || s.cache == nil {
		s.axis, s.cache = axis, dsp.Resize(s.cache, min(len(s.survey.nodes), cacheBytes/(4*axis.N+4)+3))
		s.Forget()
	}
	w := s.survey.Weights(p)
	if w == s.weights {
		return s.result, nil
	}
	s.weights = Weights{}
	s.blend = dsp.Resize(s.blend, axis.N)
	clear(s.blend)
	for i, node := range w.Node[:w.N] {
		values, err := s.atNode(node)
		if err != nil {
			return nil, err
		}
		if s.result = values; w.N > 1 {
			s.result = addScaled(s.blend, w.Weight[i], values)
		}
	}
	s.weights = w
	return s.result, nil
}

// judgeOrigin decides, once, what becomes of traces whose coordinates are zero.
func (s *Sampler) judgeOrigin() {
	if s.judged = true; !s.survey.Key.unsetAtOrigin(s.survey.nodes) {
		return
	}
	if s.survey.ByCDP != nil && len(s.survey.ByCDP().nodes) == len(s.survey.nodes) {
		s.byCDP = Survey{Key: CDP, Mesh: s.survey.ByCDP()}.NewSampler(s.render)
	}
	s.originIsFar = !s.survey.Near(Point{}, 10)
}

func (s *Sampler) atNode(node int) ([]float32, error) {
	slot := &s.cache[node%len(s.cache)]
	if slot.node == node+1 {
		return slot.values, nil
	}
	slot.node, slot.values = 0, dsp.Resize(slot.values, s.axis.N)
	s.member = dsp.Resize(s.member, s.axis.N)
	clear(slot.values)
	members := s.survey.Members(node)
	for _, i := range members {
		if err := s.render(s.member, int(i), s.axis); err != nil {
			return nil, err
		}
		addScaled(slot.values, 1/float64(len(members)), s.member)
	}
	slot.node = node + 1
	return slot.values, nil
}

func addScaled(sum []float32, weight float64, x []float32) []float32 {
	gonum.Implementation{}.Saxpy(len(x), float32(weight), x, 1, sum, 1)
	return sum
}
