package estimate

import "math"

// Spectra holds each window's Hann-tapered power spectrum, averaged over the
// ensemble's scaled traces. White noise of unit variance has unit power.
type Spectra struct {
	Df     float64     // bin spacing, Hz; bin 0 is 0 Hz
	Power  [][]float64 // by window and bin; zeros for a window with no traces
	Count  []int       // how many traces each window averages
	Pieces []float64   // how many independent tapered pieces each trace gives it

	likeness float64 // of neighbouring traces, from 0 to 1; measured only in a user's windows
}

// Frequency is that of a bin, in hertz.
func (s *Spectra) Frequency(bin int) float64 { return float64(bin) * s.Df }

// piece is the length in samples of what is transformed at once. One taper
// wastes half of a window, which overlap wins back. Sliding windows overlap
// already; a user's own, if long enough, is covered by overlapping halves.
func (p *Problem) piece() int {
	const longSeconds, longSamples = 0.3, 64
	n := math.MaxInt
	for _, w := range p.Windows {
		n = min(n, w.Samples(p.Dt))
	}
	if !p.Sliding && n >= longSamples && float64(n)*p.Dt >= longSeconds {
		n /= 2
	}
	return max(2, n-n%2)
}

// Spectra returns the windows' spectra.
func (p *Problem) Spectra() *Spectra {
	if p.spectra != nil {
		return p.spectra
	}
	n := p.piece()
	s := &Spectra{Df: 1 / (float64(n) * p.Dt), Power: matrix(len(p.Windows), n/2)}
	sum, one, power := newPeriodogram(n), newPeriodogram(n), make([]float64, n/2)
	defer one.release()
	defer sum.release()
	for j, w := range p.Windows {
		members, spare := p.Members(j), w.Samples(p.Dt)-n
		hops := int(math.Round(2 * float64(spare) / float64(n)))
		var alike likeness
		for _, i := range members {
			cut := p.Cut(i, w)
			for hop := 0; hop <= hops && len(cut) >= n; hop++ {
				piece := cut[spare*hop/max(1, hops):][:n]
				sum.add(piece, p.Traces[i].Scale)
				if !p.Sliding && len(members) > 1 {
					one.add(piece, p.Traces[i].Scale)
					one.mean(power)
					alike.add(hop, power)
				}
			}
		}
		sum.mean(s.Power[j])
		s.likeness = max(s.likeness, alike.correlation(s.Power[j]))
		s.Count = append(s.Count, len(members))
		s.Pieces = append(s.Pieces, 1+min(float64(hops), 2*float64(max(0, spare))/float64(n))/(1+2*secondBin))
	}
	p.spectra = s
	return s
}
