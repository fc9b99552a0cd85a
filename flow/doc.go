// Package flow is what every program shares: parameters that are declared once,
// self-documentation, one-line errors, progress, and ordered parallel streaming in
// bounded memory.
//
// A program declares itself and its parameters, then hands [Program.Main] a function
// that does the work:
//
//	p := flow.New("suscale", "multiply every sample")
//	by := p.Float("by", 1, "the factor")
//	p.Main(func(job *flow.Job) error {
//		return job.Map(func(t *sutrace.Trace) error {
//			for i := range t.Data {
//				t.Data[i] *= float32(by.Value)
//			}
//			return nil
//		})
//	})
package flow
