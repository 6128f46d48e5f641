package spec

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// setup is an entry of [[setups]]. Names that are left out are empty.
type setup struct {
	key      string
	machines []string
	from, to string
	time     models.Time
}

func readSetups(root *tree.Reader, clock Clock) (setups []setup) {
	for _, r := range root.Tables("setups") {
		r.Require("time")
		s := setup{r.Name(""), readNames(r, "machine"), readName(r, "from", ""), readName(r, "to", ""), clock.duration(r, "time", 0, 0)}
		if s.from != "" && s.from == s.to && s.time > 0 {
			r.Errorf("to", "there is no setup from %q to itself; add such a time to the operations", s.from)
		}
		r.Close()
		setups = append(setups, s)
	}
	return setups
}

func readInitialFamilies(r *tree.Reader) map[string]string {
	families := map[string]string{}
	for _, machine := range r.Keys() {
		families[machine] = readName(r, machine, "")
	}
	return families
}

// addSetups gives an instance the setups of its source, and after those the scenario's. Rows for
// families that it lacks could never apply.
func (s *Shop) addSetups(instance *Instance, from *models.Shop) error {
	shop, families := instance.Shop, &numbering{}
	families.of("")
	for _, name := range from.Families {
		families.of(name)
	}
	for m, machine := range shop.Machines {
		if name, given := s.initialFamilies[machine.Name]; given {
			if shop.InitialFamilies == nil {
				shop.InitialFamilies = make([]models.Family, len(shop.Machines))
			}
			shop.InitialFamilies[m] = models.Family(families.of(name))
		}
	}
	if len(families.names) > 1 {
		shop.Families = families.names[1:]
	}
	if len(shop.Families) > models.MaxFamilies {
		return fmt.Errorf("has %d families, beyond the limit of %d", len(shop.Families), models.MaxFamilies)
	}
	var rows []models.Setup
	for _, row := range from.Setups.Rows() {
		var used bool
		if row.Machine, used = instance.renumber(from, row.Machine); used {
			rows = append(rows, row)
		}
	}
	for _, entry := range s.setups {
		before, knownBefore := families.numbers[entry.from]
		after, knownAfter := families.numbers[entry.to]
		row := models.Setup{Machine: models.AllMachines, From: models.Family(before), To: models.Family(after), Time: entry.time}
		if entry.machines == nil && knownBefore && knownAfter {
			rows = append(rows, row)
		}
		for _, name := range entry.machines {
			var used bool
			if row.Machine, used = instance.machines[name]; used && knownBefore && knownAfter {
				rows = append(rows, row)
			}
		}
	}
	instance.families = from.Families
	if from.Families != nil && slices.ContainsFunc(rows, func(row models.Setup) bool { return row.Time > 0 }) {
		shop.Setups = models.NewSetups(shop, rows)
	}
	return nil
}

// checkFamilies records a problem for each family that is named only once, and so is likely mistyped.
func (s *Shop) checkFamilies(instances []*Instance, problems *tree.Problems) {
	ofJobs, inSetups, atStart := map[string]bool{}, map[string]bool{}, map[string]bool{}
	hasSetups := len(s.setups) > 0
	for _, instance := range instances {
		for _, name := range instance.families {
			ofJobs[name] = true
		}
		hasSetups = hasSetups || instance.Shop.Setups != nil
	}
	for _, name := range s.initialFamilies {
		atStart[name] = true
	}
	unknown := func(key, name string) {
		if problems.Count() < 100 {
			problems.Addf(key, "no operation has the family %q%s", name, tree.Suggest(name, slices.Sorted(maps.Keys(ofJobs))))
		}
	}
	for _, entry := range s.setups {
		inSetups[entry.from], inSetups[entry.to] = true, true
		for _, side := range [][2]string{{".from", entry.from}, {".to", entry.to}} {
			if name := side[1]; name != "" && !ofJobs[name] && !atStart[name] {
				unknown(entry.key+side[0], name)
			}
		}
	}
	for _, machine := range slices.Sorted(maps.Keys(s.initialFamilies)) {
		if name := s.initialFamilies[machine]; !ofJobs[name] && !inSetups[name] {
			unknown(shopKey("initial_family", machine), name)
		}
	}
	switch {
	case len(s.setups) > 0 && len(ofJobs) == 0:
		problems.Notef("setups", "no operation has a family, so there are no setups")
	case !hasSetups && len(ofJobs) > 0:
		problems.Notef("", "operations have families, but there are no [[setups]], so changing between them takes no time")
	}
}

func shopKey(table, name string) string {
	return tree.Path{{Key: "shop"}, {Key: table}, {Key: name}}.String()
}
