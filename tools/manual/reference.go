package main

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"suq/flow"
)

// reference lists the parameters that all programs share once, and under a program
// only those that it adds or changes.
func reference(programs []flow.Description) string {
	common := flow.New("", "").Describe().Parameters
	var b strings.Builder
	b.WriteString("<!-- Made from the programs' declarations by `make reference`. Edit those, not this. -->\n\n")
	b.WriteString("# Reference\n\n`PROGRAM --help` and `man PROGRAM` say the same. A value after `=` is the default.\n\n")
	b.WriteString("| Program | Job |\n|---|---|\n")
	for _, d := range programs {
		fmt.Fprintf(&b, "| [%s](#%[1]s) | %s |\n", d.Name, markdown(d.Summary))
	}
	fmt.Fprintf(&b, "\n## %s\n", common[0].Group)
	table(&b, "Parameter", common)

	for _, d := range programs {
		fmt.Fprintf(&b, "\n## %s\n\n%s.\n", d.Name, markdown(strings.ToUpper(d.Summary[:1])+d.Summary[1:]))
		block(&b, "sh", synopsis(d))
		own := slices.DeleteFunc(slices.Clone(d.Parameters), func(p flow.Declaration) bool {
			return slices.ContainsFunc(common, func(c flow.Declaration) bool { return reflect.DeepEqual(c, p) })
		})
		for heading, params := range groups(own) {
			switch heading {
			case "":
				heading = "Parameter"
			case common[0].Group:
				heading = "Different here"
			}
			table(&b, heading, params)
		}
		for text, verbatim := range paragraphs(d.Notes) {
			if verbatim {
				block(&b, "text", text)
			} else {
				fmt.Fprintf(&b, "\n%s\n", markdown(text))
			}
		}
		if words := headerWords(d); len(words) > 0 {
			fmt.Fprintf(&b, "\n%s\n", markdown(strings.Join(words, " ")))
		}
		if d.Example != "" {
			block(&b, "sh", d.Example)
		}
	}
	return b.String()
}

func table(b *strings.Builder, heading string, params []flow.Declaration) {
	fmt.Fprintf(b, "\n| %s | Meaning |\n|---|---|\n", markdown(heading))
	for _, p := range params {
		word, text := p.Entry()
		fmt.Fprintf(b, "| `%s` | %s |\n", word, markdown(text))
	}
}

func block(b *strings.Builder, language, text string) {
	fmt.Fprintf(b, "\n```%s\n%s\n```\n", language, text)
}

var markup = regexp.MustCompile("[\\\\`*_<>|$\\[]")

// markdown keeps text such as t* and <in.su from being taken for markup.
func markdown(text string) string {
	return markup.ReplaceAllString(strings.Join(strings.Fields(text), " "), `\$0`)
}
