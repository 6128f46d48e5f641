package orderbook

import (
	"regexp"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// place is a step of a job, by its id, or the whole job.
type place struct {
	job  *job
	step int
}

const wholeJob = -1

// arc says that one place must be finished before another starts.
type arc struct{ from, to place }

// mention is a cell of predecessors or successors, and the place that it is about.
type mention struct {
	ref
	role schema.Role
	at   place
}

// labels returns the names by which other cells may refer to a step.
func (s *step) labels() []string {
	t, row := s.first.Table, s.first.row
	number, name := t.Cell(row, schema.Operation).Text, t.Cell(row, schema.OperationName).Text
	return []string{cell.Key(number), cell.Key(name), stepKey(t, row, schema.Operation)}
}

// places finds what a name in a cell stands for.
type places struct {
	jobs index[*job]
	// steps has the labels that only one job has, also after that job's name. Others have no job.
	steps map[string]place
	own   map[*job]map[string]int
}

func (b *builder) indexPlaces() *places {
	p := &places{steps: map[string]place{}, own: map[*job]map[string]int{}}
	for _, j := range b.jobs {
		p.jobs.put(j.name, j)
		p.own[j] = map[string]int{}
		for _, s := range slices.Backward(j.steps) {
			for _, label := range slices.DeleteFunc(s.labels(), func(label string) bool { return label == "" }) {
				p.own[j][label] = s.id
				for _, name := range []string{label, cell.Key(j.name) + "/" + label} {
					if other, seen := p.steps[name]; seen && other.job != j {
						p.steps[name] = place{}
					} else {
						p.steps[name] = place{j, s.id}
					}
				}
			}
		}
	}
	return p
}

// find prefers a step of the same job, then another job's step, then a job; or jobs first, if told to.
func (p *places) find(name string, at place, jobsFirst bool) (found place, ok bool) {
	key := cell.Key(name)
	j, isJob := p.jobs.get(name)
	step, isOwn := p.own[at.job][key]
	other := p.steps[key]
	if i := strings.LastIndexAny(key, "-_.: "); other.job == nil && i > 0 {
		other = p.steps[cell.Key(key[:i])+"/"+cell.Key(key[i+1:])]
	}
	switch {
	case isJob && (jobsFirst || at.step == wholeJob):
	case isOwn && at.step != wholeJob:
		return place{at.job, step}, true
	case other.job != nil:
		return other, true
	}
	return place{j, wholeJob}, isJob
}

var (
	referenceSeparator = regexp.MustCompile(`\s*[,;|&+]\s*`)
	noPredecessor      = []string{"0", "-1", "start", "nil", "nan", "no"}
	namesJobs          = regexp.MustCompile(`job|order|auftrag|assembly|parent`)
)

// names splits a cell, unless it is one name as it stands.
func (p *places) names(m mention) (names []string) {
	text := m.Cell(m.row, m.role).Text
	if _, whole := p.find(text, m.at, false); whole {
		return []string{text}
	} else if names = bracketedNames(text); names != nil {
		return names
	}
	for _, part := range referenceSeparator.Split(text, -1) {
		if _, whole := p.find(part, m.at, false); whole {
			names = append(names, part)
		} else {
			names = append(names, strings.Fields(part)...)
		}
	}
	return names
}

func (b *builder) mentions() (all []mention) {
	add := func(rows record, at place) {
		for _, r := range rows {
			for _, role := range []schema.Role{schema.After, schema.Before} {
				if text, _ := b.text(role, r); text != "" {
					all = append(all, mention{r, role, at})
				}
			}
		}
	}
	for _, j := range b.jobs {
		add(j.rows, place{j, wholeJob})
		for _, s := range j.steps {
			add(s.rows, place{j, s.id})
		}
	}
	return all
}

// meansJobs reports whether a column names jobs where a name could also be a step's: by its header, or
// because all its names are jobs, and as steps some would not come earlier.
func (p *places) meansJobs(mentions []mention) bool {
	allJobs, allSteps := true, true
	for _, m := range mentions {
		for _, name := range p.names(m) {
			_, isJob := p.jobs.get(name)
			step, isStep := p.own[m.at.job][cell.Key(name)]
			if isJob || isStep || !slices.Contains(noPredecessor, strings.ToLower(name)) {
				allJobs, allSteps = allJobs && isJob, allSteps && isStep && step != m.at.step
			}
		}
	}
	return allJobs && !allSteps || namesJobs.MatchString(cell.Fold(mentions[0].Header(mentions[0].role)))
}

// followPredecessors puts each job's steps in the order that predecessors demand, and keeps the arcs between jobs.
func (b *builder) followPredecessors() {
	mentions := b.mentions()
	if mentions == nil {
		return
	}
	p, within := b.indexPlaces(), map[*job][]arc{}
	for len(mentions) > 0 {
		first := mentions[0]
		inColumn := func(m mention) bool { return m.table == first.table && m.role == first.role }
		column := slices.DeleteFunc(slices.Clone(mentions), func(m mention) bool { return !inColumn(m) })
		mentions = slices.DeleteFunc(mentions, inColumn)
		jobsFirst, unknown := p.meansJobs(column), &tally{}
		for _, m := range column {
			for _, name := range p.names(m) {
				found, ok := p.find(name, m.at, jobsFirst)
				a := arc{found, m.at}
				if m.role == schema.Before {
					a = arc{m.at, found}
				}
				switch {
				case !ok && !slices.Contains(noPredecessor, strings.ToLower(name)):
					unknown.add(name)
				case !ok:
				case found.job != m.at.job || found.step == wholeJob || m.at.step == wholeJob:
					b.arcs = append(b.arcs, a)
				default:
					within[found.job] = append(within[found.job], a)
				}
			}
		}
		b.fail(first.Use(schema.OperationName)...)
		b.unmatched(first.Table, unknown, "name", "in "+schema.Some([]string{first.Header(first.role)}, 1)+" of no job or step")
	}
	branching := &tally{}
	for _, j := range b.jobs {
		if arcs := within[j]; arcs != nil && !b.sortSteps(j, arcs) {
			branching.add(j.name)
		}
	}
	if branching.count > 0 {
		b.notef(b.routes[0].Table, "a job's steps run one at a time, also where its predecessors would let some run side by side: %s",
			branching.of("job"))
	}
}

// sortSteps keeps the order of a job's steps, but moves each after its predecessors. It reports
// whether the arcs allow only that order.
func (b *builder) sortSteps(j *job, arcs []arc) (isChain bool) {
	before, linked := make([][]int, len(j.steps)), map[[2]int]bool{}
	for _, a := range arcs {
		before[a.to.step], linked[[2]int{a.from.step, a.to.step}] = append(before[a.to.step], a.from.step), true
	}
	const unseen, entered, placed = 0, 1, 2
	marks, sorted := make([]int, len(j.steps)), make([]step, 0, len(j.steps))
	var visit func(id int)
	visit = func(id int) {
		if marks[id] == entered {
			b.fail(j.steps[id].first.errorf(noRole, "this step of %q is among its own predecessors", j.name))
		}
		if marks[id] != unseen {
			return
		}
		marks[id] = entered
		for _, earlier := range slices.Sorted(slices.Values(before[id])) {
			visit(earlier)
		}
		marks[id], sorted = placed, append(sorted, j.steps[id])
	}
	for id := range j.steps {
		visit(id)
	}
	j.steps, isChain = sorted, true
	for i := 1; i < len(sorted); i++ {
		isChain = isChain && linked[[2]int{sorted[i-1].id, sorted[i].id}]
	}
	return isChain
}

// linkJobs makes each job wait for those that any of its steps waits for. What is over holds nothing up.
func (b *builder) linkJobs() {
	widened, released, linked := &tally{}, &tally{}, map[[2]*job]bool{}
	// position returns where a place is among the steps that are left, or -1, and how many those are.
	position := func(p place) (at, left int) {
		at = -1
		for _, s := range p.job.steps {
			if s.state < done && s.id == p.step {
				at = left
			}
			if s.state < done {
				left++
			}
		}
		return at, left
	}
	for _, a := range b.arcs {
		from, steps := position(a.from)
		to, _ := position(a.to)
		switch pair := [2]*job{a.from.job, a.to.job}; {
		case a.to.job.gone || a.to.step != wholeJob && to < 0:
		case a.from.job.gone || a.from.step != wholeJob && from < 0:
			released.add(a.to.job.name)
		case !linked[pair]:
			linked[pair], a.from.job.awaited = true, true
			a.to.job.after = append(a.to.job.after, a.from.job)
			if a.from.step != wholeJob && from < steps-1 || to > 0 {
				widened.add(a.to.job.name)
			}
		}
	}
	if widened.count > 0 {
		b.notef(b.source.lead(), "where a step waits for another job, its whole job waits for all of that one: %s", widened.of("job"))
	}
	if released.count > 0 {
		b.notef(b.source.lead(), "predecessors that are done or cancelled hold nothing up: %s", released.of("reference"))
	}
}
