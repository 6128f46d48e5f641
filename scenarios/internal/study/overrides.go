package study

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

// override applies the command line. Cases are picked first, before --shop can merge them.
func (l *layout) override(request Request) {
	picksCases := func(set string) bool {
		key, _, _ := strings.Cut(set, "=")
		return strings.TrimSpace(key) == results.CaseKey
	}
	for _, set := range request.Sets {
		if picksCases(set) {
			l.set(set)
		}
	}
	if len(request.Shops) > 0 {
		l.replaceSource(request.Shops, request.Bundled)
	}
	for _, set := range slices.DeleteFunc(slices.Clone(request.Sets), picksCases) {
		l.set(set)
	}
}

// put changes the root, or removes a key from it if the value is nil.
func (l *layout) put(value tree.Value, keys ...string) {
	var path tree.Path
	for _, key := range keys {
		path = append(path, tree.Step{Key: key})
	}
	// A shop that is not a table is reported when it is read.
	l.root, _ = tree.With(l.root, path, value)
}

func isSource(path tree.Path) bool {
	return slices.ContainsFunc(spec.SourceKeys, func(key string) bool { return path.Under("shop", key) })
}

// replaceSource applies --shop. What varied only the old source has nothing left to vary.
func (l *layout) replaceSource(patterns []string, bundled bool) {
	for _, key := range spec.SourceKeys {
		l.put(nil, "shop", key)
	}
	var files []tree.Value
	for _, pattern := range patterns {
		files = append(files, pattern)
	}
	l.put(files, "shop", "files")
	l.problems.Origins["shop.files"] = "from --shop"
	if bundled {
		l.forgetMachines()
	}
	var kept []variant
	cases := len(l.variants)
	for _, v := range l.variants {
		v.assignments = slices.DeleteFunc(v.assignments, func(a assignment) bool { return isSource(a.path) })
		v.axes = slices.DeleteFunc(v.axes, func(a axis) bool {
			if isSource(a.path) && !slices.Contains(l.dropped, a.key) {
				l.dropped = append(l.dropped, a.key)
				l.notes = append(l.notes, fmt.Sprintf("--shop replaces the source, so %s is not swept", a.key))
			}
			return isSource(a.path)
		})
		if i := slices.IndexFunc(kept, func(other variant) bool { return l.alike(v, other) }); i >= 0 {
			l.removed = append(l.removed, v.name)
			note := fmt.Sprintf("--shop replaces the source, so case %q is the same as %q and is left out", v.name, kept[i].name)
			l.notes = append(l.notes, note)
		} else {
			kept = append(kept, v)
		}
	}
	if l.variants = kept; len(kept) == 1 && cases > 1 && !l.policiesDependOnCase() {
		// Its name describes the source that is gone.
		l.variants[0].name, l.dropped = "", append(l.dropped, results.CaseKey)
	}
}

// forgetMachines removes what a bundled scenario says of its own machines by name, so that it
// runs on any shop.
func (l *layout) forgetMachines() {
	before := l.root
	l.put(nil, "shop", "machines")
	l.put(nil, "failures", "machines")
	l.put(nil, "outages")
	if !reflect.DeepEqual(before, l.root) {
		l.notes = append(l.notes, "--shop replaces the source, so the scenario's settings for its own machines are left out")
	}
}

func (l *layout) policiesDependOnCase() bool {
	entries, _ := l.root["policies"].([]tree.Value)
	return slices.ContainsFunc(entries, func(entry tree.Value) bool {
		table, _ := entry.(tree.Table)
		return table["cases"] != nil
	})
}

func (l *layout) alike(a, b variant) bool {
	same := func(x, y assignment) bool {
		return slices.Equal(x.path, y.path) && x.adds == y.adds && reflect.DeepEqual(x.value, y.value)
	}
	return !l.policiesDependOnCase() && slices.EqualFunc(a.assignments, b.assignments, same) &&
		len(a.axes) == len(b.axes) && (len(a.axes) == 0 || reflect.DeepEqual(a.axes, b.axes))
}

// set applies one --set KEY=VALUE.
func (l *layout) set(text string) {
	key, source, found := strings.Cut(text, "=")
	// A label may hold an equals sign, as in policies.k=2.b=1.
	for strings.HasPrefix(key, "policies.") && strings.Contains(source, "=") {
		if _, err := l.resolve(key); err == nil {
			break
		}
		more, rest, _ := strings.Cut(source, "=")
		key, source = key+"="+more, rest
	}
	key = strings.TrimSpace(key)
	err := errors.New("expected KEY=VALUE, such as noise.level=0.3")
	var value tree.Value
	if found {
		value, err = tree.ParseValue(strings.TrimSpace(source))
	}
	if err == nil {
		err = l.assign(key, value)
	}
	if err != nil {
		l.problems.Addf("--set "+key, "%v", err)
	}
}

func unquote(key string) string {
	if inner := strings.Trim(key, `"`); len(inner) == len(key)-2 && !strings.Contains(inner, `"`) {
		return inner
	}
	return key
}

func (l *layout) assign(key string, value tree.Value) error {
	if key == results.CaseKey && l.hasCases() {
		return l.keepCases(l.readLevels("--set case", value))
	}
	key, addsAxis := strings.CutPrefix(key, "sweep.")
	key = unquote(key)
	resolve := l.resolve
	if addsAxis {
		resolve = l.varies
	}
	path, err := resolve(key)
	if err != nil {
		return err
	}
	swept := false
	for i := range l.variants {
		v := &l.variants[i]
		if addsAxis || slices.ContainsFunc(v.axes, func(a axis) bool { return slices.Equal(a.path, path) }) {
			v.sweep(axis{key, path, l.readLevels("--set "+key, value)})
			swept, l.relevelled = true, append(l.relevelled, key)
		} else {
			v.assignments = slices.DeleteFunc(v.assignments, func(a assignment) bool {
				return !a.adds && len(a.path) >= len(path) && slices.Equal(a.path[:len(path)], path)
			})
		}
	}
	switch {
	case swept && (levelName(value) == "" || len(l.variants) == 1):
		return nil
	case path.Under("sweep") || path.Under("cases"):
		return errors.New("to sweep a key, write sweep.KEY=[...]; to pick cases, write case=NAME")
	}
	l.problems.Origins[path.String()] = "from the command line"
	l.root, err = tree.With(l.root, path, value)
	return err
}

func (l *layout) keepCases(names []tree.Value) error {
	var all []string
	for _, v := range l.variants {
		all = append(all, v.name)
	}
	wanted := map[string]bool{}
	for _, level := range names {
		name := levelName(level)
		if wanted[name] = true; !slices.Contains(all, name) {
			return fmt.Errorf("there is no case %q%s", name, tree.Suggest(name, all))
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	l.variants = slices.DeleteFunc(l.variants, func(v variant) bool {
		if !wanted[v.name] {
			l.removed = append(l.removed, v.name)
			for _, a := range v.axes {
				l.dropped = append(l.dropped, a.key)
			}
		}
		return !wanted[v.name]
	})
	return nil
}
