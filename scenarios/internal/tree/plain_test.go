package tree

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

const usualScenario = `title = "A \"shop\"" # remark
"noise".level = 0.25
noise . cv = -1e3
[sweep]
'b.c' = [1, 2.50, true, ]
a = { z = [], y.x = {}, y.w = 'C:\x' }
[shop]
start = 2027-03-06 10:00:00
[[shop.jobs]]
operations = [ # first
  { machine = "säge", time = 0 },

  { wait = "" }
]
[shop.jobs.more]
[[shop.jobs]]
[[cases]]
text = """
é"""
[cases.a.b]
`

// checkAgainstLibrary reports whether the quick parser took a text.
func checkAgainstLibrary(t *testing.T, text string) bool {
	if checkLimits(text, maxDepth) != nil {
		return false
	}
	got := parsePlain(text)
	if got == nil {
		return false
	}
	want, err := parseAny(text)
	// The printed forms are equal also for nan.
	if err != nil || !reflect.DeepEqual(got, want) && fmt.Sprintf("%#v", got) != fmt.Sprintf("%#v", want) {
		t.Fatalf("%q gives\n%#v, and the library\n%#v, %v", text, got, want, err)
	}
	written, err := AppendJSON(nil, got.Root)
	if marshalled, wantErr := json.Marshal(got.Root); (err == nil) != (wantErr == nil) || err == nil && string(written) != string(marshalled) {
		t.Fatalf("it is written as %s, and by the library as %s", written, marshalled)
	}
	return true
}

func FuzzPlain(f *testing.F) {
	f.Add(usualScenario)
	for _, text := range nested(6) {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) { checkAgainstLibrary(t, text) })
}

func TestTheQuickParserAgreesWithTheLibrary(t *testing.T) {
	if !checkAgainstLibrary(t, usualScenario) {
		t.Error("it gave up on a usual scenario")
	}
	// Few names, so that tables are often defined twice.
	keys := []string{"a", "b", "a.a", "a.b", `"a".b.a`, "b.a"}
	values := []string{"1", "01", "1.", "0.0000001", "'<'", "[]", "{}", "{a=1,a=2}", "{a.b=1,a.a=2}", "{a={},a.b=1}", "[{a=1},{b=[{a=1}]}]", "[1 2]", "[,]", "{a=1,}", "1 1", "nan", ""}
	random, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 10_000 {
		var text strings.Builder
		for range 1 + random.IntN(5) {
			key := keys[random.IntN(len(keys))]
			text.WriteString([]string{"[" + key + "]\n", "[[" + key + "]]\n", key + "=" + values[random.IntN(len(values))] + "\n"}[random.IntN(3)])
		}
		if checkAgainstLibrary(t, text.String()) {
			taken++
		}
	}
	if taken < 2000 {
		t.Errorf("it took only %d", taken)
	}
}
