package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

const mostPoints = 10_000

// assignment gives a key a value.
type assignment struct {
	key    string // as the user wrote it
	path   tree.Path
	value  tree.Value
	origin string
	// adds says that the value lengthens the key's list.
	adds bool
}

// axis is a swept key.
type axis struct {
	key    string
	path   tree.Path
	levels []tree.Value
}

// variant is an entry of [[cases]], or the whole scenario if it has none.
type variant struct {
	name        string
	assignments []assignment
	axes        []axis
}

// layout is a scenario before its sweep is expanded.
type layout struct {
	document *tree.Document
	root     tree.Table
	variants []variant
	problems *tree.Problems
	// dropped are the swept keys, and removed the cases, that the command line did away with.
	dropped, removed []string
	// relevelled are the swept keys whose levels it replaced.
	relevelled []string
	notes      []string
}

func (l *layout) hasCases() bool { return len(l.variants) > 0 && l.variants[0].name != "" }

// resolve turns a key into a path, finding a policy by its label.
func (l *layout) resolve(key string) (tree.Path, error) {
	rest, isPolicy := strings.CutPrefix(key, "policies.")
	if !isPolicy {
		return tree.ParsePath(key)
	}
	entries, _ := l.root["policies"].([]tree.Value)
	var labels []string
	found, parameter := 0, ""
	for i, entry := range entries {
		table, _ := entry.(tree.Table)
		label, given := table["label"].(string)
		if !given {
			label, _ = table["type"].(string)
		}
		labels = append(labels, label)
		for _, spelling := range []string{label, `"` + label + `"`} {
			// The longest label wins, since one may hold a dot.
			if tail, ok := strings.CutPrefix(rest, spelling+"."); ok && (found == 0 || len(tail) < len(parameter)) {
				found, parameter = i+1, tail
			}
		}
	}
	if found == 0 {
		label := rest[:max(0, strings.LastIndex(rest, "."))]
		return nil, fmt.Errorf("no policy has the label %q%s", label, tree.Suggest(label, labels))
	}
	return tree.ParsePath(fmt.Sprintf("policies[%d].%s", found, parameter))
}

// varies resolves a key that differs between points.
func (l *layout) varies(key string) (tree.Path, error) {
	path, err := l.resolve(key)
	if err != nil {
		return nil, err
	}
	fixed := slices.Contains([]string{"title", "sweep", "cases", "plots", "tables"}, path[0].Key) ||
		path.Under("policies") && (len(path) < 3 || path[2].Key == "label" || path[2].Key == "cases")
	if fixed {
		return nil, fmt.Errorf("%s is the same for the whole run", key)
	}
	return path, nil
}

func (l *layout) readVariants(root *tree.Reader) {
	shared := l.readAxes(root, "sweep")
	entries := root.Tables("cases")
	if len(entries) == 0 {
		l.variants = []variant{{axes: shared}}
	}
	for _, r := range entries {
		r.Require("name")
		v := variant{name: r.Label("name", "?"), axes: slices.Clone(shared)}
		if slices.ContainsFunc(l.variants, func(other variant) bool { return other.name == v.name }) {
			r.Errorf("name", "%q is used twice", v.name)
		}
		table := tree.Table{}
		for _, key := range r.Keys() {
			if key != "name" && key != "sweep" {
				table[key] = r.Raw(key)
			}
		}
		for _, leaf := range l.document.Leaves("cases", table, func(tree.Table) bool { return false }) {
			resolve := l.varies
			key, adds := strings.CutPrefix(leaf.Key, "add.")
			if adds {
				resolve = additionPath
			}
			if path, err := resolve(key); err != nil {
				r.Errorf(leaf.Key, "%v", err)
			} else {
				v.assignments = append(v.assignments, assignment{leaf.Key, path, leaf.Value, "in case " + v.name, adds})
				v.axes = slices.DeleteFunc(v.axes, func(a axis) bool { return !adds && slices.Equal(a.path, path) })
			}
		}
		for _, a := range l.readAxes(r, "cases.sweep") {
			v.sweep(a)
		}
		l.variants = append(l.variants, v)
	}
}

// sweep adds an axis, or replaces the levels of the one with the same key.
func (v *variant) sweep(a axis) {
	if i := slices.IndexFunc(v.axes, func(b axis) bool { return slices.Equal(a.path, b.path) }); i >= 0 {
		v.axes[i].levels = a.levels
	} else {
		v.axes = append(v.axes, a)
	}
}

func isRange(table tree.Table) bool {
	return table["from"] != nil || table["to"] != nil || table["step"] != nil
}

func (l *layout) readAxes(parent *tree.Reader, prefix string) []axis {
	r := parent.Table("sweep")
	table, _ := parent.Raw("sweep").(tree.Table)
	var axes []axis
	for _, leaf := range l.document.Leaves(prefix, table, isRange) {
		path, err := l.varies(leaf.Key)
		switch {
		case err != nil:
			r.Errorf(leaf.Key, "%v", err)
		case slices.ContainsFunc(axes, func(a axis) bool { return slices.Equal(a.path, path) }):
			r.Errorf(leaf.Key, "is swept twice")
		default:
			axes = append(axes, axis{leaf.Key, path, l.readLevels(r.Name(leaf.Key), leaf.Value)})
		}
	}
	return axes
}

func (l *layout) readLevels(key string, value tree.Value) []tree.Value {
	if table, ok := value.(tree.Table); ok {
		return readRange(tree.NewReader(table, key, l.problems))
	}
	levels, isList := value.([]tree.Value)
	if !isList {
		levels = []tree.Value{value}
	}
	if len(levels) == 0 || len(levels) > mostPoints {
		l.problems.Addf(key, "list from 1 to %d levels", mostPoints)
		return nil
	}
	seen := map[string]bool{}
	for _, level := range levels {
		switch name := levelName(level); {
		case name == "":
			l.problems.Addf(key, "a level is one number, word, date or true or false; for other differences use [[cases]]")
			return nil
		case seen[name]:
			l.problems.Addf(key, "the level %s is listed twice", name)
		default:
			seen[name] = true
		}
	}
	return levels
}

func readRange(r *tree.Reader) []tree.Value {
	const widest = 1e15
	before := r.Problems()
	r.Require("from", "to", "step")
	from, to, step := r.Number("from", 0, -widest, widest), r.Number("to", 0, -widest, widest), r.Number("step", 1, -widest, widest)
	r.Close()
	// The margin keeps 0.3 in a range by 0.1, whichever way the division rounds.
	steps := math.Floor((to-from)/step + 1e-9)
	switch {
	case r.Problems() > before:
	case step == 0 || steps < 0:
		r.Errorf("step", "%v does not lead from %v to %v", step, from, to)
	case steps >= mostPoints:
		r.Errorf("step", "gives %.0f levels, beyond the limit of %d", steps+1, mostPoints)
	default:
		levels := make([]tree.Value, int(steps)+1)
		for i := range levels {
			// Rounding to the decimals that were written gives 0.3 and not 0.30000000000000004.
			text := strconv.FormatFloat(from+float64(i)*step, 'f', max(decimals(from), decimals(step)), 64)
			levels[i], _ = strconv.ParseFloat(text, 64)
		}
		if len(slices.Compact(slices.Clone(levels))) == len(levels) {
			return levels
		}
		r.Errorf("step", "is too small to change a number as large as %v", from)
	}
	return nil
}

func decimals(x float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
	return len(fraction)
}

// levelName spells a level as tables show it, or returns "" if the value cannot be one.
func levelName(level tree.Value) string {
	switch v := level.(type) {
	case float64:
		return tree.FormatNumber(v)
	case string, int64, bool:
		return fmt.Sprint(v)
	case time.Time:
		if v.Year() == 0 {
			return v.Format(time.TimeOnly)
		}
		return v.Format("2006-01-02T15:04:05")
	}
	return ""
}

// levelSource spells a level as TOML.
func levelSource(level tree.Value) string {
	if text, ok := level.(string); ok {
		return strconv.Quote(text)
	}
	return levelName(level)
}

// points returns how many points the sweep has.
func (l *layout) points() float64 {
	total := 0.0
	for _, v := range l.variants {
		product := 1.0
		for _, a := range v.axes {
			product *= float64(len(a.levels))
		}
		total += product
	}
	return total
}

// keys returns the swept keys of all cases, with all their levels.
func (l *layout) keys() []results.Key {
	var keys []results.Key
	add := func(name string, level tree.Value) {
		k := slices.IndexFunc(keys, func(key results.Key) bool { return key.Name == name })
		if k < 0 {
			k, keys = len(keys), append(keys, results.Key{Name: name, Numeric: true})
		}
		_, numeric := tree.AsNumber(level)
		keys[k].Numeric = keys[k].Numeric && numeric
		if name := levelName(level); !slices.Contains(keys[k].Levels, name) {
			keys[k].Levels = append(keys[k].Levels, name)
		}
	}
	for _, v := range l.variants {
		if l.hasCases() {
			add(results.CaseKey, v.name)
		}
		for _, a := range v.axes {
			for _, level := range a.levels {
				add(a.key, level)
			}
		}
	}
	return keys
}

// combinations calls visit with each choice of levels. The last key changes fastest.
func (v *variant) combinations(chosen []assignment, visit func([]assignment)) {
	if len(chosen) == len(v.axes) {
		visit(chosen)
		return
	}
	a := v.axes[len(chosen)]
	for _, level := range a.levels {
		v.combinations(append(slices.Clip(chosen), assignment{a.key, a.path, level, "swept", false}), visit)
	}
}
