package study

import (
	"slices"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/internal/tree"
	"github.com/shopsim/shopsim/scenarios/results"
)

const (
	mostViews  = 100
	mostPanels = 36
)

// readViews reads [[plots]] and [[tables]]. One that shows only what the command line did away
// with is left out.
func (e *expansion) readViews() {
	root, m := tree.NewReader(e.root, "", e.problems), &e.study.Manifest
	plots, tables := root.Tables("plots"), root.Tables("tables")
	if len(plots)+len(tables) > mostViews {
		root.Errorf("plots", "there may be at most %d plots and tables", mostViews)
		return
	}
	for _, r := range plots {
		if plot, shown := e.readPlot(r); shown {
			m.Plots = append(m.Plots, plot)
		}
	}
	for _, r := range tables {
		if table, shown := e.readTable(r); shown {
			m.Tables = append(m.Tables, table)
		}
	}
	for key, value := range root.Resolved() {
		e.resolved[key] = value
	}
}

func (e *expansion) readPlot(r *tree.Reader) (results.Plot, bool) {
	defer r.Close()
	selection, shown := e.readSelection(r)
	plot := results.Plot{Selection: selection, Facet: e.sweptKeys(r, "facet", r.Texts("facet"))}
	if r.Has("x") {
		plot.X = r.Text("x", "")
		shown = len(e.sweptKeys(r, "x", []string{plot.X})) > 0 && shown
	}
	if r.Has("y") {
		plot.Y = e.measures(r, "y", []string{r.Text("y", models.MeanFlowTime.String())})[0]
	}
	panels := 1
	for _, key := range plot.Facet {
		if _, fixed := plot.Where[key]; !fixed {
			panels *= len(e.study.Manifest.Keys[e.study.Manifest.KeyIndex(key)].Levels)
		}
	}
	if slices.Contains(plot.Facet, plot.X) {
		r.Errorf("facet", "%s is already the x axis", plot.X)
	} else if panels > mostPanels {
		r.Errorf("facet", "gives %d panels, beyond the limit of %d", panels, mostPanels)
	}
	return plot, shown
}

func (e *expansion) readTable(r *tree.Reader) (results.Table, bool) {
	defer r.Close()
	table, bestOf, labels := results.Table{}, r.Table("best_of"), e.study.Points[0].Labels()
	for _, name := range bestOf.Keys() {
		if table.BestOf == nil {
			table.BestOf = map[string][]string{}
		}
		if table.BestOf[name] = among(bestOf, name, bestOf.Texts(name), labels); slices.Contains(labels, name) {
			bestOf.Errorf(name, "is already a policy's label")
		}
	}
	selection, shown := e.readSelection(r, bestOf.Keys()...)
	table.Selection, table.Rows = selection, e.sweptKeys(r, "rows", r.Texts("rows"))
	table.Measures = e.measures(r, "measures", r.Texts("measures"))
	table.Statistics = among(r, "statistics", r.Texts("statistics"), results.Statistics())
	if r.Has("baseline") {
		table.Baseline = r.Choice("baseline", "", append(labels, bestOf.Keys()...)...)
	}
	return table, shown
}

func (e *expansion) readSelection(r *tree.Reader, moreLabels ...string) (selection results.Selection, shown bool) {
	selection.Title = r.Text("title", "")
	selection.Policies = among(r, "policies", r.Texts("policies"), append(e.study.Points[0].Labels(), moreLabels...))
	if r.Has("across") {
		selection.Across = new(r.Switch("across", false))
	}
	where, shown := r.Table("where"), true
	table, _ := r.Raw("where").(tree.Table)
	for _, leaf := range e.document.Leaves("", table, func(tree.Table) bool { return false }) {
		level := levelName(leaf.Value)
		if leaf.Key == results.CaseKey && slices.Contains(e.removed, level) {
			shown = false
		} else if len(e.sweptKeys(where, leaf.Key, []string{leaf.Key})) > 0 {
			if selection.Where == nil {
				selection.Where = map[string]string{}
			}
			selection.Where[leaf.Key] = level
			shown = e.hasLevel(where, leaf.Key, level) && shown
		}
	}
	return selection, shown
}

// hasLevel reports whether a key has a level. Its lack is the file's fault unless --set changed the levels.
func (e *expansion) hasLevel(r *tree.Reader, key, level string) bool {
	levels := e.study.Manifest.Keys[e.study.Manifest.KeyIndex(key)].Levels
	if !slices.Contains(levels, level) && !slices.Contains(e.relevelled, key) {
		r.Errorf(key, "%q is not one of its levels%s", level, tree.Suggest(level, levels))
	}
	return slices.Contains(levels, level)
}

func among(r *tree.Reader, key string, words, valid []string) []string {
	for i, word := range words {
		if !slices.Contains(valid, word) {
			r.Errorf(key, "%q is not known%s", word, tree.Suggest(word, valid))
		} else if slices.Contains(words[:i], word) {
			r.Errorf(key, "%q is listed twice", word)
		}
	}
	return words
}

func (e *expansion) sweptKeys(r *tree.Reader, key string, names []string) []string {
	var swept []string
	for _, k := range e.study.Manifest.Keys {
		swept = append(swept, k.Name)
	}
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		if !slices.Contains(swept, name) && !slices.Contains(e.dropped, name) {
			r.Errorf(key, "%q is not a swept key%s", name, tree.Suggest(name, swept))
		}
		return !slices.Contains(swept, name)
	})
}

// measures checks names of measures, and that each applies somewhere in the run.
func (e *expansion) measures(r *tree.Reader, key string, names []string) []string {
	valid := []string{results.PlannedCost, results.ProvenOptimal, results.PlanningSeconds, results.SimulationSeconds}
	for _, p := range e.study.Points[0].Policies {
		if p.Definition != nil {
			valid = append(valid, p.Definition.Facts...)
		}
	}
	for _, measure := range models.Measures() {
		if valid = append(valid, measure.String()); slices.Contains(names, measure.String()) {
			e.checkApplies(r, key, measure)
		}
	}
	return among(r, key, names, valid)
}

func (e *expansion) checkApplies(r *tree.Reader, key string, measure models.Measure) {
	reason := ""
	for _, point := range e.study.Points {
		for _, instance := range point.Instances {
			err := applies(measure, instance.Shop)
			if err == nil {
				return
			}
			reason = explain(err, instance.Shop)
		}
	}
	if reason != "" {
		r.Errorf(key, "%s", reason)
	}
}
