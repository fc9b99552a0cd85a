package main

import (
	"fmt"
	"slices"

	"suq/internal/bandwidth"
	"suq/internal/plot"
)

// changes measures each window's spectrum on stdin, and on before= if it is given.
func (p plotter) changes(s scene) ([]bandwidth.Change, error) {
	const thirds = 3
	windows := s.samples[len(s.samples)-1].Windows(thirds, p.tmin.Value, p.tmax.Value)
	if p.windows.Given() {
		windows = nil
		for ends := range slices.Chunk(p.windows.Value, 2) {
			windows = append(windows, bandwidth.Window{T1: ends[0], T2: ends[1]})
		}
	}
	var changes []bandwidth.Change
	for _, w := range windows {
		c := bandwidth.Change{After: s.samples[0].Spectrum(w), Level: p.level.Value}
		if len(s.samples) > 1 {
			c.Before = s.samples[1].Spectrum(w)
		}
		if len(c.After.Power) > 0 {
			changes = append(changes, c)
		} else if p.windows.Given() {
			return nil, fmt.Errorf("the window %s holds too few live samples for a spectrum; change windows=", plot.WindowName(w))
		}
	}
	return changes, nil
}

func (p plotter) readChanges() ([]bandwidth.Change, error) {
	s, err := p.readScene(true, p.file("before"))
	if err != nil {
		return nil, err
	}
	return p.changes(s)
}

func (p plotter) spectra() (*plot.Figure, error) {
	changes, err := p.readChanges()
	if err != nil {
		return nil, err
	}
	return plot.SpectraFigure(changes, p.fmax.Value), nil
}

func (p plotter) bandwidth() error {
	changes, err := p.readChanges()
	if err != nil {
		return err
	}
	return p.print(plot.BandTable(changes))
}
