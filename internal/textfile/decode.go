// Package textfile reads text as editors and spreadsheets save it. Every text
// input of the project (parameters, flows, picks, check shots, logs) comes
// through [Decode], and every table through [ParseTable].
//
// Errors do not name the file: the caller does.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// MaxSize is the largest text file, in bytes. The largest real ones, logs with
	// a hundred curves, reach a few tens of megabytes.
	MaxSize = 128 << 20

	sniffSize = 4096 // enough of a file to tell what it is
)

// containers are the files that are most often handed over in place of text.
var containers = []struct{ magic, advice string }{
	{"\x1f\x8b", "is gzipped; unpack it with gunzip"},
	{"BZh91AY", "is compressed; unpack it with bunzip2"},
	{"\xfd7zXZ", "is compressed; unpack it with unxz"},
	{"\x28\xb5\x2f\xfd", "is compressed; unpack it with unzstd"},
	{"PK\x03\x04", "is a workbook or a zip archive; save it as CSV or plain text"},
	{"\xd0\xcf\x11\xe0", "is an Excel or Word file; save it as CSV or plain text"},
	{"%PDF-", "is a PDF; save it as plain text"},
	{`{\rtf`, "is rich text; save it as plain text"},
}

// Read returns the decoded text of the named file, which may be a pipe. Its
// errors begin with the name.
func Read(name string) (string, error) {
	f, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	raw, err := io.ReadAll(io.LimitReader(f, MaxSize+1))
	if err != nil {
		return "", err
	}
	text, err := Decode(raw)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return text, nil
}

// Decode returns raw as UTF-8 with "\n" line ends and no byte-order mark. It
// takes UTF-8, UTF-16 with or without a mark, UTF-32 with one, and otherwise
// Windows-1252, which includes Latin-1. It refuses what is not text.
func Decode(raw []byte) (string, error) {
	for _, c := range containers {
		if bytes.HasPrefix(raw, []byte(c.magic)) {
			return "", errors.New("the file " + c.advice)
		}
	}
	if len(raw) > MaxSize {
		return "", fmt.Errorf("the file is larger than the %d MB allowed for text", MaxSize>>20)
	}
	if enc := encodingOf(raw); enc != nil {
		var err error
		if raw, err = enc.NewDecoder().Bytes(bytes.TrimPrefix(raw, []byte(mark))); err != nil {
			return "", fmt.Errorf("the file's encoding is broken: %w", err)
		}
	}
	// DOS ends a file with control-Z, and tapes pad it with zeros.
	text := strings.TrimRight(string(raw), "\x1a\x00")
	if strings.ContainsFunc(text, isBinary) {
		return "", errors.New("the file is binary, not text")
	}
	return lineEnds.Replace(strings.ReplaceAll(text, mark, "")), nil
}

// mark is the byte-order mark. Files joined by cat have one at each joint.
const mark = "\ufeff"

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\f", "")

func isBinary(r rune) bool { return r < '\t' }

// encodingOf returns nil for UTF-8.
func encodingOf(raw []byte) encoding.Encoding {
	begins := func(s string) bool { return bytes.HasPrefix(raw, []byte(s)) }

	// In UTF-16, the high byte of digits, blanks and Latin letters is zero.
	var zeros [2]int
	head := bytes.TrimRight(raw[:min(len(raw), sniffSize)], "\x00")
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch most := len(head) / 4; {
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case begins("\xff\xfe"), zeros[1] > most && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case begins("\xfe\xff"), zeros[0] > most && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(raw):
		return charmap.Windows1252
	}
	return nil
}
