// Package words puts a run's points and measures in a planner's words: "with machines down 5% of
// the time", and "8.6 weighted hours late".
package words

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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
		w.terms = append(w.terms, termOf(key.Name, key.Of))
	}
	return w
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
	ending := "s"
	if level == "1" {
		ending = ""
	}
	return strings.NewReplacer(levelMark, level, pluralMark, ending).Replace(t.phrase)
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
	levels = slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(levels))), func(level int) bool { return level == results.NotSwept })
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
