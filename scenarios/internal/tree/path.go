package tree

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Step is a key in a table or, if Index is set, a position in an array, counted from 1.
type Step struct {
	Key   string
	Index int
}

// Path leads from the root to a value.
type Path []Step

var (
	firstStep = regexp.MustCompile(`^\s*(?:"([^"]*)"|'([^']*)'|([^."'\[\]]+))\s*((?:\[\d{1,9}\])*)(\.|$)`)
	bareKey   = regexp.MustCompile(`^[\pL\pN_-]+$`)
)

// ParsePath parses a key such as shop.jobs[3].due or shop.machines."saw no. 2".
func ParsePath(key string) (Path, error) {
	var path Path
	for rest, more := key, true; more; {
		match := firstStep.FindStringSubmatch(rest)
		if match == nil || len(path) > maxDepth {
			return nil, fmt.Errorf("%q is not a key such as noise.level or shop.jobs[3].due", key)
		}
		path = append(path, Step{Key: match[1] + match[2] + strings.TrimSpace(match[3])})
		for digits := range strings.FieldsFuncSeq(match[4], func(r rune) bool { return r == '[' || r == ']' }) {
			index, _ := strconv.Atoi(digits)
			if index == 0 {
				return nil, fmt.Errorf("%s: positions count from 1", key)
			}
			if path = append(path, Step{Index: index}); len(path) > maxDepth {
				return nil, fmt.Errorf("%.60q is nested more than %d levels deep", key, maxDepth)
			}
		}
		rest, more = rest[len(match[0]):], match[5] == "."
	}
	return path, nil
}

func (p Path) String() string {
	name := ""
	for _, step := range p {
		name = step.after(name)
	}
	return name
}

func (s Step) after(parent string) string {
	key := s.Key
	switch {
	case s.Index > 0:
		return parent + "[" + strconv.Itoa(s.Index) + "]"
	case key == "":
		return parent
	case !bareKey.MatchString(key):
		key = strconv.Quote(key)
	}
	if parent == "" {
		return key
	}
	return parent + "." + key
}

// Under reports whether the path starts with the given keys.
func (p Path) Under(keys ...string) bool {
	return len(p) >= len(keys) && slices.EqualFunc(p[:len(keys)], keys, func(s Step, key string) bool { return s.Key == key })
}

// At returns the value at a path, or nil.
func At(root Table, path Path) Value {
	var node Value = root
	for _, step := range path {
		table, _ := node.(Table)
		if list, _ := node.([]Value); step.Index > 0 && step.Index <= len(list) {
			node = list[step.Index-1]
		} else {
			node = table[step.Key]
		}
	}
	return node
}

// With returns the tree with a value at the path, or without it if the value is nil. It copies
// only what lies on the path, and leaves the original as it was.
func With(root Table, path Path, value Value) (Table, error) {
	changed, err := with(root, path, 0, value)
	if err != nil {
		return root, err
	}
	return changed.(Table), nil
}

func with(node Value, path Path, depth int, value Value) (Value, error) {
	if depth == len(path) {
		return value, nil
	}
	var err error
	if step := path[depth]; step.Index > 0 {
		list, _ := node.([]Value)
		if step.Index > len(list) {
			return nil, fmt.Errorf("%s has no entry %d", path[:depth], step.Index)
		}
		list = slices.Clone(list)
		list[step.Index-1], err = with(list[step.Index-1], path, depth+1, value)
		return list, err
	}
	table, isTable := node.(Table)
	switch {
	case node == nil && value == nil:
		return node, nil
	case node != nil && !isTable:
		return nil, fmt.Errorf("%s is %s, not a table", path[:depth], describe(node))
	}
	changed, key := Table{}, path[depth].Key
	maps.Copy(changed, table)
	if changed[key], err = with(table[key], path, depth+1, value); changed[key] == nil {
		delete(changed, key)
	}
	return changed, err
}

// Leaf is a value under its dotted key.
type Leaf struct {
	Key   string
	Value Value
}

// Leaves flattens a table, so that quoted and unquoted dotted keys come out the same. Tables for
// which isLeaf holds are kept whole. They come in the order of the file, where the table stands
// under prefix.
func (d *Document) Leaves(prefix string, table Table, isLeaf func(Table) bool) []Leaf {
	var leaves []Leaf
	for key, value := range table {
		if child, ok := value.(Table); ok && len(child) > 0 && !isLeaf(child) {
			for _, leaf := range d.Leaves(prefix+"."+key, child, isLeaf) {
				leaves = append(leaves, Leaf{key + "." + leaf.Key, leaf.Value})
			}
		} else {
			leaves = append(leaves, Leaf{key, value})
		}
	}
	// Keys that the file does not have come last.
	place := func(l Leaf) uint { return uint(d.position[prefix+"."+l.Key] - 1) }
	slices.SortFunc(leaves, func(a, b Leaf) int { return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a.Key, b.Key)) })
	return leaves
}
