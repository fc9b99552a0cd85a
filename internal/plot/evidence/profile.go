package evidence

import (
	"errors"
	"math"
	"slices"

	"suq/internal/plot"
	"suq/internal/table"
)

// Estimate returns a row's Q with its interval.
func Estimate(row table.Row) plot.Estimate {
	q, low, high := row.Q()
	return plot.Estimate{Q: q, Low: low, High: high, Status: row.Status}
}

// Profiles returns the layers at the chosen places of a table of estimates. They are in depth if every row has one.
func Profiles(rows []table.Row, choice Choice) (profiles []plot.Profile, depth bool, err error) {
	depth = !slices.ContainsFunc(rows, func(r table.Row) bool { return math.IsNaN(r.Z1 + r.Z2) })
	groups := runs(rows, func(a, b table.Row) bool { return samePlace(a.Place, b.Place) })
	places := make([]table.Place, len(groups))
	for i, group := range groups {
		places[i] = group[0].Place
	}
	drawn := 0
	for _, place := range choice.among(places) {
		profile := plot.Profile{Name: place.name, Layers: layers(groups[place.index], depth)}
		profiles, drawn = append(profiles, profile), drawn+len(profile.Layers)
	}
	if drawn == 0 {
		return nil, false, errors.New("the table has neither times (t1, t2) nor depths (z1, z2)")
	}
	return profiles, depth, nil
}

func layers(rows []table.Row, depth bool) []plot.Layer {
	var all []plot.Layer
	above := 0.0
	for _, row := range rows {
		l := plot.Layer{Top: row.T1, Base: row.T2, Estimate: Estimate(row), Effective: row.QEff, TStar: math.NaN()}
		if depth {
			l.Top, l.Base = row.Z1, row.Z2
		}
		if tstar, ok := row.Extra["tstar"]; ok {
			l.TStar = tstar
		}
		if math.IsNaN(l.Top) {
			l.Top = above
		}
		if !math.IsNaN(l.Base) {
			all, above = append(all, l), l.Base
		}
	}
	return all
}
