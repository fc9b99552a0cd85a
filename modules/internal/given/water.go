package given

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/sutrace"
)

// Water is twater= and twaterkey=, the time above which nothing is absorbed.
type Water struct {
	time *flow.Param[float64]
	key  *flow.Param[sutrace.Word]
}

// DeclareWater declares both.
func DeclareWater(p *flow.Program) Water {
	w := Water{
		time: p.Float("twater", 0, "no attenuation above this time").Unit("s").Range(0, 1e4),
		key:  p.Word("twaterkey", "", "the header word that holds that time, in ms"),
	}
	p.Validate(func() error {
		_, err := strongest("twater= and twaterkey=", w.time, w.key)
		return err
	})
	return w
}

// At returns the time of the sea floor at a trace, in seconds.
func (w Water) At(t *sutrace.Trace) (float64, error) {
	if w.key.Source() <= w.time.Source() {
		return w.time.Value, nil
	}
	ms := t.Scaled(w.key.Value)
	if math.IsNaN(ms) || ms < 0 {
		return 0, fmt.Errorf("trace %d has %s=%g, which is no time of the sea floor in ms", t.Number, w.key.Value, ms)
	}
	return ms / 1e3, nil
}
