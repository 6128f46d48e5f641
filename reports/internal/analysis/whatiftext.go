package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// WhatIfs is what the changes to the shop buy. The zero value has none.
type WhatIfs struct {
	// Title says what the Answers are compared with.
	Title   string
	Answers []Answer
	// Table has a row for every what-if, also for those without an answer.
	Table Table
	// Orders has, for each answer that moves any, the orders whose chance of being on time changes.
	Orders []Table
}

// Answer is what one change does.
type Answer struct{ Change, Sentences string }

func (r *Run) describeWhatIfs(all, described []*whatIf) WhatIfs {
	first := described[0]
	d := WhatIfs{Table: r.whatIfTable(all)}
	base := r.Words.Clause(r.Points[first.base].Levels)
	d.Title = fmt.Sprintf("What-ifs against the shop %s, under %s", base, PolicyName(r.Policies[first.policy]))
	for _, w := range described {
		change := r.Words.Label(r.levelsApart(w.point, w.base))
		sentences := slices.Concat(r.costSentences(w), r.policySentences(w, first.policy))
		sentences = slices.DeleteFunc(sentences, func(s string) bool { return s == "" })
		d.Answers = append(d.Answers, Answer{change, strings.Join(sentences, " ")})
		if table := r.orderTable(w, change); len(table.Rows) > 0 {
			d.Orders = append(d.Orders, table)
		}
	}
	return d
}

// round writes one side of an effect with the digits of its difference, but no more than about three.
func (e effect) round(x float64) string {
	return words.Round(x, max(e.Half, max(e.before, e.after)/50)) // NaN without an interval
}

func size(e stats.Estimate) string {
	e.Low, e.High, e.Mean = math.Abs(e.Mean)-e.Half, math.Abs(e.Mean)+e.Half, math.Abs(e.Mean)
	return words.PlusMinus(e)
}

func signed(e stats.Estimate) string {
	if e.Mean > 0 {
		return "+" + words.PlusMinus(e)
	}
	return words.PlusMinus(e)
}

// compare says what becomes of a measure: "2 hours late in all instead of 5, which saves 3 hours (60%)".
func (r *Run) compare(w *whatIf, measure string, e effect) string {
	text := r.Words.Amount(measure, e.round(e.after))
	if e.Wins+e.Losses == 0 {
		return text + ", as before"
	}
	text += " instead of " + e.round(e.before)
	switch gap := r.Words.Gap(measure, size(e.Estimate)); {
	case e.N < 2 && !w.exact:
		return text + ", but one run cannot show whether that is chance"
	case !w.isReal(e.Comparison):
		return text + ", a difference of " + r.Words.Gap(measure, signed(e.Estimate)) + " that may be chance"
	case e.Mean < 0:
		return fmt.Sprintf("%s, which saves %s, or %s%%", text, gap, words.Percent(-e.Mean/e.before))
	default:
		return text + ", which adds " + gap
	}
}

// costSentences keep the cost of added orders apart from what they do to the others.
func (r *Run) costSentences(w *whatIf) (sentences []string) {
	point, o := &r.Points[w.point], &w.orders
	whole := r.compare(w, point.Objective, w.cost) + "."
	if o.added.count+o.removed.count == 0 {
		return append([]string{"The shop has " + whole, w.onTimeSentence("the")}, w.orderSentences()...)
	}
	if o.removed.count > 0 {
		sentences = append(sentences, "It leaves out "+w.name(o.removed, nil)+".")
	}
	if o.added.count > 0 {
		text := "It adds " + w.name(o.added, func(order orderChange) string {
			if w.exact {
				return map[float64]string{0: "late", 1: "on time"}[order.after]
			}
			return "on time in " + words.Percent(order.after) + "% of runs"
		})
		if w.added.exists() {
			text += ", with " + r.Words.Amount(point.WhatIf.Lateness, words.PlusMinus(w.added.Within(0, math.Inf(1))))
		}
		sentences = append(sentences, text+".")
	}
	if w.lateness.exists() {
		lateness := r.compare(w, point.WhatIf.Lateness, w.lateness)
		sentences = append(sentences, "The other orders have "+lateness+".", w.onTimeSentence("those"))
	}
	return slices.Concat(sentences, w.orderSentences(), []string{"The whole shop has " + whole})
}

func (w *whatIf) onTimeSentence(which string) string {
	e, of := w.onTime, ""
	if !e.exists() {
		return ""
	}
	if w.orders.kept > 0 {
		of = fmt.Sprintf(" of %s %s", which, words.Round(float64(w.orders.kept)/float64(w.design.instances), 0))
	}
	if e.Wins+e.Losses == 0 {
		return fmt.Sprintf("Orders on time stay at %s%s.", words.Round(e.after, 0), of)
	}
	text := fmt.Sprintf("Orders on time go from %s to %s%s", e.round(e.before), e.round(e.after), of)
	if e.round(e.before) == e.round(e.after) {
		text = "Orders on time stay at about " + e.round(e.after) + of
	}
	if e.Half > 0 {
		text += " (" + signed(e.Estimate) + ")"
	}
	return text + "."
}

// name lists a few orders, each with a remark if it has a due date.
func (w *whatIf) name(orders orderList, remark func(orderChange) string) string {
	const mostNamed = 5
	if len(orders.first) == 0 {
		count := words.Round(float64(orders.count)/float64(w.design.instances), 0)
		return words.Counted(count, "order") + " in each shop"
	}
	var names []string
	for _, order := range orders.first[:min(len(orders.first), mostNamed)] {
		if remark != nil && !math.IsNaN(order.after) {
			order.name += " (" + remark(order) + ")"
		}
		names = append(names, order.name)
	}
	if more := orders.count - len(names); more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	return words.List(names)
}

// orderSentences name the orders that the change makes late, and those that it saves.
func (w *whatIf) orderSentences() (sentences []string) {
	o, often := &w.orders, " more often"
	remark := func(order orderChange) string {
		return fmt.Sprintf("on time from %s%% to %s%%", words.Percent(order.before), words.Percent(order.after))
	}
	if w.exact {
		remark, often = nil, ""
	}
	switch {
	case o.hurt.count > 0:
		sentences = append(sentences, "It makes these late"+often+": "+w.name(o.hurt, remark)+".")
	case o.added.count == 0 || o.kept == 0 || w.design.instances > 1:
	case w.exact:
		sentences = append(sentences, "It makes no other order late.")
	default:
		sentences = append(sentences, "No other order is shown to be late more often.")
	}
	if o.helped.count > 0 {
		sentences = append(sentences, "It gets these on time"+often+": "+w.name(o.helped, remark)+".")
	}
	return sentences
}

// policySentences tell if the policy is not the title's, or is really beaten in the changed shop and was not before.
func (r *Run) policySentences(w *whatIf, inTitle int) (sentences []string) {
	if w.policy != inTitle {
		sentences = append(sentences, "That is under "+PolicyName(r.Policies[w.policy])+".")
	}
	beaten := func(point int) bool {
		return slices.ContainsFunc(r.byPoint[point], func(s Standing) bool { return s.Policy == w.policy && s.Real })
	}
	if beaten(w.point) && !beaten(w.base) {
		best := r.byPoint[w.point][0]
		sentences = append(sentences, fmt.Sprintf("With this change %s does better, with %s.",
			PolicyName(r.Policies[best.Policy]), r.Words.Amount(r.Points[w.point].Objective, words.Round(best.Mean, best.Half))))
	}
	return sentences
}

func signedCell(e effect) Cell {
	if !e.exists() {
		return Cell{}
	}
	return valueCell(signed(e.Estimate), e.Mean)
}

// whatIfTable leaves out the columns that say nothing of these what-ifs.
func (r *Run) whatIfTable(all []*whatIf) Table {
	table := Table{Title: "Every what-if"}
	add := func(heading string, cell func(*whatIf) Cell) {
		if HasText(all, cell) {
			AddColumn(&table, heading, all, cell)
		}
	}
	differs := func(text func(*whatIf) string) bool {
		first := text(all[0])
		return slices.ContainsFunc(all, func(w *whatIf) bool { return text(w) != first })
	}
	add("what if", func(w *whatIf) Cell { return Cell{Text: r.Words.Label(r.levelsApart(w.point, w.base))} })
	add("against", func(w *whatIf) Cell { return Cell{Text: r.Words.Label(r.Points[w.base].Levels)} })
	policy := func(w *whatIf) string { return PolicyName(r.Policies[w.policy]) }
	if differs(policy) {
		add("policy", func(w *whatIf) Cell { return Cell{Text: policy(w)} })
	} else {
		table.Title += ", under " + policy(all[0])
	}
	cost := func(w *whatIf) string { return r.Words.Measure(r.Points[w.point].Objective) }
	heading := cost(all[0])
	if differs(cost) {
		heading = "cost"
		add("measure", func(w *whatIf) Cell { return Cell{Text: cost(w)} })
	}
	table.Labels = len(table.Header)
	add(heading, func(w *whatIf) Cell { return valueCell(w.cost.round(w.cost.after), w.cost.after) })
	add("its change", func(w *whatIf) Cell { return signedCell(w.cost) })
	lateness := func(w *whatIf) string { return r.Words.Measure(r.Points[w.point].WhatIf.Lateness) }
	if heading = lateness(all[0]); differs(lateness) {
		heading = "lateness"
	}
	add("added orders: "+heading, func(w *whatIf) Cell { return signedCell(w.added) })
	add("other orders: "+heading, func(w *whatIf) Cell {
		if w.orders.added.count+w.orders.removed.count == 0 {
			return Cell{}
		}
		return signedCell(w.lateness)
	})
	add("change in orders on time", func(w *whatIf) Cell { return signedCell(w.onTime) })
	table.Note = whatIfNote(all)
	return table
}

func whatIfNote(all []*whatIf) string {
	var kinds []string
	for _, w := range all {
		if kind := w.design.describe(w.question); kind != "" && !w.exact && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	note := "Orders on time are counted among those in both shops."
	if kinds != nil {
		note = "Both shops meet the same futures, and intervals are paired, at 95% over " + strings.Join(kinds, "; or over ") + ". " + note
	}
	if slices.ContainsFunc(all, func(w *whatIf) bool { return w.design.holdsPlansFixed(w.question) }) {
		note += " Differences hold for the plans that were made."
	}
	return note
}

func (r *Run) orderTable(w *whatIf, change string) Table {
	hurt, helped := w.orders.hurt, w.orders.helped
	table := Table{
		Title: words.Capital(change) + ": orders whose chance of being on time changes", Labels: 1,
		Header: []string{"order", "on time before", "on time after", "change (points)", r.Words.Times("ends later by")},
	}
	for _, order := range slices.Concat(hurt.first, helped.first) {
		points := stats.Estimate{Half: 100 * order.Half}.Around(100 * order.Mean)
		table.Rows = append(table.Rows, []Cell{
			{Text: order.name}, percentCell(order.before), percentCell(order.after),
			valueCell(signed(points), points.Mean), numberCell(order.delay, math.Abs(order.delay)/10),
		})
	}
	if count := hurt.count + helped.count; count > len(table.Rows) {
		table.Note = fmt.Sprintf("These are %d of %d; %s has all.", len(table.Rows), count, results.WhatIfJobsFile)
	}
	return table
}
