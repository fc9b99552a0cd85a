package estimate

import (
	"math"
	"slices"
	"sort"

	"suq/internal/attribute"
	"suq/internal/table"
)

// A Profile is the estimates of one ensemble.
type Profile struct {
	Rows   []table.Row
	At     [2]int       // in traces along a line, and in lines
	Slopes [][2]float64 // of the beds in each row, as from [Dips.Slope]; nil is flat
	Datum  float64      // time of the horizon that the windows hang from, s
}

// Lateral smooths a stream of profiles along the beds, with Gaussian weights (Walls
// and Taner, step 6). Each carries a label, and comes out in its turn once its
// neighbours are in. Only those within reach are held.
type Lateral[L any] struct {
	Sigma [2]float64 // in traces and in lines
	Emit  func(label L, rows []table.Row) error

	held   []Profile
	labels []L // of the last of those held, which are still to come out
}

// sigmas is how far the smoothing reaches.
const sigmas = 2.5

// Add takes the next profile.
func (l *Lateral[L]) Add(label L, p Profile) error {
	for len(l.labels) > 0 && l.passed(l.next(), &p) {
		if err := l.emit(); err != nil {
			return err
		}
	}
	l.held, l.labels = append(l.held, p), append(l.labels, label)
	for l.passed(&l.held[0], l.next()) {
		l.held = l.held[1:]
	}
	return nil
}

// Flush gives out the profiles that are left.
func (l *Lateral[L]) Flush() error {
	for len(l.labels) > 0 {
		if err := l.emit(); err != nil {
			return err
		}
	}
	return nil
}

func (l *Lateral[L]) next() *Profile { return &l.held[len(l.held)-len(l.labels)] }

func (l *Lateral[L]) beyond(a, b *Profile, axis int) bool {
	return math.Abs(float64(b.At[axis]-a.At[axis])) > sigmas*l.Sigma[axis]
}

// passed reports whether the stream, having come to b, has left a out of reach for good.
func (l *Lateral[L]) passed(a, b *Profile) bool {
	return l.beyond(a, b, 1) || sigmas*l.Sigma[1] < 1 && l.beyond(a, b, 0)
}

func (l *Lateral[L]) emit() error {
	centre, label := l.next(), l.labels[0]
	l.labels = l.labels[1:]
	gaussian := attribute.Gaussian{SigmaX: l.Sigma[0], SigmaY: l.Sigma[1]}
	invQ, sd := make([]attribute.Vote, len(centre.Rows)), make([]attribute.Vote, len(centre.Rows))
	for n := range l.held {
		other := &l.held[n]
		if l.beyond(centre, other, 0) || l.beyond(centre, other, 1) {
			continue
		}
		weight := gaussian.Weight(other.At[0]-centre.At[0], other.At[1]-centre.At[1])
		for j := range centre.Rows {
			if row := centre.sameBed(j, other); row != nil {
				invQ[j].Add(row.InvQ, weight)
				sd[j].Add(row.InvQSD, weight)
			}
		}
	}
	rows := slices.Clone(centre.Rows)
	for j := range rows {
		// Neighbours share traces and geology, so no fall in the error is claimed.
		if mean := invQ[j].Mean(rows[j].InvQ); !math.IsNaN(mean) && rows[j].Status != table.Dead {
			rows[j].Estimate(mean, sd[j].Mean(rows[j].InvQSD))
		}
	}
	return l.Emit(label, rows)
}

// sameBed returns the row of another profile that holds the middle of row j's bed, or nil.
func (p *Profile) sameBed(j int, other *Profile) *table.Row {
	t := (p.Rows[j].T1+p.Rows[j].T2)/2 + other.Datum - p.Datum
	if p.Slopes != nil {
		t += p.Slopes[j][0]*float64(other.At[0]-p.At[0]) + p.Slopes[j][1]*float64(other.At[1]-p.At[1])
	}
	k := sort.Search(len(other.Rows), func(k int) bool { return other.Rows[k].T2 > t })
	if k == len(other.Rows) || other.Rows[k].T1 > t {
		return nil
	}
	return &other.Rows[k]
}
