package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"suq/flow"
	"suq/internal/dsp"
	"suq/internal/qfield"
	"suq/internal/qmodel"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// A batch is a block of the grid, and the Q traces made from it.
type batch struct {
	sutrace.Block
	out    []sutrace.Trace
	blanks int
}

func (c *parameters) write(job *flow.Job, m *model, g *grid) error {
	if err := c.settleDepths(g); err != nil {
		return err
	}
	put, err := c.openOutput(job, g.Format())
	if err != nil {
		return err
	}
	worker := func() func(*batch) error {
		return (&painter{parameters: c, model: m, grid: g, velocityAt: g.newVelocity()}).paintAll
	}
	traces, blanks := 0, 0
	err = flow.Ordered(job.Threads, func(b *batch) error { return g.ReadBlock(&b.Block) }, worker, func(b *batch) error {
		traces, blanks = traces+len(b.Traces), blanks+b.blanks
		for i := range b.Traces {
			if err := put(&b.out[i]); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil && blanks > 0 {
		job.Warnf("%d of the %d traces of %s are dead or zero, so their Q traces are zero", blanks, traces, g.Name)
	}
	return err
}

// settleDepths looks at the first live trace of the grid, which gives nz its default.
func (c *parameters) settleDepths(g *grid) error {
	t, err := g.Next()
	for err == nil && g.blank(t) {
		t, err = g.Next()
	}
	if errors.Is(err, io.EOF) {
		return g.allBlank()
	} else if err != nil {
		return err
	}
	if c.domain.Value == "depth" && !c.nz.Given() {
		velocity, err := g.newVelocity()(t)
		if err != nil {
			return err
		}
		nz := max(math.Ceil(velocity.Depth()/c.depthStep()), 1)
		if nz > math.MaxInt16 {
			return flow.Usagef("the velocities reach %.0f m, which takes %.0f samples of %g m; raise dz=, or give nz=", velocity.Depth(), nz, c.depthStep())
		}
		c.nz.Value = int(nz)
	}
	return g.Rewind()
}

// openOutput returns the function that writes a trace. Bare floats are in this
// machine's byte order unless endian= says otherwise, as SU's programs read them.
func (c *parameters) openOutput(job *flow.Job, like sutrace.Format) (func(*sutrace.Trace) error, error) {
	if c.format.Value != "raw" {
		w, err := job.Output(like)
		if err != nil {
			return nil, err
		}
		return w.Write, nil
	}
	if _, err := job.BinaryStdout(); err != nil {
		return nil, err
	}
	var order binary.AppendByteOrder = binary.BigEndian
	if job.OutputFormat(sutrace.Format{Order: sutrace.NativeOrder()}).Order == sutrace.LittleEndian {
		order = binary.LittleEndian
	}
	out, err := job.Create("-")
	var bytes []byte
	return func(t *sutrace.Trace) error {
		if len(bytes) == 0 {
			job.Logf("each trace is %d bare floats", len(t.Data))
		} else if len(bytes) != 4*len(t.Data) {
			return fmt.Errorf("trace %d differs in length from the first, which format=raw cannot show", t.Number)
		}
		bytes = bytes[:0]
		for _, q := range t.Data {
			bytes = order.AppendUint32(bytes, math.Float32bits(q))
		}
		_, err := out.Write(bytes)
		return err
	}, err
}

// A painter makes Q traces, on one goroutine.
type painter struct {
	*parameters
	model         *model
	grid          *grid
	velocityAt    func(*sutrace.Trace) (qmodel.Column, error)
	invQ, scratch []float64
}

func (p *painter) paintAll(b *batch) error {
	if err := b.Decode(); err != nil {
		return fmt.Errorf("%s: %w", p.grid.Name, err)
	}
	b.blanks = 0
	b.out = append(b.out, make([]sutrace.Trace, max(len(b.Traces)-len(b.out), 0))...)
	for i := range b.Traces {
		t, q := &b.Traces[i], &b.out[i]
		q.CopyFrom(t)
		given.MarkQ(&q.Header, p.outType.Value == "effective")
		if p.domain.Value == "depth" {
			markDepth(q, p.dz.Value, p.nz.Value)
		}
		if p.grid.blank(t) {
			clear(q.Data)
			b.blanks++
		} else if err := p.paint(q.Data, t); err != nil {
			return err
		}
	}
	return nil
}

// depthStep is dz in metres. Headers keep it in the user's unit.
func (c *parameters) depthStep() float64 { return c.dz.Value * c.velocities.Units.Metres() }

// markDepth gives dz both as SU does, in d1, and as SEG-Y does, in dt in millimetres.
func markDepth(q *sutrace.Trace, dz float64, nz int) {
	q.SetSampling(0, dz/1e3, nz)
	q.SetInt(sutrace.Trid, sutrace.TridDepth)
	if q.Kind() != sutrace.SEGY {
		q.Set(sutrace.D1, dz)
		q.Set(sutrace.F1, 0)
	}
}

func (p *painter) paint(q []float32, t *sutrace.Trace) error {
	at, err := p.grid.placeOf(t, p.model.survey.Key)
	if err != nil {
		return err
	}
	velocity, err := p.velocityAt(t)
	if err != nil {
		return err
	}
	p.invQ = dsp.Resize(p.invQ, len(t.Data))
	p.model.invQ(p.invQ, at, velocity, func(x []float64) {
		if reach := int(min(p.tsmooth.Value/2/t.Dt, float64(len(x)))); reach > 0 {
			p.scratch = qmodel.Soften(p.scratch, x, reach)
			copy(x, p.scratch)
		}
	})
	water, err := p.water.At(t)
	if err != nil {
		return fmt.Errorf("%s: %w", p.grid.Name, err)
	}
	above := p.invQ[0]
	if t.T0 > 0 {
		above *= max(1-water/t.T0, 0)
	}
	if water > 0 {
		clear(p.invQ[:int(min(max(math.Round((water-t.T0)/t.Dt), 0), float64(len(p.invQ))))])
	}
	if p.outType.Value == "effective" {
		qmodel.Effective(p.invQ, t.T0, t.Dt, above)
	}
	invQ := p.invQ
	if p.domain.Value == "depth" {
		p.scratch = dsp.Resize(p.scratch, len(q))
		qmodel.ToDepth(p.scratch, invQ, velocity, p.depthStep())
		invQ = p.scratch
	}
	for i, loss := range invQ {
		q[i] = qfield.ToQ(loss)
	}
	return nil
}
