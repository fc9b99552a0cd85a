// Suqplot draws traces, Q, spectra and the evidence behind estimates, as PNG, SVG or an HTML report.
package main

import (
	"cmp"
	"io"

	"suq/flow"
	"suq/internal/plot"
)

const notes = `What each kind draws, and from what on stdin:

    section     traces, in grey or as wiggles
    q           Q traces, in colour
    spectra     traces: the spectrum of each window, beside that of before=
    bandwidth   the same measurement, as a table in text
    compare     traces, beside before= and qfile= on one scale
    overlay     traces, with attribute= over them in colour
    report      traces, with before=, qfile=, table= and settings=, as one HTML page
    profile     any table of estimates: Q against time or depth, with its interval
    fit         the file of suqest fit=: spectra, their ratio, the line and the misfit
    scan        the file of suqscan scores=: score against time and Q, and panel=
    regression  the file of suqinterp regression=: Q against velocity
    drift       the file of suqdrift levels=: drift against depth, and the Q of table=
    tie         the traces of suqdrift out=tie: the synthetics over the seismic trace

A stream of any length fits in memory: traces that share a pixel are averaged. Of a volume, a line near the middle is drawn unless iline= or xline= names one.`

func main() {
	p := flow.New("suqplot", "draw sections, Q, spectra and the evidence behind estimates")
	p.Usage = "<in.su >picture.png [kind=section]\nkind=report before=line.su <sharp.su >report.html"
	p.Notes = notes
	p.Reads = "ns, dt, delrt, trid; cdp, iline, xline, offset or gelev to label traces; d1, f1 in depth"
	p.Example = "suqplot kind=compare before=line.sgy qfile=q.sgy <sharp.sgy >compare.png\n" +
		"suqest table=- <line.sgy | suqplot kind=profile format=svg >profile.svg"
	o := declare(p)
	p.Main(func(job *flow.Job) error {
		return kindNamed(o.kind.Value).run(plotter{job, o})
	})
}

// plotter is one run of the program.
type plotter struct {
	*flow.Job
	*options
}

// picture makes a kind that draws a figure into one that writes it.
func picture(draw func(plotter) (*plot.Figure, error)) func(plotter) error {
	return func(p plotter) error {
		return p.write(func() ([]byte, error) {
			f, err := draw(p)
			if err != nil {
				return nil, err
			}
			if p.title.Given() {
				f.Retitle(p.title.Value)
			}
			f.Width, f.Height = cmp.Or(p.width.Value, f.Width), cmp.Or(p.height.Value, f.Height)
			if p.format.Value == "svg" {
				return f.SVG()
			}
			return f.PNG()
		})
	}
}

// write refuses a terminal before it spends any time on making the file.
func (p plotter) write(file func() ([]byte, error)) error {
	out, err := p.BinaryStdout()
	if err != nil {
		return err
	}
	content, err := file()
	if err == nil {
		_, err = out.Write(content)
	}
	return err
}

func (p plotter) print(text string) error {
	_, err := io.WriteString(p.Stdout(), text)
	return err
}
