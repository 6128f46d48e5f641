package dispatch

import (
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// ReleaseRule says when a job is let into the shop. Nil lets it in at its release date.
type ReleaseRule func(s *sim.State, job int) models.Time

type released struct {
	Keyed
	rule ReleaseRule
}

func (r released) Release(s *sim.State, job int) models.Time { return r.rule(s, job) }

// WithRelease adds a release rule to a controller.
func WithRelease(controller Keyed, rule ReleaseRule) Keyed {
	if rule == nil {
		return controller
	}
	return released{controller, rule}
}

// ReleaseAt lets each job of a static shop in at its own time.
func ReleaseAt(times []models.Time) ReleaseRule {
	return func(_ *sim.State, job int) models.Time { return times[job] }
}

// AQT is the average-queue-time release rule (reconstruction): a job is let in its own work, and
// b times as much for queueing, before it is due.
func AQT(b float64) ReleaseRule {
	return func(s *sim.State, index int) models.Time {
		job := s.Job(index)
		return job.Due - job.Work.Scale(1+b)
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
		return job.Due - job.Work - s.MeanTime().Scale(k*job.Weight/(job.Weight+holding))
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

// ExpET is the exponential early/tardy rule (Ow and Morton 1989). Its priority falls from the
// tardiness cost to minus the holding cost as slack grows. Without holding cost it is R&M's.
func ExpET(k float64) *Rule {
	return &Rule{
		Fixed: func(s *sim.State, w *sim.Waiting) float64 { return HoldingThrough(s.Job(w.Job()), w.Operation()) },
		Live: func(c Choice, w *sim.Waiting) float64 {
			tardy, holding, share := w.Weight(), w.Key(), Ratio(max(0, slack(c, w)), k*c.MeanTime())
			var priority float64
			switch margin := tardy - min(share, 1)*(tardy+holding); {
			case holding == 0:
				priority = tardy * math.Exp(-share)
			case margin >= 0:
				priority = tardy * math.Exp(-share*(tardy+holding)/holding)
			default:
				priority = margin * margin * margin / (holding * holding)
			}
			return -Ratio(priority, float64(w.Time()))
		},
	}
}
