package booking

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
)

// index finds names as they are written, or else without what exports change on the way.
type index struct{ exact, loose map[string]int }

func indexOf(count int, name func(int) string) index {
	x := index{map[string]int{}, map[string]int{}}
	for i := range count {
		tidy := cell.Tidy(name(i))
		key := cell.Key(tidy)
		if _, taken := x.loose[key]; taken {
			x.loose[key] = none
		} else {
			x.loose[key] = i
		}
		x.exact[tidy] = i
	}
	return x
}

func (x index) find(name string) int {
	// Our own tables put an apostrophe before what a spreadsheet would take for a formula.
	bare := cell.Tidy(strings.TrimPrefix(name, "'"))
	for _, spelling := range []string{name, bare} {
		if i, known := x.exact[spelling]; known {
			return i
		}
	}
	if i, known := x.loose[cell.Key(bare)]; known {
		return i
	}
	return none
}

// matchNames finds the names of a column. Solvers give bare numbers for names such as J1 and M0, and count from 0 or 1.
func matchNames(rows []row, x index, prefix string, field func(*row) (name string, position *int)) (note string) {
	most := 0
	var best func(string) string
	for i, rename := range []func(string) string{
		func(name string) string { return name }, numbered(prefix, 0), numbered(prefix, 1), numbered(prefix, -1),
	} {
		found := 0
		for r := range rows {
			if name, _ := field(&rows[r]); x.find(rename(name)) != none {
				found++
			}
		}
		if i == 0 || found > most {
			best, most = rename, found
		}
		if most == len(rows) {
			break
		}
	}
	for r := range rows {
		name, position := field(&rows[r])
		if *position = x.find(best(name)); note == "" && best(name) != name {
			note = fmt.Sprintf("%s is taken for %s, and so on", name, best(name))
		}
	}
	return note
}

func numbered(prefix string, offset int) func(string) string {
	return func(name string) string {
		if number, err := strconv.Atoi(cell.Key(name)); err == nil {
			return prefix + strconv.Itoa(number+offset)
		}
		return name
	}
}

func matchJobs(rows []row, shop *models.Shop) (note string) {
	x := indexOf(len(shop.Jobs), func(j int) string { return shop.Jobs[j].Name })
	return matchNames(rows, x, "J", func(r *row) (string, *int) { return r.jobName, &r.job })
}

func matchMachines(rows []row, shop *models.Shop) (note string) {
	x := indexOf(len(shop.Machines), func(m int) string { return shop.Machines[m].Name })
	return matchNames(rows, x, "M", func(r *row) (string, *int) { return r.machineName, &r.machine })
}
