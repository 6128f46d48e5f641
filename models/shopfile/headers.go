package shopfile

import (
	"regexp"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// role is what a column holds.
type role int

const (
	jobRole role = iota
	operationRole
	machineRole
	timeRole
	dueRole
	releaseRole
	weightRole
	holdingRole
	productRole
	quantityRole
	pieceTimeRole
	fixedTimeRole
	roleCount
)

// vocabulary has each role's key in [shop.columns], its usual headers, and those that count only
// where no usual one is present. "Priority" is not a weight: 1 may be the highest or the lowest.
var vocabulary = [roleCount]struct{ key, usual, fallback string }{
	jobRole: {"job", "job, order, work order, production order, manufacturing order, shop order, wo, auftrag, fertigungsauftrag",
		"job name, order name, sales order, lot, batch"},
	operationRole: {"operation", "seq, sequence, op seq, operation seq, operation sequence, step, op number, operation number, step number, position, arbeitsgang",
		"op, operation, task, activity, vorgang"},
	machineRole: {"machine", "machine, work center, work centre, work ctr, resource, workstation, station, wc, maschine, arbeitsplatz",
		"machine name, resource name, machine group, equipment"},
	timeRole: {"time", "duration, processing time, process time, proc time, operation time, op time, planned time, run time, dauer, bearbeitungszeit",
		"time, hours, minutes, run, processing, planned, zeit"},
	dueRole: {"due", "due, due date, due time, due by, date due, liefertermin",
		"deadline, delivery date, promise date, promised date, ship date, required date, need date, termin"},
	releaseRole: {"release", "release, release date, release time, released, freigabe",
		"earliest start, earliest start date, ready, ready date, ready time, arrival, arrival date, arrival time, available from"},
	weightRole:  {"weight", "weight, tardiness weight, tardiness cost, priority weight, gewicht", "penalty, late cost, lateness cost"},
	holdingRole: {"holding", "holding, holding cost, inventory cost, carrying cost", ""},
	productRole: {"product", "product, part, item, article, sku, material, artikel, produkt",
		"routing, route, product name, part name, item name"},
	quantityRole: {"quantity", "quantity, qty, order quantity, order qty, menge", "pieces, pcs, lot size, batch size, units, amount"},
	pieceTimeRole: {"time_per_piece", "time per piece, time per unit, time per part, time per item, piece time, unit time, cycle time, per piece, " +
		"run time per piece, run time per unit, run per piece, processing time per piece, processing time per unit, duration per piece, " +
		"hours per piece, minutes per piece, hours per unit, minutes per unit, stuckzeit", ""},
	fixedTimeRole: {"fixed_time", "fixed time, setup time, setup, fixed, changeover time, rustzeit", ""},
}

// Roles returns the keys that [Options.Columns] takes.
func Roles() []string {
	var keys []string
	for _, words := range vocabulary {
		keys = append(keys, words.key)
	}
	return keys
}

// meaning is a header's role. Among columns with the same role, the lowest rank is taken.
type meaning struct {
	role role
	rank int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for r, words := range vocabulary {
		for rank, list := range []string{words.usual, words.fallback} {
			for header := range strings.SplitSeq(list, ",") {
				all[fold(header)] = meaning{role(r), 1 + rank}
			}
		}
	}
	delete(all, "")
	return all
}()

// fold keeps a header's letters and digits, in lower case and without accents.
func fold(header string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(header))
}

var units = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "second": time.Second, "min": time.Minute, "minute": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hour": time.Hour, "std": time.Hour, "d": 24 * time.Hour, "day": 24 * time.Hour, "week": 7 * 24 * time.Hour,
}

// ParseUnit returns the length of a time unit such as "hour", "minutes" or "h", or zero.
func ParseUnit(name string) time.Duration {
	name = strings.ToLower(strings.TrimSuffix(name, "."))
	if len(name) > 2 {
		name = strings.TrimSuffix(name, "s")
	}
	return units[name]
}

var (
	bracketed = regexp.MustCompile(`[(\[][^)\]]*[)\]]`)
	perPiece  = regexp.MustCompile(`(?i)(/|\bper\b)\s*(pc|pcs|piece|unit|part|item|ea|each|stk)\b`)
	numbering = regexp.MustCompile(`(number|num|no|nr|nummer|id|code)$`)
)

// recognize returns what a header means, if anything, and the time unit that it names, if any.
func recognize(header string) (m meaning, unit time.Duration, known bool) {
	if header = plainForm(header); len(header) > 80 {
		return m, 0, false
	}
	notWord := func(r rune) bool { return !unicode.IsLetter(r) }
	for word := range strings.FieldsFuncSeq(header, notWord) {
		if u := ParseUnit(word); u > 0 {
			unit = u
		}
	}
	words := strings.FieldsFunc(bracketed.ReplaceAllString(header, " "), func(r rune) bool { return unicode.IsSpace(r) || r == '_' })
	whole, bare := fold(strings.Join(words, "")), ""
	for _, word := range words {
		if word = perPiece.ReplaceAllString(word, ""); ParseUnit(word) == 0 && !strings.EqualFold(word, "in") {
			bare += fold(word)
		}
	}
	for _, form := range []string{whole, numbering.ReplaceAllString(whole, "number"), bare} {
		if m, known = meanings[form]; known {
			break
		}
	}
	if !known {
		m, known = meanings[numbering.ReplaceAllString(whole, "")]
		known = known && (m.role <= machineRole || m.role == productRole)
	}
	if perPiece.MatchString(header) && (known && m.role == timeRole || !known && unit > 0) {
		m, known = meaning{pieceTimeRole, 1}, true
	}
	// A weight in kilograms is no tardiness cost.
	if known && m.role == weightRole && mass.MatchString(header) {
		return m, 0, false
	}
	return m, unit, known
}

var mass = regexp.MustCompile(`(?i)\b(kg|g|lbs?|t|tons?|oz)\b`)
