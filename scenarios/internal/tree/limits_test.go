package tree

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

// awkwardStrings are values whose end is easily missed.
var awkwardStrings = []string{
	`""`, `''`, `"\""`, `"\\"`, `'\'`, `"#"`, `"'"`, `'"'`, `"[{."`, `""""""`, `''''''`,
	`"""a""""`, `"""a"""""`, `'''a''''`, `'''a'''''`, `""""a"""`, `"""a\""""`, `"""a\\""""""`, `'''a\'''`,
	"\"\"\"a\\\n\"\"b\"\"\"", "'''\n#]]\n'''",
}

// nested returns documents whose tables and arrays nest exactly so deep, from 5 levels up.
func nested(depth int) map[string]string {
	wrap := func(open, end string, n int) string { return strings.Repeat(open, n) + "1.5" + strings.Repeat(end, n) }
	dotted := func(n int) string { return strings.Repeat("k.", n-1) + "k" }
	documents := map[string]string{
		"arrays":          "a = " + wrap("[", "]", depth),
		"over lines":      "a = " + wrap("[ # ]\n", "\n]", depth),
		"inline tables":   "a = " + wrap("{k=", "}", depth),
		"second keys":     "a = " + wrap("{i.j=1,\nk=", "}", depth-1),
		"dotted key":      dotted(depth+1) + " = 1.5",
		"quoted key":      strings.Repeat(`"." . `, depth) + "'=' = 1",
		"header":          "[" + dotted(depth) + "]",
		"array header":    "[[" + dotted(depth-1) + "]]",
		"after a header":  "[x.y.z]\n[" + dotted(depth-2) + "]\nx.y = 1\nz.y.x = 1",
		"dotted, inline":  "a = {" + dotted(depth-2) + " = {k.k = 1}}",
		"all of the ways": "[[a]]\nb.c = [{d = " + wrap("[", "]", depth-5) + "}]",
	}
	for _, text := range awkwardStrings {
		documents["after "+text] = "a = [" + text + ", " + wrap("[", "]", depth-1) + "]"
	}
	return documents
}

func TestNestingIsAllowedUpToTheLimitAndNoFurther(t *testing.T) {
	for name, text := range nested(32) {
		if _, err := Parse(text); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	for name, text := range nested(33) {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), "nested more than 32 levels") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestADeepValueIsRefusedForItsDepth(t *testing.T) {
	for _, text := range []string{strings.Repeat("[", 999), `["""a"""", ` + strings.Repeat("{k=", 999), "1\n" + strings.Repeat("k.", 999)} {
		if _, err := ParseValue(text); err == nil || err.Error() != "the value is nested more than 32 levels deep" {
			t.Errorf("%.20q: %.80v", text, err)
		}
	}
	word := "a" + strings.Repeat("[.", 99)
	if value, err := ParseValue(word); value != word {
		t.Errorf("a bare word became %v, %v", value, err)
	}
}

func TestManyKeysUnderAHugeNameAreRefused(t *testing.T) {
	name, keys := strings.Repeat("n", 40_000), make([]string, 2000)
	for i := range keys {
		keys[i] = fmt.Sprintf("k%d = 1", i)
	}
	for _, text := range []string{"[" + name + "]\n" + strings.Join(keys, "\n"), `"` + name + `" = [{` + strings.Join(keys, ",") + "}]"} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), "keys are too long") {
			t.Errorf("%.20q: %v", text, err)
		}
	}
}

// depthOf counts the tables and arrays on the deepest path, the value itself included.
func depthOf(value Value) int {
	deepest := 0
	switch v := value.(type) {
	case Table:
		for _, child := range v {
			deepest = max(deepest, depthOf(child))
		}
	case []Value:
		for _, child := range v {
			deepest = max(deepest, depthOf(child))
		}
	default:
		return 0
	}
	return 1 + deepest
}

// FuzzLimits holds the guard to the parser. Each text is judged at a limit of its own depth, so
// that a miscount of one level shows.
func FuzzLimits(f *testing.F) {
	for _, text := range nested(6) {
		f.Add(text)
	}
	for _, text := range awkwardStrings {
		f.Add("a = [" + text + ",")
	}
	f.Add("[[a]]\n[[a.b]]\n[a.b.c]\nd = 1979-05-27 07:32:00.5 # [\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 1000 {
			t.Skip("the unguarded parser would be slow")
		}
		checkAgainstParsedDepth(t, text)
		checkAgainstDeepEnding(t, text)
	})
}

func checkAgainstParsedDepth(t *testing.T, text string) {
	root := Table{}
	meta, err := toml.Decode(text, &root)
	if err != nil {
		return
	}
	depth := depthOf(normalize(root)) - 1
	if err := checkLimits(text, depth); err != nil && !definesAKeyTwice(meta) {
		t.Errorf("refused at its own depth of %d: %v", depth, err)
	}
	tooLow := depth - 1
	if arrayHeader.MatchString(text) {
		tooLow /= 2
	}
	if depth > 0 && checkLimits(text, tooLow) == nil {
		t.Errorf("a depth of %d passes a limit of %d", depth, tooLow)
	}
}

var arrayHeader = regexp.MustCompile(`(?m)^[^=\n]*\[\[`)

// definesAKeyTwice finds invalid documents that the parser accepts, dropping one of the values.
func definesAKeyTwice(meta toml.MetaData) bool {
	keys := meta.Keys()
	for i, key := range keys {
		for _, earlier := range keys[:i] {
			if len(earlier) >= len(key) && slices.Equal(earlier[:len(key)], key) && meta.Type(key...) != "ArrayHash" {
				return true
			}
		}
	}
	return false
}

// checkAgainstDeepEnding covers invalid text, where the parser may go deep before it fails. Its
// error names the key that it had reached.
func checkAgainstDeepEnding(t *testing.T, text string) {
	const level = "level"
	if strings.Contains(text, level) {
		return
	}
	text += strings.Repeat("{"+level+"=", maxDepth+2)
	if checkLimits(text, maxDepth) != nil {
		return
	}
	_, err := toml.Decode(text, &Table{})
	if syntax := (toml.ParseError{}); errors.As(err, &syntax) && strings.Count(syntax.LastKey, "."+level) > maxDepth {
		t.Errorf("the guard passes it, and the parser reaches %s", syntax.LastKey)
	}
}

func TestTheLargestScenarioIsWithinTheLimits(t *testing.T) {
	const operation = `{machine="a",time=1},`
	text := "[[shop.jobs]]\noperations = [" + strings.Repeat(operation, 8<<20/len(operation)) + "]"
	if err := checkLimits(text, maxDepth); err != nil {
		t.Error(err)
	}
}
