package sim

import "github.com/shopsim/shopsim/models"

// What has waited long in a large shop is no longer in the cache. These functions read it just before it is
// needed, since reads that do not depend on each other wait for memory together. They change nothing.

// fetchJob reads what an operation's job needs for its next few steps.
func (f *Floor) fetchJob(w *Waiting) {
	const operationsPerLine, lines = 2, 4
	s := &f.state
	sum := s.jobs[w.job].left + s.jobs[w.job].Release
	if f.noisy {
		sum += models.Time(f.jobStream(w.job))
	}
	if f.detailed {
		sum += s.details[w.job].readyAt
	}
	for op := int(w.op); op < min(len(s.ops), int(w.op)+lines*operationsPerLine); op += operationsPerLine {
		sum += s.ops[op].Time()
	}
	f.fetched = sum
}

const fetchedTogether = 16

// fetchOptions reads what the routing of some jobs needs.
func (f *Floor) fetchOptions(jobs []unrouted) {
	s, sum := &f.state, models.Time(0)
	for _, next := range jobs {
		op := &s.ops[s.jobs[next.job].op]
		sum += op.Option(0).Time + op.Option(op.Options()-1).Time + s.details[next.job].readyAt
	}
	f.fetched = sum
}
