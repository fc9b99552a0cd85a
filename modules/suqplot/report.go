package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"suq/flow"
	"suq/internal/plot"
	"suq/internal/plot/report"
	"suq/internal/table"
	"suq/internal/textfile"
)

func (p plotter) report() error { return p.write(p.page) }

func (p plotter) page() ([]byte, error) {
	const longestSettings = 1 << 20 // bytes
	r := report.Report{Title: cmp.Or(p.title.Value, "Q compensation")}
	if name := p.file("settings"); name != "" {
		text, err := textfile.Read(name)
		if err != nil {
			return nil, err
		}
		if len(text) > longestSettings {
			return nil, fmt.Errorf("%s is too long to quote in a report", name)
		}
		r.Documents = append(r.Documents, report.Document{Name: filepath.Base(name), Text: text})
	}
	if name := p.file("table"); name != "" {
		rows, err := table.Read(name)
		if err != nil {
			return nil, err
		}
		if r.Profiles, err = p.profileOf(rows); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}

	s, err := p.readPair(true)
	if err != nil {
		return nil, err
	}
	r.Before, r.After = plot.SliderFigures(s.views[1].traces, s.views[0].traces, s.display)
	if q, err := p.qUnder(s); err != nil {
		return nil, err
	} else if q != nil {
		r.Q = plot.QFigure(q, s.views[0].traces, s.display)
	}
	if r.Changes, err = p.changes(s); err != nil {
		return nil, err
	} else if len(r.Changes) > 0 {
		r.Spectra = plot.SpectraFigure(r.Changes, p.fmax.Value)
	}

	// Folders are left out: they mean nothing to a client, and may name another.
	before, name := s.sources[1], filepath.Base(s.sources[1].name)
	r.Subtitle = fmt.Sprintf("%s: %s, sampled every %s", name, plot.Traces(s.views[1].count), plot.Interval(before.first.Dt))
	r.Parameters = append(r.Parameters, report.Parameter{Name: "program", Value: "suqplot (suq) " + flow.Version})
	for _, word := range p.words() {
		key, value, _ := strings.Cut(word, "=")
		if p.files[key] != nil {
			value = filepath.Base(value)
		}
		r.Parameters = append(r.Parameters, report.Parameter{Name: key, Value: value})
	}
	if text := before.format.Text(); text != "" {
		r.Documents = append(r.Documents, report.Document{Name: "Text header of " + name, Text: text})
	}
	return r.HTML()
}
