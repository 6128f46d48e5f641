package scenarios

import (
	"fmt"
	"strings"

	"github.com/shopsim/shopsim/models"
)

// describeJob shows one job step by step, so that a misread table is seen at once. It takes the
// first of the jobs that show the most.
func describeJob(shop *models.Shop) string {
	job, most := &shop.Jobs[0], 0
	for j := range shop.Jobs {
		if shown := featuresShown(&shop.Jobs[j]); shown > most {
			job, most = &shop.Jobs[j], shown
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "Job %s, as it was understood: %s\n", job.Name, strings.Join(jobFacts(shop, job), ", "))
	const mostSteps = 20
	for i, op := range job.Operations[:min(len(job.Operations), mostSteps)] {
		fmt.Fprintf(&text, "  %d. %s", job.StepsDone+i+1, describeOperation(shop, op))
		if i == 0 && job.Running {
			fmt.Fprintf(&text, "; running, with %v worked", job.Worked)
		}
		text.WriteString("\n")
	}
	if more := len(job.Operations) - mostSteps; more > 0 {
		fmt.Fprintf(&text, "  and %s\n", plural(more, "more step"))
	}
	return text.String()
}

func featuresShown(job *models.Job) (count int) {
	choice, wait := false, false
	for _, op := range job.Operations {
		choice, wait = choice || op.Options() > 1, wait || op.IsWait()
	}
	for _, shown := range []bool{choice, wait, len(job.Operations) > 1, job.Running, job.StepsDone > 0, len(job.After) > 0} {
		if shown {
			count++
		}
	}
	return count
}

func jobFacts(shop *models.Shop, job *models.Job) []string {
	when := models.Time.String
	if shop.Calendar != nil {
		when = shop.Calendar.Format
	}
	facts := []string{"released at " + when(job.Release)}
	switch {
	case job.Component:
		facts = append(facts, "a part of other jobs")
	case job.Due == models.NoDue:
		facts = append(facts, "no due date")
	default:
		facts = append(facts, "due at "+when(job.Due), fmt.Sprint("weight ", job.Weight))
	}
	if job.StepsDone > 0 {
		facts = append(facts, plural(job.StepsDone, "step")+" done")
	}
	if len(job.After) > 0 {
		facts = append(facts, "after "+firstFew(len(job.After), " and ", func(i int) string { return shop.Jobs[job.After[i]].Name }))
	}
	return facts
}

func describeOperation(shop *models.Shop, op models.Operation) string {
	text := firstFew(op.Options(), ", or ", func(i int) string {
		option, place := op.Option(i), "a wait"
		if !op.IsWait() {
			place = shop.Machines[option.Machine].Name
		}
		if option.Ranged {
			return fmt.Sprintf("%s for %v (from %v to %v)", place, option.Time, option.Min, option.Max)
		}
		return fmt.Sprintf("%s for %v", place, option.Time)
	})
	if op.Family() != models.NoFamily {
		text += "; family " + shop.Families[op.Family()-1]
	}
	return text
}

// firstFew joins the first of so many items, and counts the rest.
func firstFew(count int, separator string, item func(int) string) string {
	const most = 8
	var items []string
	for i := range min(count, most) {
		items = append(items, item(i))
	}
	if count > most {
		items = append(items, fmt.Sprint(count-most, " more"))
	}
	return strings.Join(items, separator)
}
