package main

import (
	"fmt"
	"math"

	"suq/flow"
	"suq/internal/qmodel"
	"suq/internal/table"
)

// fit finds the law and reports it. each is nil if there are no picks.
func (c *parameters) fit(job *flow.Job, each func(visitor) error) (qmodel.Law, error) {
	var points []qmodel.Point
	if each != nil {
		err := each(func(_ int, at table.Picks, velocity qmodel.Column) {
			points = append(points, qmodel.Points(at.Intervals, velocity)...)
		})
		if err != nil {
			return qmodel.Law{}, err
		}
	}
	fit := qmodel.Regress(points, c.givenLaw())
	law := fmt.Sprintf("q = %.4g (v/1000)^%.3g", fit.Alpha, fit.Beta)
	switch {
	case each == nil && (c.alpha.Given() || c.beta.Given()):
		job.Logf("%s, with no picks", law)
	case each == nil:
		job.Warnf("there are no picks on stdin or in picks=, so Q is the published law alone: %s", law)
	case fit.Fallback != "":
		job.Warnf("beta is not fitted, as %s; %s, and the picks are still honoured", fit.Fallback, law)
	default:
		job.Logf("%s%s", law, quality(fit, len(points)))
	}
	if !c.regression.Given() {
		return fit.Law, nil
	}
	return fit.Law, c.writeRegression(job, fit, each)
}

func quality(fit qmodel.Fit, count int) (words string) {
	if !math.IsNaN(fit.BetaSD) {
		words = fmt.Sprintf(", beta +- %.2g", fit.BetaSD)
	}
	if !math.IsNaN(fit.R2) {
		words += fmt.Sprintf("; %d intervals scatter by %.0f %% about it, R2 %.2f", count, 100*fit.Scatter, fit.R2)
	}
	return words
}

func (c *parameters) writeRegression(job *flow.Job, fit qmodel.Fit, each func(visitor) error) error {
	out, err := job.Create(c.regression.Value)
	if err != nil {
		return err
	}
	w, failed := table.NewWriter(out, "v", "alpha", "beta", "beta_sd", "r2")
	if each == nil {
		return failed
	}
	extra := map[string]float64{"alpha": fit.Alpha, "beta": fit.Beta, "beta_sd": fit.BetaSD, "r2": fit.R2}
	err = each(func(_ int, at table.Picks, velocity qmodel.Column) {
		for _, p := range qmodel.Points(at.Intervals, velocity) {
			row := table.NewRow()
			row.Place, row.T1, row.T2, row.InvQ, row.InvQSD = at.Place, p.T1, p.T2, p.InvQ, p.InvQSD
			if row.Extra, extra["v"] = extra, p.Velocity; failed == nil {
				failed = w.Write(row)
			}
		}
	})
	if err != nil {
		return err
	}
	return failed
}
