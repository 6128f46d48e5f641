package spec

import (
	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

type noise struct {
	models.Noise
	onMeanTime bool // the base is the instance's mean operation time
}

func readNoise(r *tree.Reader) noise {
	defer r.Close()
	var n noise
	n.Distribution = choose(r, "distribution", models.Uniform,
		models.Uniform, models.Laplace, models.Normal, models.Lognormal, models.Exponential, models.Bimodal)
	if _, isNumber := tree.AsNumber(r.Raw("scale")); isNumber {
		n.Base = readTime(r, "scale", 0, tick)
	} else {
		n.onMeanTime = r.Choice("scale", "operation", "operation", "mean") == "mean"
	}
	n.Minimum = readTime(r, "minimum", 0, 0)
	n.Whole, n.Correlated = r.Switch("whole", false), r.Switch("correlated", false)
	n.MatchUniform = r.Switch("match_uniform", false)
	switch hasMTBF, hasMTTR := r.Has("mtbf"), r.Has("mttr"); {
	case hasMTBF || hasMTTR:
		r.Require("mtbf", "mttr")
		n.MTBF, n.MTTR = readTime(r, "mtbf", 1, tick), readTime(r, "mttr", 0, 0)
		if r.Has("level") {
			r.Errorf("level", "give either a level, or mtbf and mttr")
		}
	case !r.Has("level") && len(r.Keys()) > 0:
		r.Errorf("level", "is required; 0 means no noise")
	default:
		n.Level = r.Number("level", 0, 0, 1000)
	}
	return n
}

// failureModel is [failures], or its override for one machine.
type failureModel struct {
	models.Failures
	key      string
	downtime float64 // if positive, it gives the mean up time
	hasMTTR  bool
	hasRate  bool
}

type failures struct {
	all      failureModel
	machines map[string]failureModel
}

// of returns the model of a machine.
func (f failures) of(machine string) failureModel {
	if model, overridden := f.machines[machine]; overridden {
		return model
	}
	return f.all
}

func readFailures(r *tree.Reader, clock Clock) failures {
	defer r.Close()
	var defaults failureModel
	defaults.Up = models.Spell{Distribution: models.Exponential, CV: 0.25}
	defaults.Repair = models.Spell{Distribution: models.Normal, CV: 0.25}
	f := failures{all: readFailureModel(r, clock, defaults), machines: map[string]failureModel{}}
	overrides := r.Table("machines")
	for _, name := range overrides.Keys() {
		override := overrides.Table(name)
		f.machines[name] = readFailureModel(override, clock, f.all)
		override.Close()
		requireRate(override, f.machines[name])
	}
	if len(f.machines) == 0 {
		requireRate(r, f.all)
	}
	return f
}

// requireRate refuses settings that would be without effect. Only interrupted also bears on outages.
func requireRate(r *tree.Reader, f failureModel) {
	if keys := r.Keys(); !f.hasRate && len(keys) > 0 && (len(keys) > 1 || keys[0] != "interrupted") {
		r.Errorf("", "give mtbf or downtime, to say how often machines fail")
	}
}

func readFailureModel(r *tree.Reader, clock Clock, f failureModel) failureModel {
	f.key = r.Name("")
	switch hasMTBF, hasDowntime := r.Has("mtbf"), r.Has("downtime"); {
	case hasMTBF && hasDowntime:
		r.Errorf("mtbf", "give either mtbf or downtime, not both")
	case hasMTBF:
		f.Up.Mean, f.downtime, f.hasRate = clock.duration(r, "mtbf", 1, tick), 0, true
	case hasDowntime:
		f.Up.Mean, f.downtime, f.hasRate = 0, r.Number("downtime", 0, 0, 1), true
		if f.downtime == 1 {
			r.Errorf("downtime", "must be below 1: a machine that is never up cannot finish")
		}
	}
	if r.Has("mttr") {
		f.Repair.Mean, f.hasMTTR = clock.duration(r, "mttr", 1, 0), true
	}
	shapes := []models.Distribution{models.Exponential, models.Normal, models.Lognormal, models.Uniform, models.Constant}
	f.Up.Distribution = choose(r, "up_distribution", f.Up.Distribution, shapes...)
	f.Repair.Distribution = choose(r, "repair_distribution", f.Repair.Distribution, append(shapes, models.Poisson)...)
	f.Up.CV = r.Number("up_cv", f.Up.CV, 0, 10)
	if f.Repair.Distribution != models.Poisson {
		f.Repair.CV = r.Number("repair_cv", f.Repair.CV, 0, 10)
	} else if r.Has("repair_cv") {
		r.Errorf("repair_cv", "cannot be set for poisson repairs, whose variance equals their mean; "+
			"remove it, or choose another repair_distribution")
	}
	f.BusyClock = either(r, "clock", "calendar", "busy", f.BusyClock)
	f.RepairWhenClosed = r.Switch("repair_when_closed", f.RepairWhenClosed)
	f.Restart = either(r, "interrupted", "resume", "restart", f.Restart)
	return f
}

// either reads one of two words, and reports whether it is the second.
func either(r *tree.Reader, key, first, second string, isSecond bool) bool {
	fallback := first
	if isSecond {
		fallback = second
	}
	return r.Choice(key, fallback, first, second) == second
}

// on fills in what depends on the instance.
func (f failureModel) on(instance *Instance, problems *tree.Problems) models.Failures {
	if !f.hasMTTR {
		f.Repair.Mean = instance.meanTime
	}
	if f.downtime > 0 {
		if f.Up.Mean = f.Repair.Mean.Scale((1 - f.downtime) / f.downtime); f.Up.Mean == 0 {
			problems.Addf(f.key+".mttr", "%v is too short to give a downtime of %v", f.Repair.Mean, f.downtime)
		}
	}
	if !f.Occur() {
		return models.Failures{Restart: f.Restart}
	}
	return f.Failures
}
