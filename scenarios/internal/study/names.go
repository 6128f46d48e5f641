package study

import (
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// noteTimeUnit records the unit of time, if all instances have the same.
func (e *expansion) noteTimeUnit() {
	m, first := &e.study.Manifest, true
	for _, entry := range e.shops {
		for _, instance := range entry.instances {
			if !first && instance.Unit != m.TimeUnit {
				m.TimeUnit = 0
				return
			}
			m.TimeUnit, first = instance.Unit, false
		}
	}
}

// nameEntries records what a point's swept keys are of, so that a report can call shifts[2] the
// shift of the mill. A name that differs between points is dropped.
func (e *expansion) nameEntries(root tree.Table, levels []assignment) {
	m := &e.study.Manifest
	for _, a := range levels {
		key, name := &m.Keys[m.KeyIndex(a.key)], entryName(root, a.path)
		if e.named[a.key] && key.Of != name {
			name = ""
		}
		key.Of, e.named[a.key] = name, true
	}
}

// entryName returns the name of the first entry of a list on a path, unless another entry has the same.
func entryName(root tree.Table, path tree.Path) string {
	at := slices.IndexFunc(path, func(step tree.Step) bool { return step.Index > 0 })
	if at < 0 {
		return ""
	}
	list, _ := tree.At(root, path[:at]).([]tree.Value)
	position := path[at].Index - 1
	if position >= len(list) {
		return ""
	}
	name := nameOf(list[position])
	if name == "" && len(list) == 1 && (path.Under("shifts") || path.Under("setups")) {
		return "every machine"
	}
	for i, other := range list {
		if i != position && nameOf(other) == name {
			return ""
		}
	}
	return name
}

func nameOf(entry tree.Value) string {
	table, _ := entry.(tree.Table)
	for _, key := range []string{"name", "label", "type", "machine"} {
		if list, isList := table[key].([]tree.Value); isList {
			var names []string
			for _, item := range list {
				names = append(names, levelName(item))
			}
			return strings.Join(names, " and ")
		} else if name := levelName(table[key]); name != "" {
			return name
		}
	}
	return ""
}
