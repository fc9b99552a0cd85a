package sutrace

import (
	"fmt"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

func TestTextOfEitherCode(t *testing.T) {
	ascii := []byte(fmt.Sprintf("%-80s%-3120s", "C 1 LINE <31>", "C 2\x00STACK"))
	ebcdic, err := charmap.CodePage037.NewEncoder().Bytes(ascii)
	if err != nil {
		t.Fatal(err)
	}
	for _, raw := range [][]byte{ascii, ebcdic} {
		if text := (Format{file: &fileHeader{raw: raw}}).Text(); text != "C 1 LINE <31>\nC 2 STACK" {
			t.Errorf("the text is %q", text)
		}
	}
	if text := (Format{}).Text(); text != "" {
		t.Errorf("SU has the text %q", text)
	}
}
