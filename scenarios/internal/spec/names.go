package spec

import (
	"slices"
	"strconv"

	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// readNames reads a name or a list of names. Numbers are names too.
func readNames(r *tree.Reader, key string) (names []string) {
	if _, isText := r.Raw(key).(string); isText {
		return []string{r.Label(key, "")}
	}
	items := r.Items(key)
	if r.Has(key) && len(items) == 0 {
		r.Errorf(key, "the list is empty; name at least one, or leave the key out")
	}
	for _, item := range items {
		name := readName(item, "", "")
		if slices.Contains(names, name) {
			r.Errorf(key, "%q is listed twice", name)
		}
		names = append(names, name)
	}
	return names
}

func readName(r *tree.Reader, key, fallback string) string {
	if _, isWhole := r.Raw(key).(int64); isWhole {
		return strconv.Itoa(r.Whole(key, 0, 0, 1e18))
	}
	return r.Label(key, fallback)
}

// numbering numbers names from 0, in the order in which they are first seen.
type numbering struct {
	names   []string
	numbers map[string]int
}

func (n *numbering) of(name string) int {
	number, seen := n.numbers[name]
	if !seen {
		if n.numbers == nil {
			n.numbers = map[string]int{}
		}
		number, n.names = len(n.names), append(n.names, name)
		n.numbers[name] = number
	}
	return number
}
