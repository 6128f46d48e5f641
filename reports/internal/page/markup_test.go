package page

import (
	"html/template"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/gantt"
)

func TestTextIsEscapedAsATemplateDoes(t *testing.T) {
	var text, want strings.Builder
	for r := range rune(300) {
		text.WriteRune(r)
	}
	if err := template.Must(template.New("").Parse("{{.}}")).Execute(&want, text.String()); err != nil {
		t.Fatal(err)
	}
	for _, markup := range []template.HTML{
		rows(analysis.Table{Rows: [][]analysis.Cell{{{Text: text.String()}}}}),
		boxes([]gantt.Box{{Tip: text.String()}}, ""),
		labels([]gantt.Label{{Text: text.String(), Size: 8}}),
	} {
		if !strings.Contains(string(markup), want.String()) {
			t.Errorf("got %q", markup)
		}
	}
}
