package batch

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"

	"suq/flow"
	"suq/flow/internal/shard"
	"suq/sutrace"
)

// A layout is the shards of a pass, worked out once its input exists.
type layout struct {
	Input  stamp
	Words  []string // for the step that set the cut
	Pieces []piece
}

// A piece is the input of one shard.
type piece struct {
	shard.Range `yaml:",inline"`
	Extents     []sutrace.Extent `yaml:",flow"` // none for the whole file
}

func (p *pass) layout() (l layout, err error) {
	err = load(filepath.Join(p.Folder, layoutFile), &l)
	return l, err
}

// layOut cuts the input, unless the same input has been cut before.
func (p *pass) layOut() (err error) {
	l := layout{Pieces: []piece{{}}}
	if p.Input != "" {
		if l.Input, err = stampOf(p.Input); err != nil {
			return err
		}
	}
	if old, err := p.layout(); err == nil && old.Input == l.Input && len(old.Pieces) > 0 {
		return nil
	}
	if err := removeMatching(p.Folder, "*"); err != nil {
		return err
	}
	if p.Shards > 1 {
		if err := p.cut(&l); err != nil {
			return fmt.Errorf("cutting %s for %s: %w", p.Input, p.Steps[0].Label, err)
		}
	}
	return save(filepath.Join(p.Folder, layoutFile), l)
}

func (p *pass) cut(l *layout) error {
	file, err := os.Open(p.Input)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	index, err := sutrace.NewIndex(file, info.Size(), sutrace.Options{Kind: p.Kind, Order: p.Order})
	if err != nil {
		return err
	}
	var rule shard.Rule
	rule.Word, _ = sutrace.Lookup(p.Cut.By)
	if p.Cut.Step > 0 {
		rule.Size, rule.Step = p.Cut.Step+p.Cut.Overlap, p.Cut.Step
		rule.Word, _ = sutrace.Lookup(p.Cut.Line)
	}
	if p.Cut.Line == "auto" {
		if rule.Word, err = lineWord(index); err != nil {
			return err
		}
		l.Words = []string{"linekey=" + cmp.Or(rule.Word.String(), "none")}
	}
	ranges, err := shard.Split(index, rule, p.Shards)
	l.Pieces = make([]piece, len(ranges))
	for i, r := range ranges {
		l.Pieces[i] = piece{r, index.Part(r.First, r.End)}
	}
	return err
}

// lineWord chooses for all shards what a program would choose from the first traces.
func lineWord(index *sutrace.Index) (sutrace.Word, error) {
	first := make([]*sutrace.Trace, min(index.Len(), flow.GridProbe))
	for i := range first {
		header, err := index.Header(i)
		if err != nil {
			return sutrace.Word{}, err
		}
		first[i] = &sutrace.Trace{Header: header}
	}
	return flow.FindGrid(first).Line, nil
}

// unchanged makes sure that the input is still the file that was cut.
func (p *pass) unchanged(l layout) error {
	if p.Input == "" || l.Input.fits(p.Input) {
		return nil
	}
	return fmt.Errorf("%s changed while the flow ran; run it again", p.Input)
}
