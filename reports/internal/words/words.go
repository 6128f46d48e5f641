// Package words puts a run's points and measures in a planner's words: "with machines down 5% of
// the time", and "8.6 weighted hours late".
package words

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/shopsim/shopsim/scenarios/results"
)

// Wording has the words of one run.
type Wording struct {
	Unit
	keys  []results.Key
	terms []term
}

// New returns the words of a run.
func New(m *results.Manifest) *Wording {
	w := &Wording{Unit: UnitOf(m.TimeUnit), keys: m.Keys}
	// The first release stored the unit only with the scenario, as it is at the first point.
	var stored struct {
		Shop struct {
			TimeUnit string `json:"time_unit"`
		}
	}
	if w.Unit == "" && strings.Count(m.Source+m.Command, "time_unit") == 1 && m.KeyIndex("shop.time_unit") < 0 &&
		m.KeyIndex(results.CaseKey) < 0 && json.Unmarshal(m.Scenario, &stored) == nil {
		w.Unit = unitNamed(stored.Shop.TimeUnit)
	}
	for _, key := range m.Keys {
		t := termOf(key.Name, key.Of)
		if key.Name == "noise.level" {
			if base := w.fixedNoiseBase(m); base != "" {
				t = noiseLevelOf(base)
			}
		}
		w.terms = append(w.terms, t)
	}
	return w
}

var scaleKey = regexp.MustCompile(`\bscale["']?\s*=\s*([+\d])?`)

// fixedNoiseBase names what noise.level is a share of, if noise.scale is a number at any point.
func (w *Wording) fixedNoiseBase(m *results.Manifest) string {
	const varying = "a base time"
	if k := m.KeyIndex("noise.scale"); k >= 0 {
		if slices.ContainsFunc(m.Keys[k].Levels, func(level string) bool { return level != "operation" && level != "mean" }) {
			return varying
		}
		return ""
	}
	var first struct{ Noise struct{ Scale *float64 } }
	isNumber := json.Unmarshal(m.Scenario, &first) == nil && first.Noise.Scale != nil
	// Only the source has what the cases set.
	if m.KeyIndex(results.CaseKey) >= 0 {
		given := scaleKey.FindAllStringSubmatchIndex(m.Source, -1)
		isShared := len(given) == 1 && !strings.Contains(m.Source[:given[0][0]], "cases")
		if !isShared && slices.ContainsFunc(given, func(at []int) bool { return at[2] >= 0 }) {
			return varying
		}
	}
	if !isNumber {
		return ""
	}
	return cmp.Or(w.Unit, "time unit").Time(strconv.FormatFloat(*first.Noise.Scale, 'f', -1, 64))
}

// Notes returns a run's notes or warnings, with the points that they name in words.
func (w *Wording) Notes(m *results.Manifest, notes []string) []string {
	notes = slices.Clone(notes)
	for i, note := range notes {
		for p := 0; p < len(m.Points) && strings.Contains(notes[i], " (at "); p++ {
			if raw := " (at " + m.Describe(&m.Points[p]) + ")"; strings.Contains(note, raw) {
				notes[i] = strings.ReplaceAll(notes[i], raw, " ("+w.Clause(m.Points[p].Levels)+")")
			}
		}
	}
	return notes
}

// Key returns the heading of a column of a key's levels.
func (w *Wording) Key(k int) string { return w.terms[k].heading }

// Axis returns the label of an axis of a key's levels, and the factor from a level to its place on it.
func (w *Wording) Axis(k int) (label string, factor float64) {
	switch t := w.terms[k]; {
	case t.kind == share:
		return t.heading + " (%)", 100
	case (t.kind == duration || t.kind == instant) && w.keys[k].Numeric:
		return w.Times(t.heading), 1
	}
	return w.Key(k), 1
}

// Level writes a level by itself, such as "5%".
func (w *Wording) Level(k, level int) string {
	text, kind := w.keys[k].Levels[level], w.terms[k].kind
	x, err := strconv.ParseFloat(text, 64)
	switch isNumber := err == nil; {
	case kind == share && isNumber:
		x, _ = strconv.ParseFloat(strconv.FormatFloat(100*x, 'g', 14, 64), 64) // 100 x 0.07 is not quite 7
		return strconv.FormatFloat(x, 'f', -1, 64) + "%"
	case (kind == duration || kind == instant) && isNumber:
		return w.Time(text)
	case kind == instant:
		return strings.Replace(strings.TrimSuffix(strings.TrimSuffix(text, "T00:00:00"), ":00"), "T", " ", 1)
	case kind == timeOfDay && isNumber:
		minutes := int(math.Round(60 * x))
		return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
	case kind == timeOfDay && strings.Count(text, ":") == 2:
		return strings.TrimSuffix(text, ":00")
	case kind == choice:
		return Name(text)
	}
	return text
}

func (t term) with(level string) string {
	return strings.NewReplacer(levelMark, level, pluralMark, pluralEnding(level)).Replace(t.phrase)
}

// phrases returns the case among some levels, which are by key, and the phrases of the others.
func (w *Wording) phrases(levels []int) (inCase string, others []string) {
	for k, level := range levels {
		switch {
		case level == results.NotSwept:
		case w.keys[k].Name == results.CaseKey:
			inCase = w.keys[k].Levels[level]
		default:
			others = append(others, cmp.Or(w.terms[k].instead[w.keys[k].Levels[level]], w.terms[k].with(w.Level(k, level))))
		}
	}
	return inCase, others
}

// Label names some levels, which are by key, for a heading: "rush, machines down 5% of the time".
func (w *Wording) Label(levels []int) string {
	inCase, parts := w.phrases(levels)
	if inCase != "" {
		parts = slices.Insert(parts, 0, inCase)
	}
	return strings.Join(parts, ", ")
}

// Clause names them for a sentence: `in the case "rush" with machines down 5% of the time`. It is
// empty if nothing is swept.
func (w *Wording) Clause(levels []int) string {
	inCase, others := w.phrases(levels)
	var parts []string
	if inCase != "" {
		parts = append(parts, `in the case "`+inCase+`"`)
	}
	if others != nil {
		parts = append(parts, "with "+List(others))
	}
	return strings.Join(parts, " ")
}

// Range names several levels of a key, to follow "averaged over": "machines down 0% to 10% of the time".
func (w *Wording) Range(k int, levels []int) string {
	const mostListed = 4
	key := w.keys[k]
	levels = slices.Compact(slices.Sorted(slices.Values(levels)))
	levels = slices.DeleteFunc(levels, func(level int) bool { return level == results.NotSwept })
	var texts []string
	for _, level := range levels {
		texts = append(texts, w.Level(k, level))
	}
	switch {
	case key.Name == results.CaseKey:
		return "the cases"
	case key.Numeric && len(levels) > 2:
		byValue := func(a, b int) int {
			x, _ := strconv.ParseFloat(key.Levels[a], 64)
			y, _ := strconv.ParseFloat(key.Levels[b], 64)
			return cmp.Compare(x, y)
		}
		return w.terms[k].with(w.Level(k, slices.MinFunc(levels, byValue)) + " to " + w.Level(k, slices.MaxFunc(levels, byValue)))
	case key.Numeric || len(levels) <= mostListed && len(w.terms[k].instead) == 0:
		return w.terms[k].with(strings.Join(texts, " or "))
	}
	return fmt.Sprintf("%d settings of %s", len(levels), w.Key(k))
}

// OfTrace returns the clause of the point at which a trace ran, and its unit of time.
func OfTrace(trace *results.Trace) (clause string, unit Unit) {
	if trace.Calendar != nil {
		unit = UnitOf(trace.Calendar.Unit)
	}
	if m := trace.Run; m != nil {
		if i := slices.IndexFunc(m.Points, func(p results.Point) bool { return m.Describe(&p) == trace.Levels }); i >= 0 {
			w := New(m)
			return w.Clause(m.Points[i].Levels), cmp.Or(unit, w.Unit)
		}
	}
	return trace.Levels, unit
}

// List joins words with commas and a last "and".
func List(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// Capital starts a text with a capital letter.
func Capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}
