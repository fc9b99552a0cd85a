package textfile

import (
	"regexp"
	"sync"
)

// pattern compiles on first use: every program links this package, and most read no table.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
