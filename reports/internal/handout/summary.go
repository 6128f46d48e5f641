package handout

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Topic is a paragraph of the summary.
type Topic struct{ Heading, Text string }

// fewFutures are too few for a date that is to hold nine times in ten.
const fewFutures = 100

func (h *Handout) summary() []Topic {
	topics := []Topic{
		{"The plan", h.describePlan()}, {"How it holds up", h.describeRisk()}, {"How to follow it", h.describeFollowing()},
		{"Planning again", h.describeReplanning()}, {"What moved", h.describeChanges()},
		{"Beware", strings.Join(h.wording.Notes(h.plan.Manifest, h.plan.Manifest.Warnings), " ")},
	}
	return slices.DeleteFunc(topics, func(t Topic) bool { return t.Text == "" })
}

func counted(n int, noun string) string { return words.Counted(words.Count(n), noun) }

func (h *Handout) amount(number string) string { return h.wording.Amount(h.trace.Objective, number) }

func (h *Handout) describePlan() string {
	t, point := h.trace, &h.plan.Manifest.Points[h.plan.Point]
	orders, operations := counted(len(t.Jobs), "order"), counted(len(t.Operations), "operation")
	text := fmt.Sprintf("This plan by %s has %s and %s", t.Policy.Label, orders, operations)
	if t.Calendar != nil {
		text += ", from " + h.when(0)
	}
	text += " until " + h.when(t.End) + "."
	if point.Instances > 1 {
		text += fmt.Sprintf(" It is for %s, one of %d instances.", t.Instance, point.Instances)
	}
	if clause := h.wording.Clause(point.Levels); clause != "" {
		text += fmt.Sprintf(" It is made and judged %s (%s).", clause, t.Levels)
	}
	return text
}

func (h *Handout) describeRisk() string {
	dated, plannedLate, late, impossible := 0, 0, 0.0, 0
	for j, job := range h.trace.Jobs {
		if job.Due == nil {
			continue
		}
		if dated, late = dated+1, late+1-h.plan.Orders[j].OnTime; job.Finish > *job.Due {
			plannedLate++
		}
		if h.atRisk(j) && h.plan.Orders[j].Earliest > *job.Due {
			impossible++
		}
	}
	outcome := func(late, cost string) string {
		if dated == 0 {
			return "it gives " + h.amount(cost)
		}
		return fmt.Sprintf("it has %s of %s late, and gives %s", late, counted(dated, "order"), h.amount(cost))
	}
	text, costs := "If all goes as planned "+outcome(words.Count(plannedLate), words.Round(h.trace.Cost, 0))+".", h.plan.Costs
	switch {
	case h.plan.Random:
		average := outcome(fmt.Sprintf("%.1f", late), words.PlusMinus(stats.Estimate95(costs)))
		text += fmt.Sprintf(" Followed through %s, on average %s.", counted(len(costs), "simulated future"), average)
		if len(costs) < fewFutures {
			text += " So few futures give only rough chances and promises."
		}
	case costs[0] != h.trace.Cost:
		followed := outcome(words.Count(int(late)), words.Round(costs[0], 0))
		text += " Followed as below, with any actual times and unannounced outages, " + followed + "."
		fallthrough
	default:
		text += " Nothing in the scenario is random, so the chances and promises allow for no other delay."
	}
	if dated > 0 {
		atRisk := words.Count(len(h.Risks.Rows))
		text += fmt.Sprintf(" Orders with less than a %d%% chance of being on time: %s.", results.PromisedPercent, atRisk)
	}
	if impossible > 0 {
		text += fmt.Sprintf(" Of those, %s would be late even with the shop to themselves.", words.Count(impossible))
	}
	return text
}

func (h *Handout) describeFollowing() string {
	const waits = " It waits for the next operation even if other work is ready."
	text := map[results.Follow]string{
		results.BySequence:   "Each machine works through its list in order, as early as it can." + waits,
		results.ByStartTimes: "Each machine works through its list in order, and starts nothing before its planned start." + waits,
		results.ByPriority: "A machine that is free starts the operation that is planned first, of those that are ready for it. " +
			"In a group, any unit may take it.",
	}[h.plan.Follow]
	if kept := h.plan.Kept; kept != nil && kept.Frozen > 0 && h.plan.Follow == results.BySequence {
		text += " Until " + h.when(kept.Frozen) + " it starts nothing before its planned start."
	}
	text += " The chances are for a shop that does so."
	if saving, part := h.saving(h.plan.CostsByPriority); saving.Mean > 0 && !(saving.Low <= 0) {
		text += fmt.Sprintf(" If a free machine instead took the first of its operations that is ready, "+
			"that would save %s, or %s; --follow priority gives the chances for that.", h.gap(saving), part)
	}
	return text + " An operation that begins by its latest start makes no order late, or later, if all else goes as planned."
}

// saving compares other costs with the plan's in the same futures. part is the mean as a share of the plan's.
func (h *Handout) saving(costs []float64) (saving stats.Estimate, part string) {
	own, savings := h.plan.Costs[:len(costs)], make([]float64, len(costs))
	for i := range savings {
		savings[i] = own[i] - costs[i]
	}
	if saving = stats.Estimate95(savings); saving.Mean > 0 {
		part = words.WholePercent(saving.Mean / stats.Estimate95(own).Mean)
	}
	return saving, part
}

func (h *Handout) gap(e stats.Estimate) string {
	if text := h.wording.Gap(h.trace.Objective, words.PlusMinus(e)); text != words.PlusMinus(e) {
		return text
	}
	return words.PlusMinus(e) + " in " + words.Name(h.trace.Objective)
}

func (h *Handout) describeReplanning() string {
	r := h.plan.Replanning
	if r == nil {
		return "With nothing going wrong, planning again would gain nothing."
	}
	often := "each shift"
	if r.Shifts > 1 {
		often = fmt.Sprintf("every %d shifts", r.Shifts)
	} else if r.Shifts == 0 {
		often = "every " + h.wording.Time(words.Short(r.Interval.Float(), words.Nearest))
		if h.wording.Unit == "" {
			often += " time units"
		}
	}
	text := "Planning again " + often
	if r.Shifts == 0 {
		text = "The scenario has no shifts. " + text
	}
	if r.ByPolicy {
		return text + " with " + h.trace.Policy.Label + h.describeSaving(r.Costs) +
			" That compares this plan with new lists " + often + ", in which nothing is frozen."
	}
	text += " by a quick method" + h.describeSaving(r.Costs) +
		" That method takes the best of the lists in force, this plan's order as priorities, " +
		"and two dispatching rules, with nothing frozen. Full new plans may save more."
	if revising := h.plan.Revising; revising != nil {
		text += fmt.Sprintf(" Letting robust revise the plan before every choice, at an effort of %v,", revising.Effort)
		text += h.describeSaving(revising.Costs)
	}
	return text
}

// describeSaving ends a sentence about another way to run the shop, which has some costs.
func (h *Handout) describeSaving(costs []float64) string {
	saving, part := h.saving(costs)
	text := " would save nothing"
	switch {
	case saving.Low <= 0 && saving.High >= 0:
		text = " makes no clear difference: the saving is " + h.gap(saving)
	case saving.Mean > 0:
		text = fmt.Sprintf(" would save %s, or %s", h.gap(saving), part)
	case saving.Mean < 0:
		text = " would do worse, by " + h.gap(saving.Around(-saving.Mean))
	}
	if saving.Half > 0 {
		return text + fmt.Sprintf(" (95%% interval, %s of the same futures).", words.Count(len(costs)))
	} else if len(costs) > 1 {
		return text + fmt.Sprintf(" (in %s of the same futures).", words.Count(len(costs)))
	}
	return text + "."
}

func (h *Handout) describeChanges() string {
	kept := h.plan.Kept
	if kept == nil {
		return ""
	}
	var changes [results.Added + 1]int
	frozen, slipped := 0, 0
	for _, o := range h.trace.Operations {
		switch planned := h.plan.Step(o); {
		case planned.Running:
		case planned.Frozen && planned.Change != results.Unchanged:
			frozen, slipped = frozen+1, slipped+1
		case planned.Frozen:
			frozen++
		default:
			changes[planned.Change]++
		}
	}
	text, rest := "This plan follows on from "+kept.Path+".", " Of the operations yet to start"
	if kept.Copy != nil {
		text = fmt.Sprintf("This plan follows on from %s, which is now %s.", kept.Path, results.PreviousScheduleFile)
	}
	if kept.Frozen > 0 {
		text += " Frozen until " + h.when(kept.Frozen) + ", on the same machines and in the same order: " +
			counted(frozen, "operation") + "."
		rest = " Of the other operations"
	}
	if slipped > 0 {
		text += fmt.Sprintf(" Of those, %s can no longer start on time.", words.Count(slipped))
	}
	if kept.Unfrozen > 0 {
		text += " Another " + words.Count(kept.Unfrozen) + " could not stay frozen, because a release, a route or a machine has changed."
	}
	reassigned, reordered := words.Count(changes[results.Reassigned]), words.Count(changes[results.Reordered])
	shifted := words.Count(changes[results.StartsEarlier] + changes[results.StartsLater])
	text += fmt.Sprintf("%s, %s moved to another machine or unit, %s moved within a list, "+
		"%s only shifted in time, and %s stayed as before.",
		rest, reassigned, reordered, shifted, words.Count(changes[results.Unchanged]))
	text += fmt.Sprintf(" New operations: %s. Rows that are done or gone: %s.", words.Count(changes[results.Added]), words.Count(kept.Gone))
	if kept.OrderKept {
		text += " A new order of work was not clearly better, so the old one stands."
	}
	return text
}
