package dispatch

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// ReleaseRule says when a job is let into the shop. Nil lets it in at its release date.
type ReleaseRule func(s *sim.State, job int) models.Time

// extended is a rule's controller with a release rule and a routing.
type extended struct {
	Keyed
	release ReleaseRule
	routing sim.Routing
}

func (e extended) Release(s *sim.State, job int) models.Time {
	if e.release == nil {
		return 0
	}
	return e.release(s, job)
}

func (e extended) Routing() sim.Routing { return e.routing }

// WithRelease returns a rule's non-delay controller, with a release rule.
func WithRelease(rule *Rule, release ReleaseRule) Keyed {
	return Extend(New(rule, false), release, sim.EarliestFinish)
}

// WithRouting returns a rule's non-delay controller, with a routing.
func WithRouting(rule *Rule, routing sim.Routing) Keyed {
	return Extend(New(rule, false), nil, routing)
}

// Extend adds a release rule and a routing to a controller.
func Extend(controller Keyed, rule ReleaseRule, routing sim.Routing) Keyed {
	if rule == nil && routing == sim.EarliestFinish {
		return controller
	}
	return extended{controller, rule, routing}
}

// LeadBefore returns the latest instant that leaves a job its work times a factor, and a margin
// before that, until it is due. Each step's share counts in its machine's open time.
func LeadBefore(s *sim.State, job sim.JobState, factor float64, margin models.Time) models.Time {
	return s.Problem().Shop.StartFor(job.Operations, job.Due, factor, margin)
}

// ReleaseAt lets each job of a static shop in at its own time.
func ReleaseAt(times []models.Time) ReleaseRule {
	return func(_ *sim.State, job int) models.Time { return times[job] }
}

// AQT is the average-queue-time release rule (reconstruction): a job is let in its own work, and
// b times as much for queueing, before it is due.
func AQT(b float64) ReleaseRule {
	return func(s *sim.State, index int) models.Time {
		return LeadBefore(s, s.Job(index), 1+b, 0)
	}
}

// ExpETRelease lets a job in once EXP-ET would give its first operation a positive priority. The
// shop's mean operation time stands for that of the queue, which is not known yet.
func ExpETRelease(k float64) ReleaseRule {
	return func(s *sim.State, index int) models.Time {
		job := s.Job(index)
		holding := HoldingThrough(job, job.First)
		if holding == 0 {
			return 0
		}
		return LeadBefore(s, job, 1, s.MeanTime().Scale(k*job.Weight/(job.Weight+holding)))
	}
}

// HoldingThrough returns a job's holding cost per time unit once an operation has started.
func HoldingThrough(job sim.JobState, operation int) float64 {
	holding := 0.0
	for _, op := range job.Operations[:min(len(job.Operations), operation-job.First+1)] {
		holding += op.Holding()
	}
	return holding
}
