package policies

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/policies/internal/planning/budget"
)

// Kind is the type of a parameter's value.
type Kind uint8

// The kinds of value.
const (
	NumberKind Kind = iota
	WholeKind
	SwitchKind
	TextKind
	// ConstantsKind is a table of numbers with names of the user's choice.
	ConstantsKind
	// TextsKind is a list of texts.
	TextsKind
)

// Param describes a parameter: its name, default, range and meaning.
type Param struct {
	name, meaning string
	kind          Kind
	fallback      value
	least, most   float64
	choices       []string
}

type value struct {
	number    float64
	text      string
	texts     []string
	constants map[string]float64
	automatic bool
}

// Number returns a parameter that takes any number from least to most.
func Number(name string, fallback, least, most float64, meaning string) Param {
	return Param{name: name, meaning: meaning, fallback: value{number: fallback}, least: least, most: most}
}

// Whole returns a parameter that takes a whole number from least to most.
func Whole(name string, fallback, least, most int, meaning string) Param {
	p := Number(name, float64(fallback), float64(least), float64(most), meaning)
	p.kind = WholeKind
	return p
}

// automatic makes a number's default "auto", which the policy reads as [budget.Auto].
func automatic(p Param) Param {
	p.fallback = value{number: budget.Auto, automatic: true}
	return p
}

// Switch returns a parameter that is true or false.
func Switch(name string, fallback bool, meaning string) Param {
	return Param{name: name, meaning: meaning, kind: SwitchKind, fallback: value{text: strconv.FormatBool(fallback)},
		choices: []string{"true", "false"}}
}

// Choice returns a parameter that takes one of some words. The first is the default.
func Choice(name string, choices []string, meaning string) Param {
	p := Param{name: name, meaning: meaning, kind: TextKind, choices: choices}
	if len(choices) > 0 {
		p.fallback.text = choices[0]
	}
	return p
}

// Name returns the parameter's key in a scenario file.
func (p Param) Name() string { return p.name }

// Meaning says in one line what the parameter does.
func (p Param) Meaning() string { return p.meaning }

// Kind returns the type of the parameter's value.
func (p Param) Kind() Kind { return p.kind }

// Choices returns the words that the parameter takes, if it takes only some.
func (p Param) Choices() []string { return slices.Clone(p.choices) }

// Default returns the default as a scenario file would give it.
func (p Param) Default() string { return p.format(p.fallback) }

// Range says in words which values the parameter takes.
func (p Param) Range() string {
	switch {
	case p.choices != nil:
		return strings.Join(p.choices, ", ")
	case p.kind == TextKind:
		return "text"
	case p.kind == ConstantsKind:
		return "a table of numbers"
	case p.kind == TextsKind:
		return "a list of texts"
	}
	return formatNumber(p.least) + " to " + formatNumber(p.most)
}

func (p Param) format(v value) string {
	switch p.kind {
	case TextKind:
		return strconv.Quote(v.text)
	case SwitchKind:
		return v.text
	case TextsKind:
		quoted := make([]string, len(v.texts))
		for i, text := range v.texts {
			quoted[i] = strconv.Quote(text)
		}
		return "[" + strings.Join(quoted, ", ") + "]"
	case ConstantsKind:
		var pairs []string
		for _, name := range slices.Sorted(maps.Keys(v.constants)) {
			pairs = append(pairs, strconv.Quote(name)+" = "+formatNumber(v.constants[name]))
		}
		return "{" + strings.Join(pairs, ", ") + "}"
	default:
	}
	if v.automatic {
		return `"auto"`
	}
	return formatNumber(v.number)
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func (p Param) check(v value) error {
	switch {
	case p.choices != nil && !slices.Contains(p.choices, v.text):
		return fmt.Errorf("%q is not one of %s", v.text, p.Range())
	case p.kind > WholeKind:
		return nil
	case !(v.number >= p.least && v.number <= p.most):
		return fmt.Errorf("%v is out of range: it must be from %s", v.number, p.Range())
	case p.kind == WholeKind && v.number != math.Trunc(v.number):
		return fmt.Errorf("%v is not a whole number", v.number)
	}
	return nil
}
