package chart

import (
	"strings"
	"testing"
)

func TestWrappingLosesNothing(t *testing.T) {
	style, text := Text(8), strings.Repeat("a caption that goes on ", 20)+strings.Repeat("W", 90)
	lines := Wrap(style, text, 100)
	if strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(text, " ", "") {
		t.Errorf("got %q", lines)
	}
	for _, line := range lines {
		if style.Width(line) > 100 {
			t.Errorf("%q is too wide", line)
		}
	}
}

func TestALongNameKeepsBothEnds(t *testing.T) {
	got := Fit(Text(8), "Order of "+strings.Repeat("a customer ", 10)+"4711", 100)
	if !strings.HasPrefix(got, "Order of") || !strings.HasSuffix(got, "4711") || Text(8).Width(got) > 100 {
		t.Errorf("got %q", got)
	}
}
