package flow

import (
	"fmt"
	"slices"
	"strings"
)

// A Description is a program's documentation. --describe prints it as JSON, from
// which the manual pages and the reference are made.
type Description struct {
	Name       string        `json:"name"`
	Version    string        `json:"version"`
	Summary    string        `json:"summary"`
	Usage      string        `json:"usage"`
	Notes      string        `json:"notes,omitempty"`
	Reads      string        `json:"reads,omitempty"`
	Writes     string        `json:"writes,omitempty"`
	Example    string        `json:"example,omitempty"`
	Parameters []Declaration `json:"parameters"` // group by group, the common ones last
}

// Describe returns the program's documentation.
func (p *Program) Describe() Description {
	d := Description{
		Name: p.Name, Version: Version, Summary: p.Summary, Usage: strings.Trim(p.Usage, "\n"),
		Notes: strings.Trim(p.Notes, "\n"), Reads: p.Reads, Writes: p.Writes, Example: strings.Trim(p.Example, "\n"),
	}
	groups := []string{""}
	for _, param := range p.params {
		if param.Group != commonGroup && !slices.Contains(groups, param.Group) {
			groups = append(groups, param.Group)
		}
	}
	for _, group := range append(groups, commonGroup) {
		for _, param := range p.params {
			if param.Group == group {
				d.Parameters = append(d.Parameters, param.Declaration)
			}
		}
	}
	return d
}

const (
	pageWidth  = 88
	helpColumn = 22
)

// Help returns the self-documentation.
func (d Description) Help() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s - %s\n\n", d.Name, d.Summary)
	for form := range strings.SplitSeq(d.Usage, "\n") {
		fmt.Fprintf(&b, "  %s %s\n", d.Name, form)
	}
	for i, param := range d.Parameters {
		switch {
		case i == 0 && param.Group == "":
			b.WriteString("\nParameters:\n")
		case i == 0 || param.Group != d.Parameters[i-1].Group:
			fmt.Fprintf(&b, "\n%s:\n", param.Group)
		}
		word, text := param.Entry()
		wrap(&b, fmt.Sprintf("  %-*s ", helpColumn-3, word), helpColumn, text)
	}
	if d.Notes != "" {
		b.WriteString("\nNotes:")
		for paragraph := range strings.SplitSeq(d.Notes, "\n\n") {
			b.WriteString("\n")
			if strings.HasPrefix(paragraph, " ") || strings.HasPrefix(paragraph, "\t") {
				indent(&b, paragraph)
			} else {
				wrap(&b, "  ", 2, paragraph)
			}
		}
	}
	if d.Reads != "" {
		b.WriteString("\n")
		wrap(&b, "Header words read: ", 2, d.Reads)
	}
	if d.Writes != "" {
		wrap(&b, "Header words written: ", 2, d.Writes)
	}
	if d.Example != "" {
		b.WriteString("\nExample:\n")
		indent(&b, d.Example)
	}
	return b.String()
}

// Entry returns the parameter as one would type its default, and its explanation.
func (d Declaration) Entry() (word, text string) {
	word, text = d.Name+"=", d.Help
	if d.Unit != "" {
		text += " (" + d.Unit + ")"
	}
	if len(d.Choices) > 0 {
		text += ": " + strings.Join(d.Choices, ", ")
	}
	switch {
	case d.Type == "infile" || d.Type == "outfile":
		word += "FILE"
	case d.literalDefault():
		return word + d.Default, text
	}
	if d.Default != "" {
		text += "; default " + d.Default
	}
	return word, text
}

// literalDefault tells a default that one could type from one that is described in words.
func (d Declaration) literalDefault() bool {
	switch d.Type {
	case "choice":
		return slices.Contains(d.Choices, d.Default)
	case "text", "word":
		return !strings.Contains(d.Default, " ")
	}
	return d.Default == "inf" || strings.Trim(d.Default, "0123456789.,e+-") == ""
}

func wrap(b *strings.Builder, first string, margin int, text string) {
	line, fresh := first, true
	for word := range strings.FieldsSeq(text) {
		switch {
		case fresh:
			line += word
		case len(line)+1+len(word) > pageWidth:
			b.WriteString(line + "\n")
			line = strings.Repeat(" ", margin) + word
		default:
			line += " " + word
		}
		fresh = false
	}
	b.WriteString(line + "\n")
}

func indent(b *strings.Builder, text string) {
	for line := range strings.SplitSeq(text, "\n") {
		b.WriteString(strings.TrimRight("  "+line, " ") + "\n")
	}
}
