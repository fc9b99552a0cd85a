package given

import (
	"math"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/qfield"
	"suq/internal/table"
	"suq/sutrace"
)

// Table is table=, the file that gets estimates as CSV.
type Table struct{ *flow.Param[string] }

// DeclareTable declares table=.
func DeclareTable(p *flow.Program) Table {
	return Table{p.OutFile("table", "the estimates with their uncertainty, as CSV; - writes it to stdout in place of traces")}
}

// Estimates writes estimates as Q traces on stdout, and as a table.
type Estimates struct {
	Columns place.Columns

	traces *sutrace.Writer
	table  *table.Writer
	trace  sutrace.Trace
}

// Open starts the outputs. like is the input's format and data its first traces; both
// are zero for a program with no input. extra names the program's own columns.
func (t Table) Open(job *flow.Job, like sutrace.Format, data []sutrace.Trace, extra ...string) (e *Estimates, err error) {
	if e, err = t.OpenAlone(job, data, extra...); err == nil && t.Value != "-" {
		e.traces, err = job.Output(like.Derived())
	}
	return e, err
}

// OpenAlone is Open for a program that has other traces than Q traces to write.
func (t Table) OpenAlone(job *flow.Job, data []sutrace.Trace, extra ...string) (*Estimates, error) {
	e := &Estimates{Columns: place.NewColumns(data)}
	if t.Given() {
		out, err := job.Create(t.Value)
		if err != nil {
			return nil, err
		}
		if e.table, err = table.NewWriter(out, extra...); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// Write writes the rows of one place, shallow first, with T1 and T2 in two-way time.
// The Q trace takes the header and sampling of the trace at, lengthened to reach the
// last row. Rows get their place from at if they have none, and QEff from the Q trace.
func (e *Estimates) Write(at *sutrace.Trace, rows []table.Row) error {
	q, ns := &e.trace, len(at.Data)
	for i := range rows {
		r := &rows[i]
		if reach := math.Ceil((r.T2-at.T0)/at.Dt - 1e-3); reach > float64(ns) {
			ns = max(ns, int(min(reach+1, math.MaxUint16)))
		}
		if math.IsNaN(r.Trace) && math.IsNaN(r.CDP) && math.IsNaN(r.X) && at.Number > 0 {
			r.Place = e.Columns.Of(at)
		}
	}
	q.CopyFrom(at)
	q.SetSampling(q.T0, q.Dt, ns)
	MarkQ(&q.Header, false)
	place.Stamp(q)
	qfield.Paint(q.Data, q.T0, q.Dt, rows)
	if e.table != nil {
		profile, err := QProfile(q)
		if err != nil {
			return err
		}
		qfield.SetEffective(rows, profile)
		if err := e.table.Write(rows...); err != nil {
			return err
		}
	}
	if e.traces == nil {
		return nil
	}
	return e.traces.Write(q)
}
