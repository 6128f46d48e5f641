package study

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// additions has the list that each key of a case's add table lengthens.
var additions = map[string]string{
	"shifts": "shifts", "outages": "outages", "setups": "setups",
	"holidays": "shop.holidays", "jobs": "shop.extra_jobs", "files": "shop.extra_files",
}

// additionPath resolves a key of a case's add table.
func additionPath(key string) (tree.Path, error) {
	if list, known := additions[key]; known {
		return tree.ParsePath(list)
	}
	if list, _, _ := strings.Cut(key, "."); additions[list] != "" {
		return nil, fmt.Errorf("expected a list, such as add.%s = [{ ... }]", list)
	}
	return nil, fmt.Errorf("a case can add only %s", strings.Join(slices.Sorted(maps.Keys(additions)), ", "))
}

// in returns the value that an assignment gives its key in a tree.
func (a assignment) in(root tree.Table) tree.Value {
	if !a.adds {
		return a.value
	}
	return slices.Concat(asList(tree.At(root, a.path)), asList(a.value))
}

func asList(value tree.Value) []tree.Value {
	if list, isList := value.([]tree.Value); isList || value == nil {
		return list
	}
	return []tree.Value{value}
}

// inOrder puts each addition after the assignments that replace its list, which would undo it.
func inOrder(assignments []assignment) []assignment {
	var early, late []assignment
	for i, a := range assignments {
		if a.adds && slices.ContainsFunc(assignments[i:], func(b assignment) bool { return !b.adds && slices.Equal(a.path, b.path) }) {
			late = append(late, a)
		} else {
			early = append(early, a)
		}
	}
	return append(early, late...)
}
