package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/shopsim/shopsim/reports/internal/stats"
	"github.com/shopsim/shopsim/reports/internal/words"
	"github.com/shopsim/shopsim/scenarios/results"
)

// Verdict says which policy is best over one case's points.
type Verdict struct {
	Case     string
	Group    *Group
	Ranking  Ranking
	Sentence string

	// onOthers has the same policies in the same order, compared across instances. It is set
	// where there are several and Ranking speaks only of them.
	onOthers Ranking
}

// verdictPool fills in the run's verdicts as their points come in.
func (r *Run) verdictPool() *pool {
	p := newPool(r.Manifest, []string{results.CaseKey}, results.Selection{}, "")
	for _, g := range p.groups {
		v := Verdict{Case: r.Words.Label(p.levels(r.Manifest, g, 0)), Group: g}
		v.Sentence = r.sentence(&v)
		r.Verdicts = append(r.Verdicts, v)
	}
	p.conclude = func(g *Group, byPolicy []sample) {
		v := &r.Verdicts[g.position]
		v.Ranking = r.rank(byPolicy, g.question, g.Points...)
		if g.question == onThese && g.instances > 1 {
			for _, s := range v.Ranking {
				v.onOthers = append(v.onOthers, Standing{Policy: s.Policy, Estimate: byPolicy[s.Policy].estimate(across)})
			}
			v.onOthers.test(byPolicy, across)
		}
		v.Sentence = r.sentence(v)
	}
	return p
}

// verdictOf returns the verdict that covers a point.
func (r *Run) verdictOf(point int) *Verdict {
	return &r.Verdicts[slices.IndexFunc(r.Verdicts, func(v Verdict) bool { return slices.Contains(v.Group.Points, point) })]
}

// holdsPlansFixed reports whether the planners' luck is missing from a question's intervals.
func (d design) holdsPlansFixed(q question) bool { return d.planned && q == onThese }

// scope says in plain words which question is answered.
func (d design) scope(q question) string {
	switch {
	case d.instances > 1 && q == across:
		return fmt.Sprintf("On shops like these %d", d.instances)
	case d.instances > 1:
		return fmt.Sprintf("On these %d shops", d.instances)
	case d.several:
		return "On these shops"
	case q == across:
		return fmt.Sprintf("On this shop, over %d plans", d.plans)
	}
	return "On this shop"
}

func (r *Run) sentence(v *Verdict) string {
	g := v.Group
	if len(v.Ranking) == 0 {
		return fmt.Sprintf("No policy has a value for %s.", words.Name(g.Measure))
	}
	best, rivals := v.Ranking[0], v.Ranking.rivals(r.Manifest)
	text, averaged := g.scope(g.question)+", "+PolicyName(r.Policies[best.Policy]), ""
	if over := r.averagedOver(g); over != "" {
		averaged = ", averaged over " + over
	}
	gap := func(e stats.Estimate) string { return r.Words.Gap(g.Measure, words.PlusMinus(e)) }
	if len(rivals) == 0 {
		text += fmt.Sprintf(" has %s%s.", r.Words.Amount(g.Measure, words.PlusMinus(best.Estimate)), averaged)
		if v.onOthers != nil {
			text += fmt.Sprintf(" On shops like them it has %s.", gap(v.onOthers[0].Estimate))
		}
		return text + luckAdvice(g.design)
	}
	text += fmt.Sprintf(" is best, with %s%s", r.Words.Amount(g.Measure, words.Round(best.Mean, best.Half)), averaged)
	if second := rivals[0]; second.Behind.Mean > 0 {
		percent := 100 * second.Behind.Mean / math.Abs(second.Mean)
		text += fmt.Sprintf(": %s (%.1f%%) below %s", gap(second.Behind.Estimate), percent, r.Policies[second.Policy].Label)
	}
	text += "; " + r.judgement(v.Ranking, g.design, g.question) + r.exceptions(best.Policy, g)
	if v.onOthers != nil {
		second := v.onOthers.rivals(r.Manifest)[0]
		text += fmt.Sprintf(" On shops like them it is %s below %s; ", gap(second.Behind.Estimate), r.Policies[second.Policy].Label)
		text += r.judgement(v.onOthers, g.design, across)
	}
	return text + luckAdvice(g.design)
}

// judgement says whether the first policy's lead holds, and if not what would settle it.
func (r *Run) judgement(ranking Ranking, d design, q question) string {
	tied := ranking.tied(r.Manifest)
	exact := ranking[0].exact && !slices.ContainsFunc(ranking.rivals(r.Manifest), func(s Standing) bool { return !s.exact })
	switch {
	case exact && len(tied) > 0:
		return "nothing is random, and the same is reached by " + words.List(tied.labels(r.Manifest)) + "."
	case exact:
		return "nothing is random, so that is exact."
	case len(tied) > 0:
		return words.List(tied.labels(r.Manifest)) + " cannot be told from it." + r.whatWouldSettle(ranking, tied, d, q)
	case ranking[0].N < 2:
		return "one run cannot show whether the difference is real."
	case d.holdsPlansFixed(q):
		return "its lead over every other policy holds for the plans that were made."
	}
	return "its lead over every other policy is real."
}

func (r *Run) whatWouldSettle(ranking, tied Ranking, d design, q question) string {
	const beyondReach = 1e7
	next, label := tied[0].Behind, r.Policies[tied[0].Policy].Label
	unit, size := d.unit(q)
	needed := max(next.Needed(len(ranking)*(len(ranking)-1)/2), float64(size+1))
	switch {
	case next.N < 2:
		return ""
	case next.Wins+next.Losses == 0:
		return fmt.Sprintf(" It and %s gave the same in all %d %s.", label, next.N, unit)
	case needed > beyondReach:
		return fmt.Sprintf(" The gap to %s is too small for any practical number of %s to settle.", label, unit)
	}
	step := math.Pow(10, max(0, math.Floor(math.Log10(needed))-1))
	return fmt.Sprintf(" If the gap to %s is as it seems, about %.0f %s would settle it.", label, math.Ceil(needed/step)*step, unit)
}

func luckAdvice(d design) string {
	if d.planned && d.size(across) == 1 {
		return " Another seed may give other plans; set plans = 10 to allow for the planners' luck."
	}
	return ""
}

// exceptions tells of the points at which the overall best is really beaten.
func (r *Run) exceptions(best int, g *Group) string {
	var winners []string
	points := 0
	for _, point := range g.Points {
		ranking := r.byPoint[point]
		if slices.ContainsFunc(ranking, func(s Standing) bool { return s.Policy == best && s.Real }) {
			if points++; !slices.Contains(winners, r.Policies[ranking[0].Policy].Label) {
				winners = append(winners, r.Policies[ranking[0].Policy].Label)
			}
		}
	}
	if points == 0 {
		return ""
	}
	return fmt.Sprintf(" At %d of the %d points it is beaten, by %s.", points, len(g.Points), words.List(winners))
}
