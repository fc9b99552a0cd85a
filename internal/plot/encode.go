package plot

import (
	"bytes"
	"cmp"
	"image"
	"image/color"
	imagedraw "image/draw"
	"image/png"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// PNG returns the figure as a PNG file.
func (f *Figure) PNG() ([]byte, error) {
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	err := encoder.Encode(&file, compact(f.image()))
	return file.Bytes(), err
}

func (f *Figure) image() *image.RGBA {
	const pointsPerInch = 72 // so that a point is a pixel
	page := image.NewRGBA(image.Rect(0, 0, f.Width, f.Height))
	pen := gg.NewContextForRGBA(page)
	pen.SetLineCapButt()
	pen.SetLineJoinBevel() // round joins would take most of the time of a picture of wiggles
	pen.InvertY()
	canvas := vgimg.NewWith(vgimg.UseImageWithContext(page, pen), vgimg.UseDPI(pointsPerInch))
	f.draw(surface{draw.New(canvas), func(r vg.Rectangle, img *image.RGBA) {
		// The canvas's DrawImage would resample.
		corner := image.Pt(int(r.Min.X), f.Height-int(r.Max.Y))
		imagedraw.Draw(page, img.Bounds().Add(corner), img, image.Point{}, imagedraw.Src)
	}})
	return page
}

// svgFonts names the fonts that share Liberation's widths, for machines without it.
const svgFonts = `<style>text{font-family:"Liberation Sans",Arial,Helvetica,sans-serif!important}` +
	`path{stroke-linejoin:round}</style>`

// SVG returns the figure as an SVG file, in which text and curves are vectors and sections are images.
func (f *Figure) SVG() ([]byte, error) {
	canvas := vgsvg.New(vg.Length(f.Width), vg.Length(f.Height))
	page := draw.New(canvas)
	page.SetColor(paper)
	page.Fill(page.Path())
	f.draw(surface{page, func(r vg.Rectangle, img *image.RGBA) { canvas.DrawImage(r, compact(img)) }})

	var file bytes.Buffer
	_, err := canvas.WriteTo(&file)
	// vgsvg calls its PNG images JPEG, which browsers forgive and drawing programs do not.
	svg := bytes.ReplaceAll(file.Bytes(), []byte(`href="data:image/jpg;`), []byte(`href="data:image/png;`))
	return bytes.Replace(svg, []byte("</svg>"), []byte(svgFonts+"\n</svg>"), 1), err
}

// shade is a colour to six bits a channel.
type shade uint32

const shades = 1 << 18

func shadeOf(pixel []uint8) shade {
	return shade(pixel[0]>>2)<<12 | shade(pixel[1]>>2)<<6 | shade(pixel[2]>>2)
}

func (s shade) colour() color.RGBA {
	widen := func(v shade) uint8 { return uint8(v&63<<2 | v&63>>4) }
	return color.RGBA{widen(s >> 12), widen(s >> 6), widen(s), 0xff}
}

// compact gives the image a palette when its 256 commonest shades cover all but the edges of lines.
// The file is then a third of the size, and quicker to write.
func compact(img *image.RGBA) image.Image {
	const paletteSize, mostStrays = 256, 0.005
	counts := make([]uint32, shades)
	var seen []shade
	for i := 0; i < len(img.Pix); i += 4 {
		s := shadeOf(img.Pix[i : i+3])
		if counts[s] == 0 {
			seen = append(seen, s)
		}
		counts[s]++
	}
	slices.SortStableFunc(seen, func(a, b shade) int { return cmp.Compare(counts[b], counts[a]) })
	common, strays := seen[:min(len(seen), paletteSize)], 0
	for _, s := range seen[len(common):] {
		strays += int(counts[s])
	}
	if float64(strays) > mostStrays*float64(len(img.Pix)/4) {
		return img
	}

	small, index := image.NewPaletted(img.Rect, nil), make([]uint8, shades)
	for i, s := range common {
		small.Palette, index[s] = append(small.Palette, s.colour()), uint8(i)
	}
	for _, s := range seen[len(common):] {
		index[s] = uint8(small.Palette.Index(s.colour()))
	}
	for i := range small.Pix {
		small.Pix[i] = index[shadeOf(img.Pix[4*i:4*i+3])]
	}
	return small
}
