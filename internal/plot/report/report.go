// Package report writes pictures and figures as one HTML page that needs no other file and no network.
package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"

	"suq/internal/bandwidth"
	"suq/internal/plot"
)

// Report is what the page shows. Whatever is nil or empty is left out. Every string may come from a user or a
// header, and is shown as text.
type Report struct {
	Title, Subtitle string
	Before, After   *plot.Figure // in frames that coincide
	Q               *plot.Figure
	Spectra         *plot.Figure
	Profiles        *plot.Figure
	Changes         []bandwidth.Change
	Parameters      []Parameter
	Documents       []Document
}

// Parameter is a setting that the page records.
type Parameter struct{ Name, Value string }

// Document is a text that the page quotes whole, such as a parameter file or a SEG-Y text header.
type Document struct{ Name, Text string }

var (
	//go:embed page.html
	page string
	//go:embed page.css
	style string
	//go:embed slider.js
	script string
)

// HTML returns the page.
func (r Report) HTML() ([]byte, error) {
	// The policy lets this one script run and nothing be fetched, whatever else were to get into the page.
	digest := sha256.Sum256([]byte(script))
	policy := "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-" +
		base64.StdEncoding.EncodeToString(digest[:]) + "'"
	t, err := template.New("page").Funcs(template.FuncMap{
		"policy":   func() string { return policy },
		"style":    func() template.CSS { return template.CSS(style) },
		"script":   func() template.JS { return template.JS(script) },
		"png":      inline("image/png", (*plot.Figure).PNG),
		"svg":      inline("image/svg+xml", (*plot.Figure).SVG),
		"window":   plot.WindowName,
		"band":     plot.BandName,
		"centroid": plot.CentroidName,
		"gain":     plot.GainName,
		"rule":     plot.BandRule,
	}).Parse(page)
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = t.Execute(&file, r)
	return file.Bytes(), err
}

// inline returns a function that makes a figure the address of itself.
func inline(mediaType string, encode func(*plot.Figure) ([]byte, error)) func(*plot.Figure) (template.URL, error) {
	return func(f *plot.Figure) (template.URL, error) {
		file, err := encode(f)
		return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(file)), err
	}
}
