package policies

import (
	"errors"
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/policies/internal/papers/bollapragada"
	"github.com/shopsim/shopsim/sim"
)

// bollapragadaFeatures are those that Bollapragada and Sadeh's methods have been adapted to.
const bollapragadaFeatures = models.Basics | models.Shifts | models.Alternatives | models.Changeovers | models.Waits |
	models.Assemblies | models.WorkInProgress | models.Ranges

func handoverParams(own string) []Param {
	return []Param{
		Choice("idle_time", []string{"none", "expected", "sampled"}, "whether optimal idle time is inserted before release dates are taken from the schedule, and for which durations"),
		Choice("control", []string{"rm", "own", "paper", "wcovert", "wspt", "edd", "srpt", "atc"},
			"what runs the shop; paper follows the schedule if there is no noise or failure, and is otherwise rm; own is "+own),
	}
}

func trainingParam() Param {
	return automatic(Whole("training", 0, 1, 1e6, "how many training futures decide which candidate is best; auto is 50, or fewer beyond 100 operations"))
}

func handover(s Settings) bollapragada.Handover {
	h := bollapragada.Handover{IdleTime: bollapragada.IdleTime(s.Text("idle_time"))}
	switch name := s.Text("control"); name {
	case "own":
	case "paper":
		h.Rule, h.KeepSchedule = entryNamed("rm").standard(), true
	default:
		h.Rule = entryNamed(name).standard()
	}
	if s.find("training") >= 0 {
		h.Training = s.Whole("training")
	}
	return h
}

func bollapragadaPolicies() []Definition {
	heuristics := []string{"pbh1", "pbh2", "pbh3", "pbh4", "best"}
	return []Definition{{
		Type:     "proactive",
		Summary:  "Release dates from backward and forward scheduling (Bollapragada and Sadeh)",
		Supports: bollapragadaFeatures,
		Params: append([]Param{
			Choice("heuristic", heuristics, "how forward scheduling sequences a queue; best tries all four"),
			Whole("iterations", 10, 1, 1e6, "rounds of backward and forward scheduling"),
			Choice("start_times", []string{"logarithmic", "linear"}, "whether the safety allowance grows with 1 + tardiness cost / holding cost, or with its logarithm"),
			Number("k", 1.5, 0, 1e6, "scales the safety allowance, by which jobs start sooner than just in time"),
			Whole("nodes", 2000, 1, 1e9, "how many nodes branch and bound visits for each queue, before local search takes over"),
			trainingParam(),
		}, handoverParams("the heuristic at each choice")...),
		Facts:         []string{"heuristic", "best_iteration", "queue_cost_lower", "queue_cost", "queue_cost_upper", "k"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			chosen := []bollapragada.Heuristic{bollapragada.PBH1, bollapragada.PBH2, bollapragada.PBH3, bollapragada.PBH4}
			if i := slices.Index(heuristics, s.Text("heuristic")); i < len(chosen) {
				chosen = chosen[i : i+1]
			}
			return &bollapragada.Proactive{
				Handover: handover(s), Heuristics: chosen, Iterations: s.Whole("iterations"),
				K: s.Number("k"), Linear: s.Text("start_times") == "linear", Nodes: s.Whole("nodes"),
			}, nil
		},
	}, {
		Type:     "anneal",
		Summary:  "Release dates from simulated annealing (Bollapragada and Sadeh)",
		Supports: bollapragadaFeatures,
		Params: append([]Param{
			Whole("runs", 6, 1, 1e4, "how many times annealing is run; the best result is kept"),
			Number("hot", 700, 1e-6, 1e9, "the first temperature, scaled to the shop's costs"),
			Number("cold", 6.25, 1e-6, 1e9, "the last temperature, scaled in the same way"),
			Number("cooling", 0.85, 0.01, 0.9999, "the factor from one temperature to the next"),
			automatic(Whole("moves", 0, 1, 1e9, "the moves at each temperature; auto is 15 for each operation, or fewer beyond 200 operations or with working hours")),
			automatic(Whole("replan_moves", 0, 1, 1e9, "the moves at each temperature after a breakdown; auto is 2 for each operation left, or fewer as for moves")),
			Whole("replan_work", 2e8, 1, 1e15, "how many operations may be timed for new plans in one replication; after that the sequences stay as they are"),
		}, handoverParams("the schedule, annealed again at each breakdown")...),
		Facts:         []string{"schedules"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) {
			if s.Number("cold") > s.Number("hot") {
				return nil, errors.New("cold is above hot")
			}
			return &bollapragada.Anneal{
				Handover: handover(s), Runs: s.Whole("runs"), Hot: s.Number("hot"), Cold: s.Number("cold"), Cooling: s.Number("cooling"),
				Moves: s.Whole("moves"), ReplanMoves: s.Whole("replan_moves"), ReplanWork: s.Whole("replan_work"),
			}, nil
		},
	}, {
		Type:          "best_of_39",
		Summary:       "Release dates from the best of 39 pairs of rules (Bollapragada and Sadeh)",
		Supports:      bollapragadaFeatures,
		Params:        append([]Param{trainingParam()}, handoverParams("the winning rule")...),
		Facts:         []string{"winner"},
		NeedsDueDates: true, WholeHorizon: true,
		New: func(s Settings) (sim.Policy, error) { return &bollapragada.BestOf39{Handover: handover(s)}, nil },
	}}
}
