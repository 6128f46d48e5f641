package scenarios

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/models/shopfile"
	"github.com/shopsim/shopsim/scenarios/internal/spec"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
)

// starterSource names a starter scenario in errors.
const starterSource = "init"

// Starter returns a short, commented scenario for some files, and the notes on reading them. The
// patterns are relative to the working folder, and sets assign keys under shop, as on the command line.
// It makes up no due dates or weights. Files that cannot be read give an [InputError].
func Starter(patterns, sets []string) (text string, notes []string, err error) {
	s := &starter{patterns: patterns}
	for _, set := range sets {
		key, value, _ := strings.Cut(set, "=")
		key, isShops := strings.CutPrefix(strings.TrimSpace(key), "shop.")
		if !isShops || strings.TrimSpace(value) == "" {
			return "", nil, inputErrorf(starterSource, "--set %s: expected a key under shop and a value, "+
				"such as shop.columns.machine=Line", set)
		}
		if _, err := tree.Parse("key = " + value); err != nil {
			value = tomlText(strings.TrimSpace(value)) // a bare word
		}
		s.given = append(s.given, key+" = "+strings.TrimSpace(value))
	}
	if err := s.read(); err != nil {
		return "", nil, err
	}
	text = s.text()
	scenario, err := Parse(starterSource, text, Overrides{})
	if err != nil {
		return "", nil, err
	}
	return text, scenario.Notes(), nil
}

// starter is what some files say about the scenario that they need.
type starter struct {
	patterns []string
	// given are the user's lines of [shop].
	given     []string
	instances []shopfile.Instance
	columns   []string
	// needsStart and needsUnit say that the files cannot be read without those keys.
	needsStart, needsUnit bool
}

// longAgo is a start that is before any date in a table, so that the dates can be read before the start is known.
const longAgo = "1850-01-01T00:00:00"

func (s *starter) isGiven(key string) bool {
	setsKey := func(line string) bool { return strings.HasPrefix(line, key+" =") || strings.HasPrefix(line, key+".") }
	return slices.ContainsFunc(s.given, setsKey)
}

// read tries the files with as few assumptions as it can.
func (s *starter) read() error {
	var problems *tree.Problems
	for _, needs := range [][2]bool{{false, false}, {true, false}, {false, true}, {true, true}} {
		lines := slices.Concat([]string{"[shop]", s.filesLine()}, s.given)
		if s.needsStart = needs[0] && !s.isGiven("start"); s.needsStart {
			lines = append(lines, "start = "+longAgo)
		}
		if s.needsUnit = needs[1] && !s.isGiven("time_unit"); s.needsUnit {
			lines = append(lines, `time_unit = "hour"`)
		}
		document, err := tree.Parse(strings.Join(lines, "\n"))
		if err != nil {
			return inputErrorf(starterSource, "--set: %v", err)
		}
		files := &spec.Files{}
		problems = &tree.Problems{}
		if shop := spec.ReadShop(tree.NewReader(document.Root, "", problems)); problems.Count() == 0 {
			s.instances, s.columns = shop.ReadFiles(files, problems), files.Columns
		}
		if problems.Count() == 0 && (s.instances[0].Unit != 0 || !s.needsStart && !s.isGiven("start") || needs == [2]bool{true, true}) {
			return nil
		}
	}
	return &InputError{starterSource, problems.Messages()}
}

// tomlText quotes a text for a scenario.
func tomlText(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r < ' ' || r >= 0x7f && r < 0xa0:
			fmt.Fprintf(&quoted, `\u%04X`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

func (s *starter) filesLine() string {
	quoted := make([]string, len(s.patterns))
	for i, pattern := range s.patterns {
		quoted[i] = tomlText(pattern)
	}
	return "files = [" + strings.Join(quoted, ", ") + "]"
}

func (s *starter) text() string {
	dated, weighted := true, false
	for _, instance := range s.instances {
		due, weights := hasDueDatesAndWeights(instance.Shop)
		dated, weighted = dated && due, weighted || weights
	}
	objective, rules := `"makespan"   # since not every job has a due date`, []string{"fifo", "spt", "mwkr"}
	if dated {
		objective, rules = `"mean_tardiness"   # a column of weights would allow "weighted_tardiness"`, []string{"fifo", "edd", "atc"}
	}
	if dated && weighted {
		objective = `"weighted_tardiness"`
	}
	lines := slices.Concat([]string{
		"# A first scenario for these files. Their paths count from the folder in which it is saved.",
		"# Correct what is marked, and then try `shopsim check` and `shopsim run` on it.",
		"replications = 50", "objective = " + objective, "",
		"[shop]", s.filesLine(),
	}, s.given, s.calendarLines(), s.columnLines(), s.machineLines(), s.shiftLines(), []string{
		"", "[noise]                # a guess: times vary by about 10%", `distribution = "lognormal"`, "level = 0.1",
		"", "[failures]             # a guess: machines are down 3% of the time", "downtime = 0.03",
	})
	for _, rule := range rules {
		lines = append(lines, "", "[[policies]]", "type = "+tomlText(rule))
	}
	lines = append(lines, "", "[[policies]]           # plans ahead, and takes most of the run's time", `type = "robust"`, "")
	return strings.Join(lines, "\n")
}

// hasDueDatesAndWeights reports whether every job has a due date, but for those that others wait for, and whether any has a weight.
func hasDueDatesAndWeights(shop *models.Shop) (due, weights bool) {
	awaited := make([]bool, len(shop.Jobs))
	for _, job := range shop.Jobs {
		for _, before := range job.After {
			awaited[before] = true
		}
	}
	due = true
	for j, job := range shop.Jobs {
		due, weights = due && (job.Due != models.NoDue || awaited[j]), weights || job.Weight != shopfile.NoWeight
	}
	return due, weights
}

func (s *starter) calendarLines() (lines []string) {
	if s.needsStart {
		start, reason := s.start()
		day := start.Format(time.DateOnly)
		lines = append(lines, fmt.Sprintf("start = %sT00:00:00   # %s; set it to when the schedule begins", day, reason))
	} else if !s.isGiven("start") {
		lines = append(lines, "# start = 2030-01-07T06:00:00   # when the schedule begins; shifts need it")
	}
	names := map[time.Duration]string{
		time.Second: "second", time.Minute: "minute", time.Hour: "hour", 24 * time.Hour: "day", 7 * 24 * time.Hour: "week",
	}
	switch unit := s.instances[0].Unit; {
	case s.isGiven("time_unit"):
	case s.needsUnit:
		lines = append(lines, `time_unit = "hour"   # a guess: check that times without a unit are in hours`)
	case unit != 0:
		lines = append(lines, fmt.Sprintf("time_unit = %q   # from the data", names[unit]))
	default:
		lines = append(lines, `# time_unit = "hour"   # of the times in the files; shifts need it`)
	}
	return lines
}

// start returns the day of the first date in the data or, if that is sooner, the last day on which
// the most urgent job could begin.
func (s *starter) start() (start time.Time, reason string) {
	for _, instance := range s.instances {
		if date := instance.FirstDate; !date.IsZero() && (reason == "" || date.Before(start)) {
			start, reason = date, "the first date in the data"
		}
	}
	hasDate := reason != ""
	for _, instance := range s.instances {
		for j := range instance.Shop.Jobs {
			job := &instance.Shop.Jobs[j]
			if job.Due == models.NoDue || hasDate && job.Release > 0 {
				continue
			}
			// A due date that is a plain number counts from the start, and says nothing about it.
			if date := instance.Shop.Calendar.Date(job.Due - job.Work()); date.Year() > 1900 && (reason == "" || date.Before(start)) {
				start, reason = date, "early enough for the first due date"
			}
		}
	}
	return cmp.Or(start, time.Now()), cmp.Or(reason, "today, since the data has no dates")
}

// columnLines shows each table's columns in one comment.
func (s *starter) columnLines() (lines []string) {
	for _, description := range s.columns {
		title, roles, _ := strings.Cut(description, "\n  ")
		lines = append(lines, "# "+strings.ReplaceAll(title, "\n", " "))
		if roles != "" {
			lines = append(lines, "#   "+strings.ReplaceAll(strings.ReplaceAll(roles, "\n  ", "; "), "\n", " "))
		}
	}
	if lines != nil {
		lines = append(lines, `# columns.due = "Promised"   # names a column that was not recognized`)
	}
	return lines
}

// machineLines lists the first instance's machines, each with enough units for what is running on it.
func (s *starter) machineLines() []string {
	if s.isGiven("machines") {
		return nil
	}
	shop := s.instances[0].Shop
	running := make([]int, len(shop.Machines))
	for _, job := range shop.Jobs {
		if job.Running && !job.Operations[0].IsWait() {
			running[job.Operations[0].Machine()]++
		}
	}
	const mostListed = 20
	lines := []string{"", "[shop.machines]        # how many identical units each has"}
	for m, machine := range shop.Machines {
		switch line := fmt.Sprintf("%s = %d", tomlText(machine.Name), max(machine.Units, running[m])); {
		case running[m] > machine.Units:
			lines = append(lines, line+"   # so many operations are running on it")
		case m >= mostListed:
		case len(s.instances) > 1 || shop.Units() > len(shop.Machines):
			lines = append(lines, "# "+line) // the files decide
		default:
			lines = append(lines, line)
		}
	}
	if more := len(shop.Machines) - mostListed; more > 0 {
		lines = append(lines, "# and "+plural(more, "more machine"))
	}
	return lines
}

func (s *starter) shiftLines() []string {
	if s.instances[0].Shop.Hours != nil {
		return nil
	}
	return []string{
		"", "# [[shifts]]           # without shifts, every machine works round the clock",
		`# days = "mon-fri"`, `# from = "06:00"`, `# to = "22:00"`,
	}
}
