package main

import (
	"fmt"
	"strings"

	"suq/flow"
)

// manPage writes section 1 in the man macros. It has no date, so that builds repeat.
func manPage(d flow.Description, all []flow.Description) string {
	var b strings.Builder
	verbatim := func(text string) { fmt.Fprintf(&b, ".nf\n%s\n.fi\n", roff(text)) }
	fmt.Fprintf(&b, ".TH %s 1 \"\" \"suq %s\" \"Seismic attenuation\"\n.nh\n.ad l\n", strings.ToUpper(d.Name), d.Version)
	fmt.Fprintf(&b, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n", d.Name, roff(d.Summary))
	verbatim(synopsis(d))
	before := ".SH DESCRIPTION\n"
	for text, keep := range paragraphs(d.Notes) {
		b.WriteString(before)
		if before = ".PP\n"; keep {
			b.WriteString(".RS 2\n")
			verbatim(text)
			b.WriteString(".RE\n")
		} else {
			b.WriteString(roff(strings.Join(strings.Fields(text), " ")) + "\n")
		}
	}
	b.WriteString(".SH PARAMETERS\n")
	for heading, params := range groups(d.Parameters) {
		if heading != "" {
			fmt.Fprintf(&b, ".SS %s\n", roff(heading))
		}
		for _, p := range params {
			word, text := p.Entry()
			fmt.Fprintf(&b, ".TP\n.B %s\n%s\n", roff(word), roff(text))
		}
	}
	if words := headerWords(d); len(words) > 0 {
		fmt.Fprintf(&b, ".SH HEADERS\n%s\n", strings.ReplaceAll(roff(strings.Join(words, "\n")), "\n", "\n.PP\n"))
	}
	b.WriteString(".SH EXIT STATUS\n0 on success, 2 for an error in the parameters, and 1 for any other.\n")
	if d.Example != "" {
		b.WriteString(".SH EXAMPLES\n")
		verbatim(d.Example)
	}
	var others []string
	for _, other := range all {
		if other.Name != d.Name {
			others = append(others, ".BR "+other.Name+" (1)")
		}
	}
	fmt.Fprintf(&b, ".SH SEE ALSO\n%s\n", strings.Join(others, ",\n"))
	return b.String()
}

// roff escapes text, so that a command copied from the page is the one that was written.
func roff(text string) string {
	var b strings.Builder
	last := '\n'
	for _, c := range text {
		switch escape, special := roffEscapes[c]; {
		case special:
			b.WriteString(escape)
		case c > '~':
			fmt.Fprintf(&b, `\[u%04X]`, c)
		case c == '.' && last == '\n':
			b.WriteString(`\&.`)
		default:
			b.WriteRune(c)
		}
		last = c
	}
	return b.String()
}

var roffEscapes = map[rune]string{'\\': `\e`, '-': `\-`, '\'': `\(aq`, '"': `\(dq`, '`': `\(ga`, '^': `\(ha`, '~': `\(ti`}
