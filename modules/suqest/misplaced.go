package main

import (
	"slices"
	"strings"

	"suq/flow"
)

// refuseMisplaced reports a parameter that the chosen mode would ignore, which is the
// usual sign of a forgotten mode=. units= describes the data, and is true in any mode.
func refuseMisplaced(words []string, chosen string, names []string, c *common) error {
	keys := func(name string) (keys []string) {
		alone := flow.New("", "")
		modes[name](alone, c)
		for _, d := range alone.Describe().Parameters {
			keys = append(keys, d.Name)
		}
		return keys
	}
	own := keys(chosen)
	for _, name := range names {
		others := keys(name)
		for _, word := range words {
			if key, _, _ := strings.Cut(word, "="); key != "units" && slices.Contains(others, key) && !slices.Contains(own, key) {
				return flow.Usagef("%s= is for mode=%s, and this is mode=%s", key, name, chosen)
			}
		}
	}
	return nil
}
