package booking

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

func (r *row) stepName() string {
	return cmp.Or(r.text(schema.Operation), r.text(schema.OperationName))
}

// numbering is one way in which a table may tell a job's steps apart.
type numbering struct {
	// match sets the step of each of a job's rows, which come in order of starting.
	match func(job *models.Job, rows []*row)
	note  string
}

// matchSteps takes the numbering under which most rows name a step that their machine can run.
func matchSteps(rows []row, shop *models.Shop, earlier bool) (note string) {
	byJob := make([][]*row, len(shop.Jobs))
	for i := range rows {
		if r := &rows[i]; r.job != none {
			byJob[r.job] = append(byJob[r.job], r)
		}
	}
	apply := func(n numbering) (fitting int) {
		for j, own := range byJob {
			n.match(&shop.Jobs[j], own)
			for _, r := range own {
				if r.fits(&shop.Jobs[j]) {
					fitting++
				}
			}
		}
		return fitting
	}
	var best numbering
	most := -1
	for _, n := range numberings(rows, earlier) {
		if fitting := apply(n); fitting > most {
			best, most = n, fitting
		}
	}
	apply(best)
	return best.note
}

func (r *row) fits(job *models.Job) bool {
	if r.step < job.StepsDone {
		return r.step != none
	}
	op := job.Operations[r.step-job.StepsDone]
	if r.machine == none {
		return op.IsWait() || r.text(schema.Machine) == ""
	}
	return !op.IsWait() && op.OptionOn(r.machine) >= 0
}

// numberings lists those that a table may have, the likeliest first.
func numberings(rows []row, earlier bool) []numbering {
	if !slices.ContainsFunc(rows, func(r row) bool { return r.stepName() != "" }) {
		note := "has no column of operations, so each job's rows are taken for its open operations, in order of starting"
		return []numbering{{inOrderOfStarting, note}}
	}
	first, counting := 1, ""
	if slices.ContainsFunc(rows, func(r row) bool { return stepKey(r.text(schema.Operation)) == "0" }) {
		first, counting = 0, "operations count from 0"
	}
	all := []numbering{
		{match: byName(func(r *row) string { return cmp.Or(r.text(schema.OperationName), r.text(schema.Operation)) })},
		{match: byName((*row).stepName)},
		{byPosition(first, allSteps), counting},
		{byPosition(first, stepsOnMachines), "operations are counted without the waits between them"},
	}
	if earlier {
		all = append(all, numbering{fromTheEnd, "jobs with fewer steps than before are taken to have done their first ones"})
	}
	return all
}

// stepKey writes a step the same, whether as 10, 0010, 1E+01 or OP10.
func stepKey(name string) string {
	name = strings.TrimPrefix(cell.PlainForm(cell.Tidy(name)), "'")
	_, digits := schema.StepNumber(name)
	if number, err := strconv.ParseFloat(strings.Replace(digits.Text, ",", ".", 1), 64); err == nil && len(digits.Text) < 16 {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return cell.Key(name)
}

// byName goes by the names of the shop's own table, or else by position. Steps of one name are taken in turn.
func byName(nameOf func(*row) string) func(*models.Job, []*row) {
	return func(job *models.Job, rows []*row) {
		steps := map[string][]int{}
		for _, step := range allSteps(job) {
			name := strconv.Itoa(step + 1)
			if step < len(job.StepNames) {
				name = job.StepNames[step]
			}
			// A wait without a name is known by its position, and by having no machine.
			if name == "" {
				name = "\x00" + strconv.Itoa(step+1)
			} else {
				name = stepKey(name)
			}
			steps[name] = append(steps[name], step)
		}
		// Where rows are fewer than the steps of their name, it is the first steps that are left out.
		for _, r := range slices.Backward(rows) {
			key := stepKey(nameOf(r))
			if unnamed := "\x00" + key; steps[unnamed] != nil && r.text(schema.Machine) == "" && r.table.Has(schema.Machine) {
				key = unnamed
			}
			r.step = none
			if left := steps[key]; left != nil {
				r.step, steps[key] = left[len(left)-1], left[:max(1, len(left)-1)]
			}
		}
	}
}

func allSteps(job *models.Job) []int {
	steps := make([]int, job.StepsDone+len(job.Operations))
	for i := range steps {
		steps[i] = i
	}
	return steps
}

func stepsOnMachines(job *models.Job) []int {
	isWait := func(step int) bool { return step >= job.StepsDone && job.Operations[step-job.StepsDone].IsWait() }
	return slices.DeleteFunc(allSteps(job), isWait)
}

func (r *row) position() int {
	number, err := strconv.Atoi(stepKey(r.text(schema.Operation)))
	if err != nil {
		return none
	}
	return number
}

func at(steps []int, position int) int {
	if position < 0 || position >= len(steps) {
		return none
	}
	return steps[position]
}

func byPosition(first int, counted func(*models.Job) []int) func(*models.Job, []*row) {
	return func(job *models.Job, rows []*row) {
		steps := counted(job)
		for _, r := range rows {
			r.step = at(steps, r.position()-first)
		}
	}
}

func fromTheEnd(job *models.Job, rows []*row) {
	last := job.StepsDone + len(job.Operations)
	for _, r := range rows {
		last = max(last, r.position())
	}
	byPosition(1+last-job.StepsDone-len(job.Operations), allSteps)(job, rows)
}

func inOrderOfStarting(job *models.Job, rows []*row) {
	steps := stepsOnMachines(job)
	steps = steps[max(0, min(job.StepsDone, len(steps)-len(rows))):]
	for i, r := range rows {
		r.step = at(steps, i)
	}
}
