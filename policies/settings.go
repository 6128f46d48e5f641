package policies

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Settings are values for a definition's parameters. Reading one that the definition lacks is a
// mistake in the program, and panics.
type Settings struct {
	params []Param
	values []value
}

// Defaults returns settings in which every parameter has its default.
func (d *Definition) Defaults() Settings {
	s := Settings{params: d.Params}
	for _, p := range d.Params {
		s.values = append(s.values, p.fallback)
	}
	return s
}

// SetNumber sets a Number or Whole parameter, if the value is within its range.
func (s Settings) SetNumber(name string, number float64) error {
	return s.set(name, value{number: number}, NumberKind, WholeKind)
}

// SetText sets a Choice or text parameter, if the value is one that it takes.
func (s Settings) SetText(name, text string) error { return s.set(name, value{text: text}, TextKind) }

// SetTexts sets a list of texts.
func (s Settings) SetTexts(name string, texts []string) error {
	return s.set(name, value{texts: slices.Clone(texts)}, TextsKind)
}

// SetSwitch sets a Switch parameter.
func (s Settings) SetSwitch(name string, on bool) error {
	return s.set(name, value{text: strconv.FormatBool(on)}, SwitchKind)
}

// SetConstants sets a table of numbers.
func (s Settings) SetConstants(name string, constants map[string]float64) error {
	return s.set(name, value{constants: constants}, ConstantsKind)
}

func (s Settings) set(name string, v value, kinds ...Kind) error {
	i := s.find(name)
	if i < 0 || !slices.Contains(kinds, s.params[i].kind) {
		return fmt.Errorf("there is no parameter %q of that kind", name)
	}
	if err := s.params[i].check(v); err != nil {
		return err
	}
	s.values[i] = v
	return nil
}

func (s Settings) find(name string) int {
	return slices.IndexFunc(s.params, func(p Param) bool { return p.name == name })
}

func (s Settings) get(name string) value {
	i := s.find(name)
	if i < 0 {
		panic(fmt.Sprintf("the definition has no parameter %q", name))
	}
	return s.values[i]
}

// Number returns the value of a Number parameter.
func (s Settings) Number(name string) float64 { return s.get(name).number }

// Whole returns the value of a Whole parameter.
func (s Settings) Whole(name string) int { return int(s.get(name).number) }

// Switch returns the value of a Switch parameter.
func (s Settings) Switch(name string) bool { return s.get(name).text == "true" }

// Text returns the value of a Choice or text parameter.
func (s Settings) Text(name string) string { return s.get(name).text }

// Texts returns the value of a list of texts.
func (s Settings) Texts(name string) []string { return slices.Clone(s.get(name).texts) }

// String returns all values as lines of a scenario file.
func (s Settings) String() string {
	var lines strings.Builder
	for i, p := range s.params {
		lines.WriteString(p.name + " = " + p.format(s.values[i]) + "\n")
	}
	return lines.String()
}
