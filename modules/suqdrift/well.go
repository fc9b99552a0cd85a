package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"suq/internal/textfile"
	"suq/internal/welllog"
)

// remedies say which parameter settles each doubt.
var remedies = map[welllog.Choice]string{
	welllog.ChooseCurve:     "name the sonic with curve=",
	welllog.ChooseCurveUnit: "state the unit with curveunit=",
	welllog.ChooseLength:    "where a file states no unit, give units=m or units=ft",
	welllog.ChooseTimes:     "state what they are with times=oneway|twoway and timeunit=s|ms, and check wave= and curveunit=",
	welllog.ChooseElevation: "give it with elevation=",
	welllog.ChooseDeviation: "give the survey with deviation=",
	welllog.ChooseMaxGap:    "bridge them with gap=",
}

// explain names the file that an error is about, and the remedy if there is one.
func explain(name string, err error) error {
	if err == nil {
		return nil
	}
	if d, ok := errors.AsType[*welllog.Doubt](err); ok {
		return fmt.Errorf("%s: %w; %s", name, err, remedies[d.Settle])
	}
	return fmt.Errorf("%s: %w", name, err)
}

func parseFile[T any](name string, parse func(text string) (T, error)) (result T, err error) {
	text, err := textfile.Read(name)
	if err != nil {
		return result, err
	}
	result, err = parse(text)
	return result, explain(name, err)
}

func (r *run) readWell() (*welllog.Well, error) {
	c := r.choices()
	log, err := parseFile(r.las.Value, func(text string) (*welllog.Log, error) {
		las, err := welllog.ParseLAS(text)
		if err != nil {
			return nil, err
		}
		return welllog.NewLog(las, c)
	})
	if err == nil && r.deviation.Given() {
		c.Deviation, err = parseFile(r.deviation.Value, func(text string) (*welllog.Path, error) {
			return welllog.ParseDeviation(text, r.units.Metres())
		})
	}
	if err != nil {
		return nil, err
	}
	if !r.checkshots.Given() {
		drift := append(r.drift.Value, 0)[0]
		w, err := welllog.Unshot(log, r.ttop.Value/2, drift, c)
		return w, explain(r.las.Value, err)
	}
	return parseFile(r.checkshots.Value, func(text string) (*welllog.Well, error) {
		shots, err := welllog.ParseShots(text)
		if err != nil {
			return nil, err
		}
		return welllog.Join(log, shots, c)
	})
}

// describe tells the user what was made of the files.
func (r *run) describe(w *welllog.Well) {
	r.Logf("the sonic is %s, over %s", w.Name, depths(w.Span()))
	if w.Ways > 0 {
		r.Logf("%d check shots lie beside it, read as %s", len(w.Levels), welllog.DescribeTimes(w.Second, w.Ways))
	} else {
		r.Logf("its top is put at %.4g s, two-way", 2*w.Time(w.Span().Top))
	}
	if w.Unsurveyed {
		r.Warnf("the check shots are in vertical depth and the log is along the hole; unless the well is vertical, give deviation=")
	} else if !w.Deviated {
		r.Logf("no file relates measured to vertical depth, so the well is taken as vertical")
	}
	if !w.HasDensity() {
		r.Logf("there is no density curve, so synthetics take density as constant")
	}
	if w.Rejected > 0 {
		r.Warnf("%d values of %s are not of any rock, and count as null", w.Rejected, w.Name)
	}
	if len(w.Stretches) > 1 {
		r.Warnf("%s has gaps too long to bridge (gap=), which are left out: %s", w.Name, listGaps(w.Stretches))
	}
}

func listGaps(stretches []welllog.Span) string {
	const most = 8
	var gaps []string
	for i := range min(len(stretches)-1, most) {
		gaps = append(gaps, depths(welllog.Span{Top: stretches[i].Base, Base: stretches[i+1].Top}))
	}
	if more := len(stretches) - 1 - most; more > 0 {
		gaps = append(gaps, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(gaps, ", ")
}

func depths(s welllog.Span) string {
	return fmt.Sprintf("%g-%g m", math.Round(10*s.Top)/10, math.Round(10*s.Base)/10)
}
