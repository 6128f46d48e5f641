package scenarios

import (
	"context"
	"io"

	"github.com/shopsim/shopsim/policies"
	"github.com/shopsim/shopsim/sim"
)

// EnvOptions say what a learner decides beside the order of queues.
type EnvOptions struct {
	// Asks and Routing are as the parameters of the policy "external", and may be empty.
	Asks    []string
	Routing string
	// Note, if set, is told how the episodes differ from the runs that judge a policy, or fail to.
	Note func(string)
}

// ServeEnv writes training episodes as messages, and reads a learner's answers until they end. It
// runs none of the scenario's policies.
func (s *Scenario) ServeEnv(ctx context.Context, answers io.Reader, messages io.Writer, options EnvOptions) error {
	environment := policies.Environment{Asks: options.Asks, Routing: options.Routing, Episode: s.episode}
	if err := environment.Check(); err != nil {
		return inputErrorf(s.source, "--%v", err)
	}
	for _, note := range s.trainingNotes() {
		if options.Note != nil {
			options.Note(note)
		}
	}
	return environment.Serve(ctx, answers, messages)
}

// episode draws a point of the sweep, an instance and a future. Their streams are apart from all that a run uses.
func (s *Scenario) episode(seed, number int) (*sim.Problem, sim.Future, error) {
	draws := sim.NewSeed(s.study.Points[0].Seed).For("training").At(seed).At(number)
	point := &s.study.Points[draws.For("point").Rand().IntN(len(s.study.Points))]
	instance, err := point.Shop.ForTraining(point.Instances, draws.For("instance"))
	if err != nil {
		return nil, sim.Future{}, err
	}
	// What is hidden from policies belongs to the futures that judge them.
	problem, _ := point.Problem(instance)
	return problem, sim.Sample(draws.For("future")), nil
}

func (s *Scenario) trainingNotes() (notes []string) {
	for _, point := range s.study.Points {
		problem, hidden := point.Problem(point.Instances[0])
		switch {
		case point.Shop.IsGenerated():
		case problem.IsRandom():
			notes = appendNew(notes, "episodes have futures of their own, but the same instances as a run; "+
				"to judge on unseen shops, train with other files or a generator")
		default:
			notes = appendNew(notes, "episodes have the same instances as a run, and nothing is drawn at random, "+
				"so a policy would be judged on what it was trained on")
		}
		if hidden.Actual != nil || hidden.Unannounced != nil {
			notes = appendNew(notes, "episodes leave out actual times and unannounced outages, which a policy must not learn")
		}
	}
	return notes
}
