package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"suq/internal/dsp"
	"suq/internal/table"
)

// Tuning holds the choices that the published methods leave to their user. Zero is the default of each.
type Tuning struct {
	Smooth     float64 // width of the running mean over the spectra, Hz
	Degree     int     // of polyratio's polynomial
	NW         float64 // time-bandwidth product of match's tapers
	SourcePeak float64 // peak frequency of a Ricker source, Hz
	Operator   float64 // length of minphase's inverse operators, s
	Unsmoothed bool    // each interval of a profile comes from its own two windows alone

	Reflectivity *Trace // a well's, whose local spectrum is divided out; see [NewReflectivity]
}

// pairwise is a method that measures the loss between two windows. What such methods
// share is here: the spectra, the band, the uncertainty, and the joining of pairs into a profile.
type pairwise struct {
	measure  func(c *pair) reading
	spectrum spectrumFunc    // nil is the periodogram
	prepare  func(s *survey) // adds what else measure needs, once for all pairs; may be nil
	bias     float64         // the relative error that the method itself makes on exact data, as measured
}

// spectrumFunc estimates the power in window j on a survey's frequencies. White
// noise of unit variance has unit power.
type spectrumFunc func(s *survey, j int) []float64

// reading is the loss that a method finds between two windows.
type reading struct {
	tstar float64 // NaN if there is none to be had
	// upper and lower say how tstar follows the log power in each bin of each window's band.
	upper, lower []float64
	// misfit is what the method minimises, against t*. Nil stands for the scatter of the log ratio.
	misfit func(tstar float64) float64
}

// survey is a problem's windows on one grid of frequencies.
type survey struct {
	*Problem
	fft   *dsp.FFT
	df    float64
	views []view
	well  *survey // the same windows on the well's reflectivity, or nil

	sourcePeak float64   // of method peak, Hz
	bank       gaborBank // of method gabor
}

// view is one window's spectrum.
type view struct {
	members      []int
	power, noise []float64
	usable       []bool
	cell         float64   // bins that the taper ties into one independent value
	own          []float64 // what the method's prepare adds
	centroids    []float64 // of gabor's bands, Hz
}

// Estimate implements [Method].
func (m pairwise) Estimate(p *Problem) []table.Row {
	s := m.survey(p)
	defer s.fft.Return()
	if p.Sliding {
		return s.profile(m.measure)
	}
	row := p.Row(0, 1)
	if row.Status != "" {
		return []table.Row{row}
	}
	row.Status = table.Noise
	if c := s.pair(0, 1); c != nil {
		if r := m.measure(c); !math.IsNaN(r.tstar) {
			fading := fadingOf(c)
			upper, lower := c.variances(r, fading)
			delay, _ := c.delay(fading)
			row.FMin, row.FMax = c.f[0], c.f[len(c.f)-1]
			row.Estimate(r.tstar/delay, math.Sqrt(upper+lower+square(m.bias*r.tstar))/delay)
		}
	}
	return []table.Row{row}
}

// survey takes the spectra of all windows. The caller returns its FFT.
func (m pairwise) survey(p *Problem) *survey {
	longest := 2
	for _, w := range p.Windows {
		longest = max(longest, w.Samples(p.Dt))
	}
	s := &survey{Problem: p, fft: dsp.Borrow(dsp.PowerOfTwo(longest)), views: make([]view, len(p.Windows))}
	s.df = 1 / (float64(s.fft.Len()) * p.Dt)
	s.well = s.surveyWell()
	if m.spectrum == nil {
		m.spectrum = taperedPower
	}
	for j := range s.views {
		if v := &s.views[j]; s.locate(j) {
			v.power = s.corrected(m.spectrum, j, v.noise)
			if !s.Sliding { // the band search allows only for the leakage of Hann's taper
				s.tapers(j, 0).dropLeaky(v)
			}
		}
	}
	if m.prepare != nil {
		m.prepare(s)
	}
	return s
}

// locate finds window j's traces, and carries its noise and usable band over to
// the survey's frequencies. It reports whether anything is usable.
func (s *survey) locate(j int) bool {
	v, band, df := &s.views[j], s.Band(), s.Spectra().Df
	v.members, v.noise, v.usable = s.Members(j), make([]float64, s.fft.Bins()), make([]bool, s.fft.Bins())
	for k := 0; k < len(v.noise) && len(band.Noise[j]) > 0; k++ {
		nearest := min(int(math.Round(float64(k)*s.df/df)), len(band.Noise[j])-1)
		v.noise[k], v.usable[k] = band.Noise[j][nearest], band.Usable[j][nearest] && k > 0
	}
	if !s.Sliding && len(v.members) > 0 && s.standsOut(s.Windows[j]) {
		s.heedQuiet(j)
	}
	for _, u := range s.taper(j) {
		v.cell += u * u * u * u * float64(s.fft.Len())
	}
	return slices.Contains(v.usable, true) && len(v.members) > 0
}

// taperedPower is the tapered power spectrum, averaged over the ensemble.
func taperedPower(s *survey, j int) []float64 { return s.meanPower(j, s.taper(j)) }

// meanPower averages window j's power spectra over the ensemble and the given tapers.
func (s *survey) meanPower(j int, tapers ...[]float64) []float64 {
	mean, members := make([]float64, s.fft.Bins()), s.views[j].members
	var x, power []float64
	for _, i := range members {
		samples := s.Cut(i, s.Windows[j])
		for _, taper := range tapers {
			x = dsp.Tapered(x, samples, taper)
			power = s.fft.Power(power, x)
			floats.AddScaled(mean, square(s.Traces[i].Scale)/float64(len(members)*len(tapers)), power)
		}
	}
	return mean
}
