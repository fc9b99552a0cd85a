package shard

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"suq/sutrace"
)

// A Join says how the outputs of shards become one file.
type Join string

// The ways to join.
const (
	Stream Join = "stream" // one after another, with one SEG-Y file header
	Table  Join = "table"  // CSV, with one line of column names; traces join as a Stream
	Sum    Join = "sum"    // added sample by sample
)

// Write joins the named parts into an empty file. Empty parts are left out.
func (j Join) Write(out *os.File, parts []string) error {
	switch {
	case j == Sum:
		return sum(out, parts)
	case j == Table && !slices.ContainsFunc(parts, holdsTraces):
		return joinRows(out, parts)
	}
	joiner := sutrace.NewJoiner(out)
	if err := each(parts, joiner.Add); err != nil {
		return err
	}
	return joiner.Close()
}

func holdsTraces(name string) bool {
	return each([]string{name}, func(part *os.File) error {
		_, err := sutrace.NewReader(part, sutrace.Options{AnyDomain: true})
		return err
	}) == nil
}

func each(parts []string, use func(*os.File) error) error {
	for _, name := range parts {
		part, err := os.Open(name)
		if err != nil {
			return err
		}
		err = use(part)
		if part.Close(); err != nil {
			return err
		}
	}
	return nil
}

func joinRows(out io.Writer, parts []string) error {
	columns := ""
	return each(parts, func(part *os.File) error {
		rows := bufio.NewReader(part)
		line, err := rows.ReadString('\n')
		switch {
		case errors.Is(err, io.EOF) && line == "":
			return nil
		case err != nil:
			return err
		case columns == "":
			columns = line
			_, err = io.WriteString(out, line)
		case line != columns:
			err = errors.New("the shards' tables differ in their columns")
		}
		if err == nil {
			_, err = rows.WriteTo(out)
		}
		return err
	})
}

// MostSummed limits the parts of a Sum, since each is as large as the result and
// all are open at once.
const MostSummed = 200

var errUnlike = errors.New("the partial images differ in size, so they cannot be summed")

// sum adds in float64 and in order, so that it rounds once and always alike.
func sum(out io.Writer, parts []string) error {
	var readers []*sutrace.Reader
	for _, name := range parts {
		part, err := os.Open(name)
		if err != nil {
			return err
		}
		defer part.Close()
		switch reader, err := sutrace.NewReader(part, sutrace.Options{AnyDomain: true}); {
		case err == nil:
			readers = append(readers, reader)
		case !errors.Is(err, sutrace.ErrNoTraces):
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	if len(readers) == 0 {
		return nil
	}
	writer := sutrace.NewWriter(out, readers[0].Format())
	for {
		trace, err := nextSum(readers)
		if errors.Is(err, io.EOF) {
			return writer.Close()
		}
		if err == nil {
			err = writer.Write(trace)
		}
		if err != nil {
			return err
		}
	}
}

// nextSum returns the sum of every reader's next trace, under the first one's header.
func nextSum(readers []*sutrace.Reader) (first *sutrace.Trace, err error) {
	var total []float64
	for i, reader := range readers {
		trace, err := reader.Next()
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if i == 0 && trace != nil {
			first, total = trace, make([]float64, len(trace.Data))
		}
		if (trace == nil) != (first == nil) || trace != nil && len(trace.Data) != len(total) {
			return nil, errUnlike
		}
		for k := range total {
			total[k] += float64(trace.Data[k])
		}
	}
	if first == nil {
		return nil, io.EOF
	}
	for k, v := range total {
		first.Data[k] = float32(v)
	}
	return first, nil
}
