package main

import (
	"errors"
	"fmt"
	"io"
	"math"

	"suq/flow"
	"suq/internal/place"
	"suq/internal/qfield"
	"suq/internal/qmodel"
	"suq/internal/table"
	"suq/internal/textfile"
	"suq/modules/internal/given"
	"suq/sutrace"
)

// mostIntervals bounds the picks, which are held in memory: 200,000 places of 40 intervals.
const mostIntervals = 8_000_000

// picks are what is known of Q, place by place.
type picks struct {
	source string
	all    []table.Picks
	known  place.Known
}

// readPicks returns nil if there are none.
func (c *parameters) readPicks(job *flow.Job) (*picks, error) {
	if c.picks.Given() {
		return c.readTable(job)
	}
	if _, terminal := job.Stdin(); terminal == nil {
		in, err := job.Input()
		if err == nil {
			return c.readTraces(in)
		} else if !errors.Is(err, sutrace.ErrNoTraces) {
			return nil, fmt.Errorf("the Q traces on stdin: %w (a table of picks goes in picks=)", err)
		}
	}
	if !c.velocities.Given() {
		return nil, errors.New("there are neither picks nor velocities; give Q traces on stdin, picks= or vfile=")
	}
	return nil, nil
}

func (c *parameters) readTable(job *flow.Job) (p *picks, err error) {
	p = &picks{source: c.picks.Value}
	if p.source == "-" {
		p.source = "the table on stdin"
		if p.all, err = tableOnStdin(job); err != nil {
			err = fmt.Errorf("%s: %w", p.source, err)
		}
	} else {
		p.all, err = table.ReadPicks(p.source)
	}
	var places []table.Place
	for _, at := range p.all {
		places = append(places, at.Place)
	}
	p.known = place.KnownRows(places)
	return p, err
}

func tableOnStdin(job *flow.Job) ([]table.Picks, error) {
	stdin, err := job.Stdin()
	if err != nil {
		return nil, err
	}
	raw, err := io.ReadAll(io.LimitReader(stdin, textfile.MaxSize+1))
	if err != nil {
		return nil, err
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, err
	}
	return table.ParsePicks(text)
}

func (c *parameters) readTraces(in *sutrace.Reader) (*picks, error) {
	p, columns := &picks{source: "the Q on stdin"}, place.NewColumns(in.Peek())
	var headers []sutrace.Trace
	count := 0
	err := flow.Each(in, func(t *sutrace.Trace) error {
		if t.Dead() {
			return nil
		}
		intervals, err := c.intervalsOf(t)
		if err != nil {
			return fmt.Errorf("trace %d on stdin: %w", t.Number, err)
		}
		if count += len(intervals) + 10; count > mostIntervals { // a header takes the room of ten
			return fmt.Errorf("by trace %d the Q traces hold more than the %d intervals allowed; thin them with suwind", t.Number, mostIntervals)
		}
		if len(intervals) > 0 {
			p.all = append(p.all, table.Picks{Place: columns.Of(t), Intervals: intervals})
			headers = append(headers, sutrace.Trace{Header: t.Header, Number: t.Number})
		}
		return nil
	})
	if err == nil && len(p.all) == 0 {
		err = errors.New("the Q traces on stdin hold only zeros, so no place has an estimate")
	}
	p.known = place.KnownTraces(headers)
	return p, err
}

// intervalsOf reads a Q trace. Its gaps are kept, for the law to fill.
func (c *parameters) intervalsOf(t *sutrace.Trace) ([]table.Interval, error) {
	if c.inType.Value == "effective" {
		given.MarkQ(&t.Header, true)
	}
	column := qmodel.Column{Values: t.Data, T0: t.T0, Dt: t.Dt}
	profile, err := given.QProfile(t)
	if err != nil || !given.IsEffective(&t.Header) {
		return column.Intervals(), err
	}
	return layersOf(profile, column.End()), nil
}

func layersOf(p qfield.Profile, end float64) (layers []table.Interval) {
	for i, invQ := range p.InvQ {
		layer := table.Interval{T1: max(p.Tops[i], 0), T2: end, InvQ: invQ, InvQSD: math.NaN()}
		if i+1 < len(p.Tops) {
			layer.T2 = p.Tops[i+1]
		}
		if layer.T2 > layer.T1 {
			layers = append(layers, layer)
		}
	}
	return layers
}
