package textfile

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeGivesTheCleanText(t *testing.T) {
	const clean = "DT .µs/m : Forêt\nq=80\n"
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":           unicode.UTF8,
		"UTF-8, marked":   unicode.UTF8BOM,
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32":          utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"Windows":         charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, _ := enc.NewEncoder().String(strings.ReplaceAll(clean, "\n", end))
			if got, err := Decode([]byte(raw)); got != clean {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

func TestDecodeNamesWhatIsNotText(t *testing.T) {
	for raw, want := range map[string]string{
		"\x1f\x8b\x08\x00":             "gzipped",
		"PK\x03\x04abc":                "workbook",
		"\x00\x00\x00\x01\x00\x00\x3f": "binary",
	} {
		if _, err := Decode([]byte(raw)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", raw, err, want)
		}
	}
}

func isKnown(name string) bool { return name == "depth" || name == "time" }

// depthsAndTimes reads the two columns row by row.
func depthsAndTimes(text string) ([]float64, error) {
	table, err := ParseTable(text, isKnown)
	if err != nil {
		return nil, err
	}
	columns := []int{table.Find("depth"), table.Find("time")}
	if len(table.Columns) == 2 && table.Columns[0].Name == "" {
		columns = []int{0, 1}
	}
	var all []float64
	for _, row := range table.Rows {
		for _, c := range columns {
			x, err := table.Number(row, c)
			if err != nil {
				return nil, err
			}
			all = append(all, x)
		}
	}
	return all, nil
}

var sameTables = map[string]string{
	"plain":           "depth,time\n300,170.125\n1200.5,612.5",
	"semicolons":      "Well A\n\nDepth (m);Time (ms)\n300;170,125\n;;\n1200,5;612,5;\n",
	"blanks":          "depth and time of A\nDEPTH [m]  TIME [ms]\n---- ----\n 300\t 170,125\n1200,5  612,5 # poor\n",
	"tabs and words":  "name\tdepth\ttime\nlevel 1\t300\t170.125\n\t1200.5\t612.5\n",
	"sep line":        "sep=|\ntime|depth\n170.125|300\n612.5|1200.5\n",
	"quotes":          "\"Depth\n(m)\", \"Time\"\n\"300\",\"170.125\"\n\"1,200.5\",\"612.5\"\n",
	"thousands":       "depth;time\n300;170,125\n1.200,5;612,5\n",
	"no-break":        "depth;time\n300;170,125\n1\u00a0200,5;612,5\n",
	"metadata, units": "KB,21.1\nDepth,below KB\ndepth,time\nm,ms\n300,170.125\n# 600,1\n1200.5,612.5\n",
	"comment header":  "# depth time\n300 170.125\n1200.5 612.5\n",
	"all comments":    "# SURVEY:\tA\n#\tDepth\tTime\tDepth\tTime\n#\t300\t170.125\t1200.5\t612.5\n",
	"no header":       "A well\n300,170.125\n1200.5,612.5\n",
	"joined":          "depth,time\n300,170.125\ndepth,time\n1200.5,612.5\n",
	"fenced":          "```csv\ndepth,time\n300,170.125\n1200.5,612.5\n```\n",
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range sameTables {
		if got, err := depthsAndTimes(text); !slices.Equal(got, []float64{300, 170.125, 1200.5, 612.5}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestUnitsComeFromBracketsOrTheirOwnRow(t *testing.T) {
	table, err := ParseTable("Title\nDepth (FT),Time\n,[ms]\n1,2\n", isKnown)
	want := []Column{{"Depth (FT)", "depth", "ft"}, {"Time", "time", "ms"}}
	if err != nil || !slices.Equal(table.Columns, want) || table.Rows[0].Line != 4 || table.Title[0] != "Title" {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestDoubtfulTablesAreRefusedByName(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                              "empty",
		"depth,time\n":                     "no rows",
		"depth\ttime\n1,200\t612\n":        `line 2, column depth: "1,200" could be 1.2 or 1200`,
		"depth;time\n1.200;612,5\n":        `"1.200" could be 1.2 or 1200`,
		"depth,time\n300,0,17\n":           "line 2 has 3 cells",
		"depth time\n300 1\n400\n500 2\n":  "line 3 has 1 cells",
		"depth,time\n300,1\n#DIV/0!,2\n":   `line 3, column depth: "#DIV/0!" is not`,
		"depth,time\n300,NaN\n400,1e999\n": `"NaN" is not a number`,
	} {
		if _, err := depthsAndTimes(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	for _, text := range sameTables {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := Decode(raw)
		if err != nil {
			return
		}
		if !utf8.ValidString(text) || strings.Contains(text, "\r") {
			t.Fatalf("decoded to %q", text)
		}
		numbers, _ := depthsAndTimes(text)
		if slices.ContainsFunc(numbers, func(x float64) bool { return math.IsInf(x, 0) }) {
			t.Fatalf("read %v", numbers)
		}
	})
}
