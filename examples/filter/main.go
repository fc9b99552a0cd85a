// Sutpow is a whole filter: it multiplies each sample by a power of its time.
package main

import (
	"math"

	"suq/flow"
	"suq/sutrace"
)

func main() {
	p := flow.New("sutpow", "multiply each sample by a power of its time")
	power := p.Float("power", 1, "the exponent").Range(0, 4)
	p.Cut = func() flow.Cut { return flow.Cut{By: "trace", Keeps: true} }
	p.Main(func(job *flow.Job) error {
		return job.Map(func(t *sutrace.Trace) error {
			for i := range t.Data {
				t.Data[i] *= float32(math.Pow(max(t.T0+float64(i)*t.Dt, 0), power.Value))
			}
			return nil
		})
	})
}
