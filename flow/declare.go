package flow

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"suq/internal/textfile"
	"suq/sutrace"
)

// Float declares a number. A default of NaN shows as none.
func (p *Program) Float(name string, value float64, help string) *Param[float64] {
	return declare(p, name, "number", value, formatNumber(value), help, func(q *Param[float64], s string) (float64, error) {
		return q.number(s)
	})
}

// Int declares a whole number.
func (p *Program) Int(name string, value int, help string) *Param[int] {
	return declare(p, name, "integer", value, strconv.Itoa(value), help, func(q *Param[int], s string) (int, error) {
		return q.integer(s)
	})
}

// Bool declares a flag, which is 0 or 1 as in SU. It also takes yes, no, true, false, on and off.
func (p *Program) Bool(name string, value bool, help string) *Param[bool] {
	shown := "0"
	if value {
		shown = "1"
	}
	return declare(p, name, "flag", value, shown, help, func(_ *Param[bool], s string) (bool, error) {
		if v, ok := flagWords[strings.ToLower(s)]; ok {
			return v, nil
		}
		return false, errors.New("must be 0 or 1")
	})
}

var flagWords = map[string]bool{
	"1": true, "yes": true, "true": true, "on": true, "0": false, "no": false, "false": false, "off": false,
}

// Choice declares one of several lower-case words. The default may be empty.
// Declaring it again adds choices.
func (p *Program) Choice(name, value string, choices []string, help string) *Param[string] {
	param := declare(p, name, "choice", value, value, help, func(q *Param[string], s string) (string, error) {
		if s = strings.ToLower(s); !slices.Contains(q.Choices, s) {
			return "", fmt.Errorf("must be one of %s", strings.Join(q.Choices, ", "))
		}
		return s, nil
	})
	for _, c := range choices {
		if !slices.Contains(param.Choices, c) {
			param.Choices = append(param.Choices, c)
		}
	}
	return param
}

// String declares any text.
func (p *Program) String(name, value, help string) *Param[string] {
	return declare(p, name, "text", value, value, help, func(_ *Param[string], s string) (string, error) { return s, nil })
}

// InFile declares the name of a file that the program reads.
func (p *Program) InFile(name, help string) *Param[string] {
	return declare(p, name, "infile", "", "", help, fileName)
}

// OutFile declares the name of a file that the program writes, with [Job.Create].
func (p *Program) OutFile(name, help string) *Param[string] {
	return declare(p, name, "outfile", "", "", help, fileName)
}

func fileName(_ *Param[string], s string) (string, error) {
	if s == "" {
		return "", errors.New("needs the name of a file")
	}
	return s, nil
}

// Word declares a header word, by its SU name. The default may be empty.
func (p *Program) Word(name, value, help string) *Param[sutrace.Word] {
	word, _ := sutrace.Lookup(value)
	return declare(p, name, "word", word, value, help, func(_ *Param[sutrace.Word], s string) (sutrace.Word, error) {
		w, ok := sutrace.Lookup(s)
		if !ok {
			return w, errors.New("is not a header word, such as cdp, fldr, offset or iline")
		}
		return w, nil
	})
}

// Floats declares numbers separated by commas.
func (p *Program) Floats(name string, value []float64, help string) *Param[[]float64] {
	return declare(p, name, "numbers", value, formatList(value), help, func(q *Param[[]float64], s string) ([]float64, error) {
		return list(s, q.number)
	})
}

// Ints declares whole numbers separated by commas.
func (p *Program) Ints(name string, value []int, help string) *Param[[]int] {
	return declare(p, name, "integers", value, formatList(value), help, func(q *Param[[]int], s string) ([]int, error) {
		return list(s, q.integer)
	})
}

// Lists declares a list of numbers that may be given again for each place.
func (p *Program) Lists(name, help string) *Param[[][]float64] {
	return declare(p, name, repeated, nil, "", help, func(q *Param[[][]float64], s string) ([][]float64, error) {
		values, err := list(s, q.number)
		return append(q.Value, values), err
	})
}

const repeated = "lists"

func (p *parameter) number(text string) (float64, error) {
	text = strings.TrimSpace(text)
	// YAML writes infinity as .inf.
	v, err := strconv.ParseFloat(strings.Replace(strings.ToLower(text), ".inf", "inf", 1), 64)
	switch {
	case text == "":
		return 0, errors.New("a number is missing")
	case err != nil && strings.Contains(text, ","):
		return 0, errors.New("takes one number, with a point for decimals")
	case err != nil || math.IsNaN(v):
		return 0, fmt.Errorf("%q is not a number", textfile.Shorten(text))
	}
	return v, p.limit(v)
}

func (p *parameter) integer(text string) (int, error) {
	v, err := p.number(text)
	switch {
	case err != nil:
		return 0, err
	case math.Abs(v) > 1<<53:
		return 0, errors.New("is too large")
	case v != math.Trunc(v):
		return 0, errors.New("must be a whole number")
	}
	return int(v), nil
}

func finite(v float64) error {
	if math.IsInf(v, 0) {
		return errors.New("must be finite")
	}
	return nil
}

// list allows a comma at the end, which scripts that build lists leave there.
func list[T any](text string, parse func(string) (T, error)) ([]T, error) {
	var values []T
	for item := range strings.SplitSeq(strings.TrimSuffix(text, ","), ",") {
		v, err := parse(item)
		if err != nil {
			return nil, err
		}
		values = append(values, v)
	}
	return values, nil
}

func formatNumber(v float64) string {
	switch {
	case math.IsNaN(v):
		return ""
	case math.IsInf(v, 1):
		return "inf"
	case v == math.Trunc(v) && math.Abs(v) < 1e12:
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func formatList[T int | float64](values []T) string {
	items := make([]string, len(values))
	for i, v := range values {
		items[i] = formatNumber(float64(v))
	}
	return strings.Join(items, ",")
}
