package page

import (
	"strings"
	"testing"

	"github.com/shopsim/shopsim/reports/internal/analysis"
	"github.com/shopsim/shopsim/reports/internal/gantt"
)

func TestNamesAreEscapedInTablesAndCharts(t *testing.T) {
	const name, escaped = `<b>"&`, "&lt;b&gt;&#34;&amp;"
	s := &section{room: ganttRoom}
	add(s, "table", analysis.Table{Labels: 1, Rows: [][]analysis.Cell{{{Text: name}, {Text: name}}}})
	add(s, "gantt", &gantt.Chart{Boxes: []gantt.Box{{Tip: name}}, Labels: []gantt.Label{{Text: name, Size: 8}}})
	if s.err != nil {
		t.Fatal(s.err)
	}
	for _, part := range s.Parts {
		if strings.Count(string(part), escaped) != 2 {
			t.Errorf("got %s", part)
		}
	}
}
