// Manual writes the parameter reference, the manual pages and bash completion from
// what the programs say of themselves under --describe.
//
//	manual reference PROGRAM... >docs/reference.md
//	manual share FOLDER PROGRAM...
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"suq/flow"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "manual:", err)
		os.Exit(1)
	}
}

func run(args []string) error {
	switch {
	case len(args) > 1 && args[0] == "reference":
		programs, err := describe(args[1:])
		if err == nil {
			_, err = os.Stdout.WriteString(reference(programs))
		}
		return err
	case len(args) > 2 && args[0] == "share":
		programs, err := describe(args[2:])
		for _, d := range programs {
			err = errors.Join(err,
				write(filepath.Join(args[1], "man/man1", d.Name+".1"), manPage(d, programs)),
				write(filepath.Join(args[1], "bash-completion/completions", d.Name), completion(d)))
		}
		return err
	}
	return errors.New("give reference PROGRAM..., or share FOLDER PROGRAM..., with the path of each")
}

func describe(paths []string) ([]flow.Description, error) {
	programs := make([]flow.Description, len(paths))
	for i, path := range paths {
		out, err := exec.Command(path, "--describe").Output()
		if err == nil {
			err = json.Unmarshal(out, &programs[i])
		}
		if err != nil {
			return nil, fmt.Errorf("%s --describe: %w", path, err)
		}
	}
	return programs, nil
}

func write(name, text string) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	return os.WriteFile(name, []byte(text), 0o644)
}

// groups yields the parameters under each heading; the first heading may be empty.
func groups(params []flow.Declaration) iter.Seq2[string, []flow.Declaration] {
	return func(yield func(string, []flow.Declaration) bool) {
		for first, end := 0, 0; first < len(params); first = end {
			for end < len(params) && params[end].Group == params[first].Group {
				end++
			}
			if !yield(params[first].Group, params[first:end]) {
				return
			}
		}
	}
}

// paragraphs yields those of a program's notes, and whether each keeps its layout.
func paragraphs(notes string) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for paragraph := range strings.SplitSeq(notes, "\n\n") {
			text := strings.TrimLeft(paragraph, " \t")
			margin := strings.TrimSuffix(paragraph, text)
			if text != "" && !yield(strings.ReplaceAll(text, "\n"+margin, "\n"), margin != "") {
				return
			}
		}
	}
}

func synopsis(d flow.Description) string {
	return d.Name + " " + strings.ReplaceAll(d.Usage, "\n", "\n"+d.Name+" ")
}

// headerWords returns a sentence each on the words read and written, where there are any.
func headerWords(d flow.Description) (sentences []string) {
	if d.Reads != "" {
		sentences = append(sentences, "Header words read: "+d.Reads+".")
	}
	if d.Writes != "" {
		sentences = append(sentences, "Header words written: "+d.Writes+".")
	}
	return sentences
}
