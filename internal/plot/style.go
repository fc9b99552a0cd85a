package plot

import (
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The line colours stay apart for readers who confuse red and green.
var (
	ink    = color.NRGBA{0x20, 0x20, 0x20, 0xff}
	slate  = color.NRGBA{0x65, 0x65, 0x65, 0xff}
	silver = color.NRGBA{0xb2, 0xb2, 0xb2, 0xff}
	mist   = color.NRGBA{0xe7, 0xe7, 0xe7, 0xff}
	paper  = color.NRGBA{0xff, 0xff, 0xff, 0xff}
	blue   = color.NRGBA{0x14, 0x65, 0xae, 0xff}
	sky    = color.NRGBA{0xcf, 0xe3, 0xf5, 0xff}
	orange = color.NRGBA{0xd7, 0x55, 0x0c, 0xff}
	sand   = color.NRGBA{0xfb, 0xe7, 0xcf, 0xff}
)

func solid(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

func dashed(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width, Dashes: []vg.Length{5, 4}}
}

var (
	regular = font.Font{Typeface: "Liberation", Variant: "Sans"}
	bold    = font.Font{Typeface: "Liberation", Variant: "Sans", Weight: xfont.WeightBold}
)

// typesetter parses the two faces in use, on first use. gonum's own collection parses twelve at start-up.
var typesetter = sync.OnceValue(func() text.Handler {
	parse := func(f font.Font, ttf []byte) font.Face {
		face, err := opentype.Parse(ttf)
		if err != nil {
			panic(err) // the font is compiled in
		}
		return font.Face{Font: f, Face: face}
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{
		parse(regular, liberationsansregular.TTF), parse(bold, liberationsansbold.TTF),
	})}
})

// lettering is a style of text, centred on its anchor unless it is told otherwise.
type lettering struct{ text.Style }

func letters(f font.Font, size vg.Length, c color.Color) lettering {
	return lettering{text.Style{
		Color: c, Font: font.From(f, size), Handler: typesetter(), XAlign: draw.XCenter, YAlign: draw.YCenter,
	}}
}

func tickLetters() lettering  { return letters(regular, 13, ink) }
func labelLetters() lettering { return letters(regular, 14, ink) }
func noteLetters() lettering  { return letters(regular, 13, slate) }

func (l lettering) left() lettering    { l.XAlign = draw.XLeft; return l }
func (l lettering) right() lettering   { l.XAlign = draw.XRight; return l }
func (l lettering) upright() lettering { l.Rotation = math.Pi / 2; return l }

// write draws one line of text.
func (l lettering) write(c draw.Canvas, x, y vg.Length, s string) {
	c.FillText(l.Style, vg.Point{X: x, Y: y}, s)
}

// fit makes any text one printable line no wider than room. Control characters would break an SVG file.
func (l lettering) fit(s string, room vg.Length) string {
	const longest = 400 // letters; more than any picture has room for
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, s))
	runes = runes[:min(len(runes), longest)]
	if l.Width(string(runes)) <= room {
		return string(runes)
	}
	for len(runes) > 0 && l.Width(string(runes)+"…") > room {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}
