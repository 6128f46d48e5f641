package schema

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// heading is a header as it is understood.
type heading struct {
	meaning
	known bool
	// unit is the time unit that it names, and per the number of pieces, as in "h per 100 pcs". Either may be zero.
	unit time.Duration
	per  float64
	// lists says that it announces several machines in a cell.
	lists bool
}

const pieceWords = `(?:pc|pcs|pieces?|units?|parts?|items?|ea|each|stk)`

var (
	bracketed   = regexp.MustCompile(`[(\[][^)\]]*[)\]]`)
	camelCase   = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	perPiece    = regexp.MustCompile(`(?i)(?:/|\bper\b)\s*(?:([1-9]\d{0,5})\s*` + pieceWords + `?|` + pieceWords + `)\b`)
	piecesPer   = regexp.MustCompile(`(?i)\b` + pieceWords + `\s*(?:/|per\b)\s*(\pL+)`)
	numbering   = regexp.MustCompile(`(number|num|no|nr|nummer|id|code)$`)
	mass        = regexp.MustCompile(`(?i)\b(kg|g|lbs?|t|tons?|oz)\b`)
	machineList = regexp.MustCompile(`^(usable|eligible|allowed|possible|candidate|capable|compatible|qualified|canrun|feasible|suitable)` +
		`(machine|tool|resource|workcenter|equipment)(s|ids?)?$|^machine(options|list|ids)$`)
	// qualifiers are words that leave a header's meaning as it is, as in "Job Due Date".
	qualifiers = strings.Fields("job order op operation task step planned plan std standard est estimated expected target " +
		"customer requested required nominal avg average mean assigned primary")
)

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(camelCase.ReplaceAllString(text, "$1 $2")), func(r rune) bool { return !unicode.IsLetter(r) })
}

// recognize says what a header means, if anything.
func recognize(header string) (h heading) {
	if header = strings.ReplaceAll(cell.PlainForm(header), "_", " "); len(header) > 80 || !strings.ContainsFunc(header, unicode.IsLetter) {
		return h
	}
	all := words(header)
	for i, word := range all {
		// In front of other words, "std" is standard and not Stunden.
		if unit := cell.ParseUnit(word); unit > 0 && (word != "std" || i > 0 || len(all) == 1) {
			h.unit = unit
		}
	}
	if match := piecesPer.FindStringSubmatch(header); match != nil && cell.ParseUnit(match[1]) > 0 {
		return heading{meaning: meaning{Speed, 1}, known: true, unit: cell.ParseUnit(match[1])}
	}
	h.lookUp(strings.Fields(camelCase.ReplaceAllString(bracketed.ReplaceAllString(header, " "), "$1 $2")))
	if match := perPiece.FindStringSubmatch(header); match != nil && (h.known && (h.role == Time || h.role == PieceTime) || !h.known && h.unit > 0) {
		h.meaning, h.known = meaning{PieceTime, 1}, true
		h.per, _ = strconv.ParseFloat(match[1], 64) // zero if there is no number
	}
	// A weight in kilograms is no tardiness cost, and a capacity in hours is no number of machines.
	h.known = h.known && (h.role != Weight || !mass.MatchString(header)) && (h.role != Units || h.unit == 0)
	return h
}

// lookUp tries a header's words as they stand, then without a unit, an ending such as "no", and qualifiers.
func (h *heading) lookUp(parts []string) {
	whole, bare, core, coreWithUnit := cell.Fold(strings.Join(parts, "")), "", "", ""
	for word := range strings.FieldsSeq(perPiece.ReplaceAllString(strings.Join(parts, " "), "")) {
		folded, isUnit := cell.Fold(word), cell.ParseUnit(word) > 0 || strings.EqualFold(word, "in")
		if !isUnit {
			bare += folded
		}
		if !slices.Contains(qualifiers, folded) {
			if coreWithUnit += folded; !isUnit {
				core += folded
			}
		}
	}
	if h.lists = machineList.MatchString(whole) || whole == "machines"; machineList.MatchString(whole) {
		h.meaning, h.known = meaning{Machine, qualifiedRank}, true
		return
	}
	for _, form := range []string{whole, numbering.ReplaceAllString(whole, "number"), bare} {
		// "Operation hours" is no operation.
		if h.meaning, h.known = meanings[form]; h.known && (form != bare || bare == whole || h.unit == 0 || !h.role.isName()) {
			return
		}
	}
	if h.meaning, h.known = meanings[numbering.ReplaceAllString(whole, "")]; h.known && h.role.isName() {
		return
	}
	h.known = false
	for _, form := range []string{core, coreWithUnit, numbering.ReplaceAllString(core, "")} {
		m, known := meanings[form]
		// An order's time is when it was placed, and its weight is in kilograms.
		misleads := slices.Contains([]Role{Job, Operation, Product, Weight, Date, Days, Units, Unit, Min, Max}, m.role) ||
			m.role == Time && strings.HasPrefix(whole, "order") || form != core && form != coreWithUnit && !m.role.isName()
		if known && !misleads {
			h.meaning, h.known = meaning{m.role, qualifiedRank}, true
			return
		}
	}
}

// Columns gives, by role's key, the headers that the user has named. An empty list leaves the role out.
type Columns map[string][]string

// Names reports whether the user has named a header for a role.
func (c Columns) Names(role Role, header string) bool {
	return slices.ContainsFunc(c[role.String()], func(name string) bool {
		name = cell.Tidy(name)
		return name != "" && (strings.EqualFold(name, header) || strings.EqualFold(name, strings.TrimLeft(header, "# ")))
	})
}

// LeavesOut reports whether the user has said that a role has no column.
func (c Columns) LeavesOut(role Role) bool {
	given, named := c[role.String()]
	return named && len(given) == 0
}

// meaningsOf returns the roles that a column may take: those that the user names it for, or else its
// usual one. A column of families keeps its usual role too, since products often are the families.
func (c Columns) meaningsOf(header string, h heading) (all []meaning) {
	for role := range RoleCount {
		if len(c) > 0 && c.Names(role, header) {
			all = append(all, meaning{role, namedRank})
		}
	}
	if h.known && !c.LeavesOut(h.role) && (all == nil || len(all) == 1 && all[0].role == Family && h.role != Family) {
		all = append(all, h.meaning)
	}
	return all
}

// mostRecognized bounds the cells of a row that are tried as headers.
const mostRecognized = 300

// score counts the roles that a row's cells name. A header needs one that says what its rows are about.
func (c Columns) score(cells []cell.Cell) (score int) {
	var seen [RoleCount]bool
	for _, header := range cells[:min(len(cells), mostRecognized)] {
		if len(c) == 0 && header.IsAmount() {
			continue
		}
		for _, m := range c.meaningsOf(header.Text, recognize(header.Text)) {
			if !seen[m.role] {
				seen[m.role], score = true, score+1
			}
		}
	}
	if !seen[Job] && !seen[Product] && !seen[Machine] && !seen[Operation] && (!seen[From] || !seen[To]) && (!seen[Start] || !seen[End]) {
		return min(score, 1)
	}
	return score
}
