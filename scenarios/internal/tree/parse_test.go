package tree

import (
	"strings"
	"testing"
)

func TestASyntaxErrorNamesItsLineAndALikelyCause(t *testing.T) {
	for text, want := range map[string]string{
		"seed = 1\nfiles = \"C:\\Users\"": "write paths with /",
		"seed = 1\ntitle =\u00a0'shop'":   "no-break space",
		"seed = 1\nseed = 2":              "already been defined",
	} {
		if _, err := Parse(text); err == nil || !strings.HasPrefix(err.Error(), "line 2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}
