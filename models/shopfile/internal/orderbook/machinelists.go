package orderbook

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

var nameSeparator = regexp.MustCompile(`\s*[,;/|]\s*| or | oder `)

// bracketedNames returns the names in a list such as [4 5] or ['Saw', 'Mill'], or nil.
func bracketedNames(text string) (names []string) {
	if len(text) < 2 || !slices.Contains([]string{"[]", "{}", "()"}, text[:1]+text[len(text)-1:]) {
		return nil
	}
	inside := text[1 : len(text)-1]
	var items []string
	switch {
	case strings.ContainsAny(inside, "[]{}()") && !strings.HasSuffix(inside, ";"):
		return nil
	case strings.Contains(inside, ";"):
		items = strings.Split(inside, ";")
	case strings.ContainsAny(inside, ",|"):
		items = strings.FieldsFunc(inside, func(r rune) bool { return r == ',' || r == '|' })
	case text[0] == '(':
		return nil
	case strings.ContainsAny(inside, `'"`):
		items = strings.FieldsFunc(inside, func(r rune) bool { return r == '\'' || r == '"' })
	default:
		items = strings.Fields(inside)
	}
	names = []string{}
	for _, item := range items {
		if name := strings.Trim(item, ` '"`); name != "" {
			names = append(names, name)
		}
	}
	return names
}

// machinesOf returns the machines that a row names, with each group replaced by its members.
func (b *builder) machinesOf(r ref) []string {
	names := b.machinesIn(r, schema.Machine)
	if r.gives[schema.Alternatives] {
		names = slices.Clone(names)
		for _, name := range b.machinesIn(r, schema.Alternatives) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

func (b *builder) machinesIn(r ref, role schema.Role) []string {
	key := machineCell{r.Table, b.name(r, role)}
	names, known := b.machines.cells[key]
	if known || key.text == "" || r.Cell(r.row, role).IsBlank() && !strings.EqualFold(key.text, "na") {
		return names
	}
	seen := map[string]bool{}
	for _, name := range b.splitMachines(r.Table, key.text) {
		members, isGroup := b.machines.members.get(name)
		if len(name) > longestName {
			b.fail(r.errorf(role, "a name has at most %d bytes", longestName))
		} else if !isGroup {
			members = []string{name}
		}
		for _, member := range members {
			if !seen[member] {
				seen[member], names = true, append(names, member)
			}
		}
	}
	b.machines.cells[key] = names
	return names
}

// splitMachines returns the names in a cell. There are several if they are in brackets, if the
// header or the user says so, or if each is a machine elsewhere.
func (b *builder) splitMachines(t *schema.Table, text string) []string {
	listedIn, _ := b.machines.namedIn.get(text)
	if names := bracketedNames(text); names != nil && (b.MachineLists != "false" || t.Entry.Machines != nil) {
		if whole := text[1 : len(text)-1]; len(b.machines.namedIn.exact[whole]) > 0 {
			return []string{whole}
		}
		return names
	} else if b.MachineLists == "false" ||
		slices.ContainsFunc(listedIn, func(other *schema.Table) bool { return other.Kind == schema.Machines }) {
		return []string{text}
	}
	parts := slices.DeleteFunc(nameSeparator.Split(text, -1), func(part string) bool { return part == "" })
	isUnknown := func(name string) bool { return len(b.machines.namedIn.exact[name]) == 0 }
	if len(parts) > 1 && (b.MachineLists == "true" || t.ListsMachines() || !slices.ContainsFunc(parts, isUnknown)) {
		return parts
	} else if names := b.runTogether(t, text); len(names) > 1 && len(listedIn) <= 1 {
		return names
	}
	words := strings.Fields(text)
	isSpaced := len(words) > 1 && !slices.ContainsFunc(words, isUnknown)
	switch {
	case isSpaced && (b.MachineLists == "true" || t.ListsMachines()):
		return words
	case (len(parts) > 1 || isSpaced) && b.isNew(t.Where()+" has a list"):
		b.notef(t, "a cell such as %.60q is taken for one machine; shop.machine_lists = true makes a list of alternatives of it", text)
	case strings.Contains(text, "+") && b.isNew(t.Where()+" has a sum"):
		b.notef(t, "a cell such as %.60q is taken for one machine; a step that needs two at once is not modelled", text)
	}
	return []string{text}
}

// runTogether cuts a text such as "M01M04" or "4 5" into names that other tables have, or returns nil.
func (b *builder) runTogether(t *schema.Table, text string) (names []string) {
	isElsewhere := func(name string) bool {
		return slices.ContainsFunc(b.machines.namedIn.exact[name], func(other *schema.Table) bool { return other != t })
	}
	if fields := strings.Fields(text); t.ListsMachines() && !slices.ContainsFunc(fields, func(field string) bool {
		_, number := schema.StepNumber(field)
		return !number.IsAmount()
	}) && len(fields) > 1 {
		return fields
	}
	for rest := text; rest != ""; rest = strings.TrimLeft(rest, " ") {
		end := min(len(rest), longestName)
		// Digits that follow each other are one number.
		for end > 0 && (!isElsewhere(rest[:end]) || end < len(rest) && isDigit(rest[end-1]) && isDigit(rest[end])) {
			end--
		}
		if end == 0 {
			return nil
		}
		names, rest = append(names, rest[:end]), rest[end:]
	}
	return names
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }
