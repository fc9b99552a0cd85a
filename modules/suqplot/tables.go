package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"suq/flow"
	"suq/internal/plot"
	"suq/internal/plot/evidence"
	"suq/internal/table"
	"suq/internal/textfile"
	"suq/sutrace"
)

// parse reads stdin as a table.
func parse[T any](p plotter, read func(text string) (T, error)) (result T, err error) {
	const largest = 48 << 20 // bytes; it takes over ten times as much memory
	in, err := p.Stdin()
	if err != nil {
		return result, err
	}
	raw, err := io.ReadAll(io.LimitReader(in, largest+1))
	if err != nil {
		return result, err
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return result, fmt.Errorf("kind=%s draws a table, not traces: %w", p.kind.Value, err)
	}
	if len(raw) > largest {
		return result, fmt.Errorf("the table is over the %d MB allowed; make it from the traces of interest only", largest>>20)
	}
	return read(text)
}

// places chooses those of at=, or else so many.
func (p plotter) places(most int) evidence.Choice { return evidence.Choice{At: p.at.Value, Most: most} }

// sideBySide is how many places a picture shows unless at= says otherwise.
const sideBySide = 4

func (p plotter) profile() (*plot.Figure, error) {
	rows, err := parse(p, table.Parse)
	if err != nil {
		return nil, err
	}
	return p.profileOf(rows)
}

func (p plotter) profileOf(rows []table.Row) (*plot.Figure, error) {
	profiles, depth, err := evidence.Profiles(rows, p.places(sideBySide))
	if err != nil {
		return nil, err
	}
	d := p.display()
	d.Depth = depth
	return plot.ProfileFigure(profiles, d), nil
}

func (p plotter) fit() (*plot.Figure, error) {
	fit, err := parse(p, func(text string) (plot.Fit, error) { return evidence.Fit(text, p.places(1), p.time.Value) })
	if err != nil {
		return nil, err
	}
	return plot.FitFigure(fit, p.fmax.Value), nil
}

func (p plotter) regression() (*plot.Figure, error) {
	law, err := parse(p, evidence.Regression)
	if err != nil {
		return nil, err
	}
	return plot.RegressionFigure(law, p.display()), nil
}

func (p plotter) scan() (*plot.Figure, error) {
	most, withPanels := sideBySide, p.file("panel") != ""
	if withPanels {
		if most = 1; len(p.at.Value) > 1 {
			return nil, p.at.Errorf("panel= is drawn for one place at a time")
		}
	}
	scans, err := parse(p, func(text string) ([]plot.Scan, error) { return evidence.Scans(text, p.places(most)) })
	if err != nil {
		return nil, err
	}
	var trials []plot.TrialPanel
	if withPanels {
		if trials, err = p.trialPanels(scans[0].Trace); err != nil {
			return nil, err
		}
	}
	return plot.ScanFigure(scans, trials, p.display()), nil
}

// trialPanels reads the panels of the place at a trace. They hold its number in fldr, their own in ep, and Q in offset.
func (p plotter) trialPanels(place float64) (trials []plot.TrialPanel, err error) {
	const most, width = 12, 200 // panels that fit in a picture, and the pixels of each
	file, err := p.Open(p.file("panel"))
	if err != nil {
		return nil, err
	}
	_, height := p.size()
	number, count, stride := 0, 0, 1
	here := func(t *sutrace.Trace) bool { return t.Get(sutrace.Fldr) == place }
	err = p.each(source{Traces: file, name: file.Name}, here, func(trace plot.Trace, t *sutrace.Trace) {
		if count == 0 || t.Int(sutrace.Ep) != number {
			if len(trials) == most && count%stride == 0 {
				trials, stride = everyOther(trials), 2*stride
			}
			if count%stride == 0 {
				section := plot.NewSection(width, height, math.Inf(-1), math.Inf(1))
				trials = append(trials, plot.TrialPanel{Q: t.Get(sutrace.Offset), Traces: section})
			}
			number, count = t.Int(sutrace.Ep), count+1
		}
		if (count-1)%stride == 0 {
			trials[len(trials)-1].Traces.Add(trace)
		}
	})
	if err == nil && count == 0 {
		err = fmt.Errorf("%s has no panel with fldr=%g; give the file of the same run of suqscan", file.Name, place)
	}
	slices.Reverse(trials) // as on the score's axis, Q grows to the right
	return trials, err
}

func everyOther[T any](items []T) (kept []T) {
	for pair := range slices.Chunk(items, 2) {
		kept = append(kept, pair[0])
	}
	return kept
}

func (p plotter) drift() (*plot.Figure, error) {
	stretches, err := parse(p, evidence.Drift)
	if err != nil {
		return nil, err
	}
	var layers []plot.Layer
	if name := p.file("table"); name != "" {
		rows, err := table.Read(name)
		if err != nil {
			return nil, err
		}
		profiles, depth, err := evidence.Profiles(rows, p.places(1))
		if err != nil || !depth {
			return nil, fmt.Errorf("%s has no depths (z1, z2); give the table of the same run of suqdrift", name)
		}
		layers = profiles[0].Layers
	}
	return plot.DriftFigure(stretches, layers, p.display()), nil
}

func (p plotter) tie() (*plot.Figure, error) {
	in, err := p.Input()
	if err != nil {
		return nil, err
	}
	wrong := errors.New("kind=tie draws the three traces of suqdrift out=tie, and the input is not those")
	var traces []plot.Trace
	err = flow.Each(in, func(t *sutrace.Trace) error {
		if len(traces) == 3 || len(traces) > 0 && len(t.Data) != len(traces[0].Data) {
			return wrong
		}
		traces = append(traces, plot.Trace{Data: slices.Clone(t.Data), T0: t.T0, Dt: t.Dt})
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(traces) < 3 {
		return nil, wrong
	}
	f := plot.TieFigure(traces[0], traces[1], traces[2], p.display())
	if name := p.file("table"); name != "" {
		rows, err := table.Read(name)
		if err != nil {
			return nil, err
		}
		f.Title = evidence.Estimate(rows[0]).String()
	}
	return f, nil
}
