package spec

import (
	"strconv"

	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// tableEntry is an entry of [[shop.tables]]. Its table gets a path once the pattern is matched.
type tableEntry struct {
	key, pattern string
	shopfile.Table
}

func optionalChoice(r *tree.Reader, key string, choices ...string) string {
	if !r.Has(key) {
		return ""
	}
	return r.Choice(key, "", choices...)
}

func optionalSwitch(r *tree.Reader, key string) string {
	if !r.Has(key) {
		return ""
	}
	return strconv.FormatBool(r.Switch(key, false))
}

// readTableKeys reads what [shop] says about reading files.
func readTableKeys(r *tree.Reader, o *shopfile.Options) {
	o.Decimal, o.SerialDates = optionalChoice(r, "decimal", ".", ","), optionalSwitch(r, "serial_dates")
	if r.Has("encoding") {
		o.Encoding = r.Text("encoding", "")
	}
	o.RepeatedRows, o.MachineLists = optionalChoice(r, "repeated_rows", "steps", "alternatives", "jobs"), optionalSwitch(r, "machine_lists")
	o.SkipUnmatched = optionalChoice(r, "unmatched_rows", "error", "skip") == "skip"
	o.SkipHidden = optionalChoice(r, "hidden_rows", "read", "skip") == "skip"
	o.Waits, o.WaitWithoutMachine = readNames(r, "waits"), optionalChoice(r, "without_machine", "error", "wait") == "wait"
	o.Columns = readColumns(r)
	if r.Has("statuses") {
		statuses, stateOf := r.Table("statuses"), map[string]string{}
		o.Statuses = map[string][]string{}
		for _, state := range shopfile.States() {
			o.Statuses[state] = readNames(statuses, state)
			for _, word := range o.Statuses[state] {
				if other, seen := stateOf[word]; seen && other != state {
					statuses.Errorf(state, "%q is listed under %s too", word, other)
				}
				stateOf[word] = state
			}
		}
		statuses.Close()
	}
}

func readColumns(parent *tree.Reader) map[string][]string {
	r, columns := parent.Table("columns"), map[string][]string{}
	for _, role := range shopfile.Roles() {
		if r.Has(role) {
			columns[role] = r.Texts(role)
		}
	}
	r.Close()
	return columns
}

func readTableEntries(shop *tree.Reader) (entries []tableEntry) {
	for _, r := range shop.Tables("tables") {
		r.Require("file")
		entries = append(entries, tableEntry{r.Name("file"), r.Text("file", ""), shopfile.Table{
			Kind: optionalChoice(r, "kind", shopfile.Kinds()...), Columns: readColumns(r),
			Machines: readNames(r, "machine"), Transposed: r.Switch("transposed", false),
		}})
		r.Close()
	}
	return entries
}
