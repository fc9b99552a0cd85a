package sutrace

import (
	"bytes"
	"strings"
	"unicode"

	"golang.org/x/text/encoding/charmap"
)

// Text returns the lines of a SEG-Y file's text header, from EBCDIC or ASCII. SU has none.
func (f Format) Text() string {
	const (
		cards, cardSize = 40, 80
		ebcdicBlank     = 0x40
	)
	if f.file == nil {
		return ""
	}
	raw, code := f.file.raw[:cards*cardSize], charmap.ISO8859_1
	if bytes.Count(raw, []byte{ebcdicBlank}) > bytes.Count(raw, []byte{' '}) {
		code = charmap.CodePage037
	}
	var lines []string
	for ; len(raw) > 0; raw = raw[cardSize:] {
		line := make([]rune, cardSize)
		for i := range line {
			if line[i] = code.DecodeByte(raw[i]); !unicode.IsPrint(line[i]) {
				line[i] = ' '
			}
		}
		lines = append(lines, strings.TrimRight(string(line), " "))
	}
	return strings.TrimRight(strings.Join(lines, "\n"), "\n")
}
