package scan

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat"
)

const (
	// usualChange is the mean change of interval 1/Q from one window to the next, as
	// a share of the place's mean 1/Q, which counts as leastInvQ at least.
	usualChange, leastInvQ = 0.3, 0.005
	// freedom loosens that while the picks are chosen. At full strength the cost of
	// change would shave a thin absorbing layer, and lose a good part of its t*.
	freedom = 4.5
	// topDoubt is the uncertainty of 1/Q above the first window, as a share of it.
	// No reflection measures that loss.
	topDoubt = 0.4
	// topWindows is the least number of intervals whose mean Q stands for that above.
	topWindows = 4
	// fittedShare is about the share of the windows' scatter that smooth picks follow.
	fittedShare = 0.3
)

// picks are the values chosen at the windows' centres, and in the intervals above them.
type picks struct {
	times          ladder
	tstar, tstarSD []float64
	invQ, invQSD   []float64
	beyond         bool // the least trial Q held the picks back
}

// A ladder turns quantities down a place into linear forms of its unknowns, which
// are t* at each of these times.
type ladder []float64

// tstar is t* at any time.
func (l ladder) tstar(t float64) form {
	j := min(sort.SearchFloat64s(l, t), len(l)-1)
	return form{{j, 1}}.plus(t-l[j], l.invQ(j))
}

// invQ is 1/Q in the interval above time j (the paper's eq. 11).
func (l ladder) invQ(j int) form {
	if j == 0 {
		return form{{0, 1 / l[0]}}
	}
	return form{{j, 1 / (l[j] - l[j-1])}, {j - 1, -1 / (l[j] - l[j-1])}}
}

// chooseTogether finds the picks that come nearest to each window's own choice while
// interval Q changes little and stays within its limits, and effective Q within the
// trials. If relative is set, the windows' choices share an unknown offset in t*.
func (o Options) chooseTogether(windows []*window, relative bool) *picks {
	times := make(ladder, len(windows))
	for j, w := range windows {
		times[j] = w.Centre()
	}
	p := o.limits(times)
	if relative {
		p.x = append(p.x, 0)
	}
	for _, w := range windows {
		at := times.tstar(w.time)
		if relative {
			at = append(at, term{len(times), 1})
		}
		p.wishes = append(p.wishes, wish{at, w.best * w.time, w.sd * w.time})
	}
	change := usualChange * max(meanInvQ(windows), leastInvQ) / o.Smooth
	first := 1
	if relative {
		p.ties = append(p.ties, wish{times.top(), 0, change / 100})
		first = 2
	}
	for j := first; j < len(times); j++ {
		p.steps = append(p.steps, wish{times.invQ(j).plus(-1, times.invQ(j-1)), 0, freedom * change})
	}
	p.solve()
	// Windows that scatter more than they claim are trusted less, all alike.
	if excess := p.scatter() / (1 - fittedShare); excess > 1 {
		for j := range p.wishes {
			p.wishes[j].sd *= math.Sqrt(excess)
		}
		p.solve()
	}
	for j := range p.steps {
		p.steps[j].sd = change
	}
	return o.read(p, times, relative)
}

// top is zero when 1/Q above the first window is the mean over as long a time below it.
func (l ladder) top() form {
	j := min(max(sort.SearchFloat64s(l, 2*l[0]), topWindows), len(l)-1)
	return l.invQ(0).plus(1/(l[j]-l[0]), form{{0, 1}, {j, -1}})
}

// limits returns a problem with the limits on Q, and a start inside them.
func (o Options) limits(times ladder) *problem {
	p := new(problem)
	start := (1/max(o.QMin, o.QIntMin) + 1/min(o.QMax, o.QIntMax)) / 2
	for j, t := range times {
		p.x = append(p.x, start*t)
		p.limits = append(p.limits,
			limit{times.invQ(j), 1 / o.QIntMax, 1 / o.QIntMin},
			limit{form{{j, 1 / t}}, 1 / o.QMax, 1 / o.QMin})
	}
	return p
}

// meanInvQ is the slope of the weighted line through the windows' own t*.
func meanInvQ(windows []*window) float64 {
	if len(windows) == 1 {
		return windows[0].best
	}
	var times, tstars, weights []float64
	for _, w := range windows {
		times, tstars = append(times, w.time), append(tstars, w.best*w.time)
		weights = append(weights, 1/(w.sd*w.time*w.sd*w.time))
	}
	_, slope := stat.LinearRegression(times, tstars, weights, false)
	return slope
}

func (o Options) read(p *problem, times ladder, relative bool) *picks {
	const nearLimit = 0.99
	chosen := &picks{times: times, tstar: p.x[:len(times)]}
	sd := p.uncertainty()
	unseen := 0.0
	if relative {
		unseen = topDoubt * p.x[0]
	}
	for j, t := range times {
		chosen.tstarSD = append(chosen.tstarSD, math.Hypot(sd(form{{j, 1}}), unseen))
		chosen.invQ = append(chosen.invQ, times.invQ(j).at(p.x))
		chosen.invQSD = append(chosen.invQSD, sd(times.invQ(j)))
		chosen.beyond = chosen.beyond || p.x[j]/t > nearLimit/o.QMin
	}
	chosen.invQSD[0] = chosen.tstarSD[0] / times[0]
	return chosen
}
