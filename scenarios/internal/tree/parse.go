// Package tree is the TOML edge: it parses a scenario into a generic tree, changes keys in it,
// and reads typed values out of it with errors that name the key.
//
// Decoding straight into structs would accept unknown keys, nan and wrong signs, and misplace
// errors inside arrays of tables.
package tree

import (
	"errors"
	"fmt"
	"strings"

	"github.com/BurntSushi/toml"
)

// Value is any TOML value: a string, int64, float64, bool, time.Time, []Value or Table.
type Value = any

// Table is a TOML table.
type Table = map[string]Value

// Document is a parsed file.
type Document struct {
	Root Table
	// position gives the order in which keys first appear, by their path without indexes.
	position map[string]int
}

// Parse parses a TOML file.
func Parse(text string) (*Document, error) {
	if err := checkLimits(text, maxDepth); err != nil {
		return nil, err
	}
	root := Table{}
	meta, err := toml.Decode(text, &root)
	if syntax := (toml.ParseError{}); errors.As(err, &syntax) {
		hint := ""
		if strings.Contains(syntax.Message, "escape") || strings.Contains(syntax.Message, "hexadecimal") {
			hint = "; write paths with / or in 'single quotes'"
		} else if strings.Contains(syntax.Message, `\u00a0`) {
			hint = "; that is a no-break space, as from a web page, so type a plain one in its place"
		}
		return nil, fmt.Errorf("line %d: %s%s", syntax.Position.Line, syntax.Message, hint)
	} else if err != nil {
		return nil, err
	}
	normalize(root)
	document := &Document{Root: root, position: map[string]int{}}
	for _, key := range meta.Keys() {
		if key[0] == "shop" {
			continue
		}
		name := strings.Join(key, ".")
		if document.position[name] == 0 {
			document.position[name] = len(document.position) + 1
		}
	}
	return document, nil
}

// ParseValue parses one TOML value. A bare word that is not one is taken as text, since a shell
// removes the quotes around it.
func ParseValue(text string) (Value, error) {
	document, err := Parse("value = " + text)
	switch {
	case err == nil && len(document.Root) == 1:
		return document.Root["value"], nil
	case strings.TrimSpace(text) != "" && !strings.ContainsAny(text[:1], `[{"'`) && !strings.Contains(text, "\n"):
		return text, nil
	case errors.Is(err, errTooDeep):
		return nil, fmt.Errorf("the value is %w", errTooDeep)
	}
	return nil, fmt.Errorf("%q is not a TOML value, such as 0.5, true, \"text\" or [1, 2]", text)
}

// normalize gives arrays of tables the type of other arrays.
func normalize(value Value) Value {
	switch v := value.(type) {
	case Table:
		for key, child := range v {
			v[key] = normalize(child)
		}
	case []Table:
		list := make([]Value, len(v))
		for i, child := range v {
			list[i] = normalize(child)
		}
		return list
	case []Value:
		for i, child := range v {
			v[i] = normalize(child)
		}
	}
	return value
}
