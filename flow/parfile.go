package flow

import (
	"fmt"
	"strings"
	"unicode"

	"suq/internal/textfile"
)

// parseParFile reads words as on a command line. Quotes keep blanks in a value, #
// starts a comment, and a list may go on after a comma that ends a word or a line.
func parseParFile(name, text string) ([]setting, error) {
	var settings []setting
	var list strings.Builder // the last value, while it may still grow
	for n, line := range strings.Split(text, "\n") {
		where := fmt.Sprintf("%s line %d", name, n+1)
		words, closed := splitWords(line)
		if !closed {
			return nil, fmt.Errorf("%s: a quote is not closed", where)
		}
		for _, word := range words {
			key, value, ok := strings.Cut(word, "=")
			switch {
			case ok && key != "":
				list.Reset()
				list.WriteString(value)
				settings = append(settings, setting{strings.ToLower(key), value, FromPar, where})
			case !ok && strings.HasSuffix(list.String(), ","):
				list.WriteString(word)
				settings[len(settings)-1].value = list.String()
			default:
				return nil, fmt.Errorf("%s: %q is not key=value, which has no blanks around its =", where, textfile.Shorten(word))
			}
		}
	}
	return settings, nil
}

// splitWords also drops the backslash that ends a line cut from a shell script.
func splitWords(line string) (words []string, closed bool) {
	var word strings.Builder
	var quote rune
	end := func() {
		if w := strings.TrimSuffix(word.String(), `\`); w != "" {
			words = append(words, w)
		}
		word.Reset()
	}
	for _, c := range line {
		switch {
		case quote != 0 && c == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(c)
		case c == '"' || c == '\'':
			quote = c
		case c == '#':
			end()
			return words, true
		case unicode.IsSpace(c):
			end()
		default:
			word.WriteRune(c)
		}
	}
	end()
	return words, quote == 0
}
