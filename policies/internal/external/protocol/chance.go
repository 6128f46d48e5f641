package protocol

import (
	"math"

	"github.com/shopsim/shopsim/models"
)

// These parts of the shop message say what may disturb a run.

type noise struct {
	Distribution string   `json:"distribution"`
	Level        float64  `json:"level"`
	Base         optional `json:"base"`
	MatchUniform bool     `json:"match_uniform"`
	Minimum      float64  `json:"minimum"`
	Whole        bool     `json:"whole"`
	Correlated   bool     `json:"correlated"`
	MTBF         optional `json:"mtbf"`
	MTTR         optional `json:"mttr"`
}

type failures struct {
	Up               spell  `json:"up"`
	Repair           spell  `json:"repair"`
	Clock            string `json:"clock"`
	RepairWhenClosed bool   `json:"repair_when_closed"`
}

type spell struct {
	Distribution string  `json:"distribution"`
	Mean         float64 `json:"mean"`
	CV           float64 `json:"cv"`
}

type outage struct {
	Machine int      `json:"machine"`
	Unit    optional `json:"unit"`
	Start   float64  `json:"start"`
	End     optional `json:"end"`
	Every   optional `json:"every"`
}

type arrivals struct {
	MeanGap      float64  `json:"mean_gap"`
	Warmup       int      `json:"warmup"`
	Jobs         int      `json:"jobs"`
	Operations   [2]int   `json:"operations"`
	Times        [2]int   `json:"times"`
	Revisits     bool     `json:"revisits"`
	Imbalance    float64  `json:"imbalance"`
	Alternatives [2]int   `json:"alternatives"`
	DueDates     *dueRule `json:"due_dates"`
	Weights      weights  `json:"weights"`
}

type dueRule struct {
	Factor    float64 `json:"factor"`
	RoundDown bool    `json:"round_down"`
}

type weights struct {
	Rule string  `json:"rule"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
}

// unlessZero is null for a length that is not set.
func unlessZero(t models.Time) optional {
	if t == 0 {
		return null
	}
	return instant(t)
}

func describeNoise(n models.Noise) noise {
	return noise{
		n.Distribution.String(), n.Level, unlessZero(n.Base), n.MatchUniform, n.Minimum.Float(), n.Whole, n.Correlated,
		unlessZero(n.MTBF), unlessZero(n.MTTR),
	}
}

func describeFailures(model *models.Failures) *failures {
	if !model.Occur() {
		return nil
	}
	f := &failures{describeSpell(model.Up), describeSpell(model.Repair), "calendar", model.RepairWhenClosed}
	if model.BusyClock {
		f.Clock = "busy"
	}
	return f
}

// describeSpell gives the spread that holds, since some distributions ignore the one that is set.
func describeSpell(s models.Spell) spell {
	switch s.Distribution {
	case models.Exponential:
		s.CV = 1
	case models.Constant:
		s.CV = 0
	case models.Poisson:
		s.CV = math.Sqrt(s.Mean.Float()) / max(1, s.Mean).Float()
	default:
	}
	return spell{s.Distribution.String(), s.Mean.Float(), s.CV}
}

func describeOutage(o models.Outage) outage {
	return outage{o.Machine, position(o.Unit), o.Start.Float(), instant(o.End), unlessZero(o.Every)}
}

func describeArrivals(stream *models.Arrivals) *arrivals {
	if stream == nil {
		return nil
	}
	r, w := stream.Routing, stream.Weights
	a := &arrivals{
		MeanGap: stream.MeanGap.Float(), Warmup: stream.Warmup, Jobs: stream.Measured, Operations: r.Operations, Times: r.Times,
		Revisits: r.Revisits, Imbalance: r.Imbalance, Alternatives: [2]int{max(1, r.Alternatives[0]), max(1, r.Alternatives[1])},
		Weights: weights{"uniform", w.Quantile(0), float64(max(1, w.Max))},
	}
	if w.Tiers {
		a.Weights = weights{"tiers", 1, w.Quantile(0)}
	}
	if stream.Due != nil {
		a.DueDates = &dueRule{stream.Due.Factor, stream.Due.RoundDown}
	}
	return a
}
