package words

import (
	"cmp"
	"regexp"
	"strings"
)

// kind says how a key's levels are written.
type kind uint8

const (
	plain     kind = iota
	share          // 0.05 is 5%
	duration       // in the shop's unit
	instant        // a date, or a duration from the start
	timeOfDay      // 14.5 is 14:30
	choice         // a word of ours, whose underscores are spaces
)

// term is a key in words. In its texts {} stands for the level, and @ for what the key is of,
// such as a machine. Where the level is 1, "(s)" is left out.
type term struct {
	heading, phrase string
	kind            kind
	// instead has the phrases of levels that do not fit the usual one.
	instead map[string]string
}

func onOff(heading, on, off string) term {
	return term{heading, heading + " {}", plain, map[string]string{"true": on, "false": off}}
}

// terms has the keys of a scenario. Positions are left out, and * stands for a name.
var terms = map[string]term{
	"seed":         {heading: "seed", phrase: "seed {}"},
	"replications": {heading: "replications", phrase: "{} replication(s)"},
	"plans":        {heading: "plans", phrase: "{} plan(s)"},
	"objective":    {"objective", "{} as the objective", choice, nil},
	"baseline":     {heading: "baseline", phrase: "{} as the baseline"},

	"shop.files":            {heading: "file", phrase: "the orders of {}"},
	"shop.extra_files":      {heading: "extra orders", phrase: "the extra orders of {}"},
	"shop.machines.*":       {heading: "units of @", phrase: "{} unit(s) of @"},
	"shop.initial_family.*": {heading: "first setup of @", phrase: "@ set up for {} at the start"},
	"shop.take_jobs":        {heading: "orders", phrase: "the first {} order(s)"},
	"shop.chain_jobs":       {"jobs joined", "jobs joined {} at a time", plain, map[string]string{"1": "no jobs joined"}},
	"shop.start":            {"start", "a start on {}", instant, nil},
	"shop.holidays":         {"holiday", "a holiday on {}", instant, nil},
	"shop.time_unit":        {heading: "unit of time", phrase: "the {} as the unit of time"},
	"shop.due_time":         {heading: "time of day due", phrase: "orders due at {} on their day"},

	"shop.jobs.due":                {"due date of @", "@ due at {}", instant, nil},
	"shop.jobs.release":            {"release of @", "@ released at {}", instant, nil},
	"shop.jobs.weight":             {heading: "weight of @", phrase: "a weight of {} for @"},
	"shop.jobs.holding":            {heading: "holding cost of @", phrase: "a holding cost of {} for @"},
	"shop.jobs.after":              {heading: "job before @", phrase: "@ waiting for {}"},
	"shop.jobs.operations.time":    {"time of @", "@ taking {}", duration, nil},
	"shop.jobs.operations.wait":    {"wait in @", "a wait of {} in @", duration, nil},
	"shop.jobs.operations.min":     {"least time of @", "@ taking at least {}", duration, nil},
	"shop.jobs.operations.max":     {"most time of @", "@ taking at most {}", duration, nil},
	"shop.jobs.operations.actual":  {"real time of @", "@ really taking {}", duration, nil},
	"shop.jobs.operations.worked":  {"work done on @", "{} already worked on @", duration, nil},
	"shop.jobs.operations.machine": {heading: "machine of @", phrase: "@ on {}"},

	"shop.generator.type":         {heading: "kind of shop", phrase: "{} shops"},
	"shop.generator.count":        {heading: "shops", phrase: "{} shop(s)"},
	"shop.generator.jobs":         {heading: "jobs", phrase: "{} job(s)"},
	"shop.generator.machines":     {heading: "machines", phrase: "{} machine(s)"},
	"shop.generator.alternatives": {heading: "machines for each operation", phrase: "{} machine(s) for each operation"},
	"shop.generator.families": {"families", "{} families of jobs", plain, map[string]string{
		"0": "no families of jobs", "1": "one family of jobs",
	}},
	"shop.generator.imbalance":    {"imbalance", "machine times out of balance by up to {}", share, nil},
	"shop.generator.revisits":     onOff("revisits", "jobs that may return to a machine", "jobs that never return to a machine"),
	"shop.generator.utilization":  {"load", "machines loaded to {}", share, nil},
	"shop.generator.warmup":       {heading: "warm-up jobs", phrase: "a warm-up of {} job(s)"},
	"shop.generator.bottlenecks":  {heading: "bottlenecks", phrase: "{} bottleneck(s)"},
	"shop.generator.cost_ratio":   {heading: "cost ratio", phrase: "a ratio of {} between lateness and holding costs"},
	"shop.generator.tardy_factor": {heading: "tardiness factor", phrase: "a tardiness factor of {}"},
	"shop.generator.due_range":    {heading: "due-date range", phrase: "a due-date range of {}"},

	"shop.due_dates.rule":         {"due-date rule", "due dates by {}", choice, nil},
	"shop.due_dates.factor":       {heading: "due-date allowance", phrase: "{} times its work allowed for each order"},
	"shop.due_dates.offset":       {"due-date offset", "due dates moved by {}", duration, nil},
	"shop.due_dates.round_down":   onOff("due dates rounded", "due dates rounded down", "due dates not rounded"),
	"shop.due_dates.tardy_factor": {heading: "tardiness factor", phrase: "a tardiness factor of {}"},
	"shop.due_dates.range":        {heading: "due-date range", phrase: "a due-date range of {}"},
	"shop.weights.rule":           {heading: "weights", phrase: "weights by the rule {}"},
	"shop.weights.min":            {heading: "least weight", phrase: "weights of at least {}"},
	"shop.weights.max":            {heading: "greatest weight", phrase: "weights of at most {}"},

	"shifts.from":    {"start of @", "@ starting at {}", timeOfDay, nil},
	"shifts.to":      {"end of @", "@ ending at {}", timeOfDay, nil},
	"shifts.days":    {heading: "days of @", phrase: "@ worked on {}"},
	"shifts.date":    {"date of @", "@ worked on {}", instant, nil},
	"shifts.machine": {heading: "machine of @", phrase: "@ worked on {}"},

	"setups.time":    {"time of @", "@ taking {}", duration, nil},
	"setups.machine": {heading: "machine of @", phrase: "@ on {}"},

	"outages.start":     {"start of @", "@ starting at {}", instant, nil},
	"outages.end":       {"end of @", "@ ending at {}", instant, nil},
	"outages.every":     {"period of @", "@ repeating every {}", duration, nil},
	"outages.machine":   {heading: "machine of @", phrase: "@ on {}"},
	"outages.announced": onOff("@ announced", "@ known in advance", "@ coming without warning"),

	"noise.level":         {"spread of times", "times varying by {}", share, map[string]string{"0": "times as planned"}},
	"noise.distribution":  {heading: "distribution of times", phrase: "{} operation times"},
	"noise.minimum":       {"shortest time", "no time below {}", duration, nil},
	"noise.mtbf":          {"time between stoppages", "stoppages every {} of work", duration, nil},
	"noise.mttr":          {"length of stoppages", "stoppages that last {}", duration, nil},
	"noise.whole":         onOff("whole times", "times rounded to whole units", "times not rounded"),
	"noise.correlated":    onOff("times vary together", "all times varying together", "each time varying by itself"),
	"noise.match_uniform": onOff("variance matched", "the variance of uniform times", "the distribution's own variance"),
	"noise.scale": {"base of the spread", "the spread as a share of {}", duration, map[string]string{
		"operation": "the spread as a share of each operation's time", "mean": "the spread as a share of the mean operation time",
	}},

	"failures.downtime": {"time that @ are down", "@ down {} of the time", share, map[string]string{
		"0": "@ never breaking down",
	}},
	"failures.mtbf":                {"time between breakdowns of @", "@ running {} between breakdowns", duration, nil},
	"failures.mttr":                {"repair time of @", "repairs of @ taking {}", duration, nil},
	"failures.up_distribution":     {heading: "distribution of up times of @", phrase: "{} times between breakdowns of @"},
	"failures.repair_distribution": {heading: "distribution of repairs of @", phrase: "{} repair times of @"},
	"failures.up_cv":               {"spread of up times of @", "times between breakdowns of @ varying by {}", share, nil},
	"failures.repair_cv":           {"spread of repairs of @", "repair times of @ varying by {}", share, nil},
	"failures.repair_when_closed": onOff("repairs of @ when closed",
		"repairs of @ going on in closed time", "repairs of @ only in open time"),
	"failures.clock": {"wear of @", "@ wearing by {} time", plain, map[string]string{
		"calendar": "@ breaking down busy or idle", "busy": "@ breaking down only when busy",
	}},
	"failures.interrupted": {"interrupted work on @", "interrupted work on @ set to {}", plain, map[string]string{
		"resume": "interrupted work on @ resumed", "restart": "interrupted work on @ begun again",
	}},
}

// noiseLevelOf returns the term of noise.level where that is a share of some base, and not of each operation's time.
func noiseLevelOf(base string) term {
	return term{"spread of times as a share of " + base, "times varying by {} of " + base, share, terms["noise.level"].instead}.of("")
}

var (
	namedKey    = regexp.MustCompile(`^(shop\.machines|shop\.initial_family)\.(.+)$`)
	failuresKey = regexp.MustCompile(`^failures\.(?:machines\.(.+)\.)?(\w+)$`)
	policyKey   = regexp.MustCompile(`^policies(?:\.(.+)|\[(\d+)\])\.(\w+)$`)
	entryKey    = regexp.MustCompile(`^(shifts|setups|outages|shop\.jobs|shop\.extra_jobs)\[(\d+)\](?:\.operations\[(\d+)\])?\.(.+)$`)
)

// termOf finds a key's term. of is the name of the job, machine or policy in the entry of a list that the key leads into, if that is known.
func termOf(key, of string) term {
	unquote := func(name string) string { return strings.Trim(name, `"' `) }
	name, subject, setting := key, "", key
	if m := namedKey.FindStringSubmatch(key); m != nil {
		name, subject = m[1]+".*", unquote(m[2])
	} else if m := failuresKey.FindStringSubmatch(key); m != nil {
		name, subject, setting = "failures."+m[2], cmp.Or(unquote(m[1]), "machines"), m[2]
	} else if m := policyKey.FindStringSubmatch(key); m != nil {
		name, subject, setting = "", cmp.Or(unquote(m[1]), of, "policy "+m[2]), m[3]
	} else if m := entryKey.FindStringSubmatch(key); m != nil {
		name, subject, setting = strings.Replace(m[1], "extra_", "", 1), entryName(m[1], m[2], of), m[4]
		if m[3] != "" {
			name, subject = name+".operations", "step "+m[3]+" of "+subject
		}
		name += "." + setting
	}
	t, known := terms[name]
	if !known {
		heading := strings.NewReplacer(".", " ", "_", " ", "[", " ", "]", "").Replace(strings.TrimPrefix(setting, "shop."))
		if subject != "" {
			heading += " of @"
		}
		t = term{heading: heading, phrase: heading + " set to {}"}
	}
	if name == "failures.downtime" && subject != "machines" {
		t.heading = "time that @ is down"
	}
	if name == "setups.time" && of != "" {
		return term{"setup time of @", "setups of {} on @", duration, nil}.of(of)
	}
	return t.of(subject)
}

// entryName names an entry of a list by its job or machine, or else by its position.
func entryName(list, position, of string) string {
	noun := map[string]string{
		"shifts": "shift", "setups": "setup", "outages": "outage", "shop.jobs": "order", "shop.extra_jobs": "extra order",
	}[list]
	switch {
	case of == "":
		return noun + " " + position
	case strings.HasSuffix(list, "jobs"):
		return "order " + of
	}
	return "the " + noun + " of " + of
}

// of fills in what the key is of. The level gets a mark that no name can hold.
func (t term) of(subject string) term {
	fill := strings.NewReplacer("@", subject, "{}", levelMark, "(s)", pluralMark).Replace
	filled := term{fill(t.heading), fill(t.phrase), t.kind, map[string]string{}}
	for level, phrase := range t.instead {
		filled.instead[level] = fill(phrase)
	}
	return filled
}

const levelMark, pluralMark = "\x00", "\x01"
