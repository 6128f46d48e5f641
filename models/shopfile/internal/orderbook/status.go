package orderbook

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopsim/shopsim/models/shopfile/internal/cell"
	"github.com/shopsim/shopsim/models/shopfile/internal/schema"
)

// state is how far a job or a step has come.
type state int

const (
	open state = iota
	running
	done
	cancelled
)

// states has each state's key in [shop.statuses], and its usual words.
var states = [...]struct{ key, words string }{
	open: {"open", "open, ready, planned, released, rel, waiting, queued, in queue, new, pending, not started, " +
		"scheduled, to do, firm, created, active, offen, geplant, freigegeben"},
	running: {"running", "running, in progress, in process, in work, started, wip, processing, ongoing, under way, in arbeit, begonnen"},
	done: {"done", "done, complete, completed, finished, closed, shipped, delivered, cnf, teco, " +
		"fertig, erledigt, abgeschlossen, beendet"},
	cancelled: {"cancelled", "cancelled, canceled, deleted, void, voided, skipped, storniert"},
}

// StateKeys returns the keys of [shop.statuses].
func StateKeys() (keys []string) {
	for _, s := range states {
		keys = append(keys, s.key)
	}
	return keys
}

// stateOf reads a row's status. A word that is not known counts as open, with a note.
func (b *builder) stateOf(r ref) state {
	if !r.gives[schema.Status] {
		return open
	}
	if r.states == nil {
		b.readStates(r.table)
	}
	return r.states[b.name(r, schema.Status)]
}

func (b *builder) readStates(t *table) {
	t.states = map[string]state{}
	var unknown []string
	for _, text := range t.Distinct(t.Index(schema.Status)) {
		ticked, isTick := cell.Cell{Text: text}.Yes()
		given, usual := -1, -1
		isSpelling := func(word string) bool { return cell.Fold(word) == cell.Fold(text) }
		for s, known := range states {
			if slices.ContainsFunc(b.Statuses[known.key], func(word string) bool { return strings.EqualFold(word, text) }) {
				given = s
			} else if slices.ContainsFunc(strings.Split(known.words, ","), isSpelling) {
				usual = s
			}
		}
		switch {
		case given >= 0:
			t.states[text] = state(given)
		case usual >= 0:
			t.states[text] = state(usual)
		case isTick && schema.IsDoneHeader(t.Header(schema.Status)):
			t.states[text] = map[bool]state{true: done}[ticked]
		case !cell.Cell{Text: text}.IsBlank():
			unknown = append(unknown, text)
		}
	}
	if unknown != nil {
		b.notef(t.Table, "in %q, unknown words count as open (%s); "+
			"[shop.statuses] gives words for done, running, cancelled and open, as in open = [%.40q]",
			t.Header(schema.Status), schema.Some(unknown, 8), unknown[0])
	}
}

// isOver reports whether a row says that its job or step is done or cancelled.
func (b *builder) isOver(r ref) bool { return b.stateOf(r) >= done }

// progress counts what statuses change.
type progress struct{ jobsGone, stepsDone, stepsCancelled, unplaced, unworked tally }

// applyStatuses leaves out the jobs and steps that are over, and puts each running step on its machine.
func (b *builder) applyStatuses() {
	var p progress
	for _, j := range b.jobs {
		if !j.gone {
			b.readProgress(j, &p)
		}
	}
	b.linkJobs()
	b.jobs = slices.DeleteFunc(b.jobs, func(j *job) bool {
		if j.steps = slices.DeleteFunc(j.steps, func(s step) bool { return s.state >= done }); j.gone {
			p.jobsGone.add(j.name)
		}
		return j.gone
	})
	for i, j := range b.jobs {
		j.ordinal = i
	}
	lead := b.source.lead()
	if len(b.jobs) == 0 && p.jobsGone.count > 0 {
		err := fmt.Errorf("%s: every job is done or cancelled; shop.columns.status = [] runs them all the same", lead.Where())
		b.fail(cell.WithRemedy(err, "shop.columns.status = []"))
	} else if len(b.jobs) == 0 {
		b.fail(fmt.Errorf("%s: no job is left, since none matches the other tables", lead.Where()))
	}
	for _, note := range []struct {
		*tally
		noun, format string
	}{
		{&p.jobsGone, "job", "left out as done or cancelled: %s"},
		{&p.stepsDone, "step", "left out as done, in jobs that go on: %s"},
		{&p.stepsCancelled, "step", "left out as cancelled, in jobs that go on: %s"},
		{&p.unplaced, "job", "under way, without a word of which step runs where, and so taken as waiting: %s"},
		{&p.unworked, "step", "running, and taken as just begun: %s; shop.columns.worked names a column of the time worked"},
	} {
		if note.count > 0 {
			b.notef(lead, note.format, note.of(note.noun))
		}
	}
}

func (b *builder) readProgress(j *job, p *progress) {
	current := b.currentStep(j)
	var count [len(states)]int
	for i := range j.steps {
		s := &j.steps[i]
		if b.readState(j, s); i < current && s.state != cancelled {
			s.state = done
		}
		count[s.state]++
	}
	if j.gone = count[open]+count[running] == 0; j.gone {
		return
	}
	isRunning := func(r ref) bool { return b.stateOf(r) == running }
	// A status that every row repeats is the job's, and does not say which step is running.
	isVague := count[running] > 1 && count[open] == 0 || count[running] == 0 && slices.ContainsFunc(j.rows, isRunning)
	var pending *step
	for i := range j.steps {
		switch s := &j.steps[i]; {
		case s.state == cancelled:
			p.stepsCancelled.add(j.name)
		case s.state == running && (isVague || pending == nil && len(s.alternatives) > 1):
			s.state, pending, isVague = open, s, true
		case s.state != open && pending != nil:
			err := s.first.errorf(noRole,
				"a step of %q is %s, and comes after the one in row %d, which is not done; correct the status, or leave it out",
				j.name, states[s.state].key, pending.first.number())
			b.fail(cell.WithRemedy(err, "shop.columns.status = []"))
		case s.state == done:
			p.stepsDone.add(j.name)
			j.stepsDone += 1 + b.waitsAfter(s)
			j.doneNames = s.appendName(j.doneNames, j.stepsDone)
		case pending == nil:
			if worked, _ := b.value(schema.Worked, s.alternatives[0].rows...); s.state == running && math.IsNaN(worked) {
				p.unworked.add(j.name)
			}
			pending = s
		}
	}
	if isVague {
		p.unplaced.add(j.name)
	}
}

// waitsAfter counts the wait that follows a step's work, so that later steps keep their numbers once it is done.
func (b *builder) waitsAfter(s *step) int {
	if b.restAfter(s) > 0 && (s.alternatives[0].machine != "" || !b.isOnlyWait(s.rows)) {
		return 1
	}
	return 0
}

// readState takes the furthest state of a step's alternatives. If one of several is running, the step runs there.
func (b *builder) readState(j *job, s *step) {
	var left, underWay []alternative
	for _, alt := range s.alternatives {
		state := open
		for _, r := range alt.rows {
			state = max(state, b.stateOf(r))
		}
		if worked, _ := b.value(schema.Worked, alt.rows...); state == open && worked > 0 {
			state = running
			givesStatus := func(r ref) bool { return r.gives[schema.Status] }
			if t, ok := b.timingOf(j, alt); ok && worked >= t.fixed+t.scale*t.work && !slices.ContainsFunc(alt.rows, givesStatus) {
				state = done
			}
		}
		switch {
		case state == done:
			s.state = done
			return
		case state == running:
			underWay = append(underWay, alt)
		case state == open && len(s.alternatives) == 1:
			return
		case state == open:
			left = append(left, alt)
		}
	}
	switch {
	case underWay != nil:
		s.state, s.alternatives = running, underWay
	case left != nil:
		s.alternatives = left
	default:
		s.state = cancelled
	}
}

// currentStep returns the position of the step that a job's own row says it has come to, or 0.
func (b *builder) currentStep(j *job) int {
	text, from := b.text(schema.CurrentStep, j.rows...)
	if text == "" && j.route.gives[schema.CurrentStep] {
		text, from = b.text(schema.CurrentStep, ref{j.route.table, j.route.rows[0]})
	}
	if text == "" {
		return 0
	}
	i := slices.IndexFunc(j.steps, func(s step) bool { return slices.Contains(s.labels(), cell.Key(text)) })
	if i < 0 {
		b.fail(from.errorf(schema.CurrentStep, "%q has no step %.40q", j.name, text))
	}
	return i
}
