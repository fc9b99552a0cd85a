package estimate

import (
	"maps"
	"slices"

	"suq/internal/table"
)

// Method is one way to estimate Q.
type Method interface {
	// Estimate returns a row for each interval, shallow first: one row for a
	// pair of windows. It is called from many goroutines at once.
	Estimate(p *Problem) []table.Row
}

var methods = map[string]Method{}

// register offers a method under the name that users give it.
func register(name string, m Method) { methods[name] = m }

// Named returns the method of that name, or nil.
func Named(name string) Method { return methods[name] }

// Names lists the methods.
func Names() []string { return slices.Sorted(maps.Keys(methods)) }

// Problem is what a method is asked about: one ensemble and its windows.
// It belongs to one goroutine.
type Problem struct {
	Ensemble
	Tuning
	Windows    []Window // shallow first; sliding windows are of one length and overlap by half
	Sliding    bool     // false for the two windows that a user chose
	FMin, FMax float64  // the user's limits on the band, Hz; zero leaves a limit to the search
	Guard      float64  // how far below a top mute a window must start, s

	spectra *Spectra
	band    *Band
	fit     *fit
	tried   bool // whether fit has been sought
}

// Members lists the traces that count in window j: those clear of mutes. A sliding
// window that is clear on only a few would compare other traces than the rest do, and
// takes none. A user's own window that is clear on no trace holds an isolated arrival
// in silence, and takes every trace that has something in it.
func (p *Problem) Members(j int) []int {
	members, alive := make([]int, 0, len(p.Traces)), 0
	for i, t := range p.Traces {
		if t.Scale == 0 {
			continue
		}
		if alive++; p.Live(i, p.Windows[j]) && p.belowGuard(i, p.Windows[j]) {
			members = append(members, i)
		}
	}
	if p.Sliding && 3*len(members) < alive {
		return nil
	}
	if len(members) > 0 || p.Sliding {
		return members
	}
	for i, t := range p.Traces {
		if t.Scale > 0 && p.Cut(i, p.Windows[j]) != nil {
			members = append(members, i)
		}
	}
	return members
}

func (p *Problem) belowGuard(trace int, w Window) bool {
	mutes := p.Traces[trace].mutes
	return p.Guard == 0 || len(mutes) == 0 || mutes[0].first > 0 || float64(p.first(trace, w)-mutes[0].end)*p.Dt >= p.Guard
}

// Row starts the row for the interval between the centres of two windows, with
// the band usable in both. Its status is dead or noise if nothing can be
// estimated there, and otherwise empty until [table.Row.Estimate] sets it.
func (p *Problem) Row(upper, lower int) table.Row {
	row := table.NewRow()
	row.T1, row.T2 = p.Windows[upper].Centre(), p.Windows[lower].Centre()
	s := p.Spectra()
	if s.Count[upper] == 0 || s.Count[lower] == 0 {
		row.Status = table.Dead
	} else if bins := p.Band().Shared(upper, lower); len(bins) < fewestBins {
		row.Status = table.Noise
	} else {
		row.FMin, row.FMax = s.Frequency(bins[0]), s.Frequency(bins[len(bins)-1])
	}
	return row
}
