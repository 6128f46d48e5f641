package reports_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shopsim/shopsim/scenarios/results"
)

// grid is a stored run of policies a and b whose objective is given by a function. All counts are from 0.
type grid struct {
	levels, instances, replications int
	cost                            func(level, instance, policy, replication int) float64
	change                          func(*results.Manifest)
	facts                           string
}

func (g grid) store(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	m := &results.Manifest{Format: 1, Policies: []results.Policy{{Label: "a"}, {Label: "b"}},
		Keys: []results.Key{{Name: "x", Numeric: true}}}
	for level := range max(1, g.levels) {
		m.Keys[0].Levels = append(m.Keys[0].Levels, fmt.Sprint(level))
		m.Points = append(m.Points, results.Point{Levels: []int{level}, Policies: []int{0, 1},
			Objective: "makespan", Instances: g.instances, Replications: g.replications})
	}
	if g.change != nil {
		g.change(m)
	}
	rows := "x,instance,policy,replication," + m.Points[0].Objective + "\n"
	for level, point := range m.Points {
		for cell := range 2 * point.Instances {
			for replication := range point.Replications {
				rows += fmt.Sprintf("%d,i%d,%c,%d,%v\n", level, cell/2, 'a'+cell%2,
					replication+1, g.cost(level, cell/2, cell%2, replication))
			}
		}
	}
	const header = "x,instance,policy"
	for name, text := range map[string]string{"results.csv": rows, "plans.csv": header + ",fact,value,plan\n" + g.facts,
		"timings.csv": header, "jobs.csv": header, "machines.csv": header} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if err := m.Write(dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

// uneven has b ahead by 9, 2 and -2 on three instances or plans, give or take 0.3 in a replication.
// Across them that is 3 ± 4.3027 x √31 / √3 = 3 ± 13.8, and (2.8016² x 31 / 9 + 1.92) gives 29 to settle it.
func uneven(member, policy, replication int) float64 {
	return 100 + 10*float64(member) - float64(policy)*([]float64{9, 2, -2}[member]+0.3*float64(replication%2*2-1))
}

func byInstance(_, instance, policy, replication int) float64 {
	return uneven(instance, policy, replication)
}

func byPlan(_, _, policy, replication int) float64 {
	return uneven(replication%3, policy, replication/3)
}

func TestForFilesTheVerdictAnswersBothQuestions(t *testing.T) {
	mustContain(t, report(t, grid{instances: 3, replications: 4, cost: byInstance}.store(t)),
		"On these 3 shops, b is best, with makespan 107.00: 3.00 ± 0.55 (2.7%) below a; its lead over every other policy is real.",
		"On shops like them it is 3 ± 14 below a; a cannot be told from it. "+
			"If the gap to a is as it seems, about 29 instances would settle it.",
		"behind on shops like them real there", "3.00 ± 0.55 yes 3 ± 14 no")
}

func TestForGeneratedShopsVerdictsTablesAndPlotsGoAcrossInstances(t *testing.T) {
	dir := grid{instances: 3, replications: 4, cost: byInstance, change: func(m *results.Manifest) {
		m.Points[0].Generated = true
		m.Tables = []results.Table{{Statistics: []string{"difference", "wins", "ties"}},
			{Statistics: []string{"difference", "wins", "t_test"}, Selection: results.Selection{Across: new(false)}}}
	}}.store(t)
	text := report(t, dir)
	mustContain(t, text, "On shops like these 3, b is best", "3 ± 14 (2.7%) below a; a cannot be told from it.",
		"b -3 ± 14 2 0 The measure is makespan. The sample is 3 instances, each averaged over 4 replications.", "b -3.00 ± 0.55 4 <0.001")
	mustContain(t, read(t, filepath.Join(dir, "plots/1-makespan.svg")), "over 3 instances")
	if strings.Contains(text, "policy is real") {
		t.Error("the lead is called real:", text)
	}
}

func TestOnOneShopThePlansAreTheSample(t *testing.T) {
	dir := grid{instances: 1, replications: 12, cost: byPlan, change: func(m *results.Manifest) {
		m.Points[0].Plans, m.Policies[1].Planner = 3, true
		m.Plots = []results.Plot{{Y: "nodes"}}
	}, facts: "0,i0,b,nodes,10,1\n0,i0,b,nodes,20,2\n0,i0,b,nodes,30,3\n"}.store(t)
	mustContain(t, report(t, dir), "On this shop, over 3 plans, b is best", "3 ± 14 (2.7%) below a",
		"about 29 plans would settle it.", "over 3 plans, which share 12 replications")
	mustContain(t, read(t, filepath.Join(dir, "summary.csv")), ",3,85.15", ",-16.83")
	mustContain(t, read(t, filepath.Join(dir, "plots/1-nodes.svg")), "over 3 plans")
}

func TestOnePlanIsNeverCalledARealLead(t *testing.T) {
	dir := grid{instances: 1, replications: 4, cost: byInstance,
		change: func(m *results.Manifest) { m.Policies[0].Planner = true }}.store(t)
	mustContain(t, report(t, dir), "On this shop, b is best", "holds for the plans that were made.", "set plans = 10", "for these plans")
	mustContain(t, read(t, filepath.Join(dir, "summary.csv")), ",4,0,,,,,\n")
}

func TestWhereNothingIsRandomThereIsNoIntervalAndNoTest(t *testing.T) {
	for gap, want := range map[float64]string{2: "2 (20.0%) below a; nothing is random, so that is exact.",
		0: "nothing is random, and the same is reached by b."} {
		dir := grid{instances: 1, replications: 9, cost: func(_, _, policy, _ int) float64 { return 10 - gap*float64(policy) },
			change: func(m *results.Manifest) { m.Certain = map[int][]int{0: {0, 1}} }}.store(t)
		text := report(t, dir)
		mustContain(t, text, want, "Nothing is random in a run")
		mustContain(t, read(t, filepath.Join(dir, "summary.csv")), "0,a,makespan,9,10,,,0,10,10,0,,,0,0,,,,,\n")
		if strings.Contains(text, "Student") || strings.Contains(text, "real difference") || strings.Contains(text, "no run differed") {
			t.Error(text)
		}
	}
}

// An event of chance p is missing from 30 runs one time in twenty if p = 1 - 0.05^(1/30) = 9.5%.
func TestRunsThatNeverDifferAreNotTakenForCertainty(t *testing.T) {
	g := grid{instances: 1, replications: 30, cost: func(_, _, _, _ int) float64 { return 0 }}
	dir := g.store(t)
	mustContain(t, report(t, dir), "For a and b no run differed",
		"sample of 30 may still have a chance of up to 9.5%", "It and b gave the same in all 30 replications.")
	mustContain(t, read(t, filepath.Join(dir, "summary.csv")), "0,b,makespan,30,0,,,0,0,0,0,,,0,0,")
	g.change = func(m *results.Manifest) { m.Points[0].Objective = "tardy_fraction" }
	mustContain(t, report(t, g.store(t)), "a 0.000 (0.000 to 0.095)")
}

// One 30 among 29 zeros has the mean 1 and the standard error 1, and t(0.975, 29) is 2.045.
func TestARareOutcomeGivesARoughIntervalWithinTheRange(t *testing.T) {
	dir := grid{instances: 1, replications: 30, cost: func(_, _, policy, replication int) float64 {
		return float64(30 * (max(0, 1-replication) + policy*replication))
	}}.store(t)
	mustContain(t, report(t, dir), "a 1.0 (0.0 to 3.0)", "For a fewer than 5 outcomes differed")
}

// Averaged over the levels a has 15, 16, 17, 18 and b, whose gaps are -4 and 10 give or take 0.1, has 3 more.
func TestAVerdictAveragesLevelsWithinEachReplicationAndNamesItsExceptions(t *testing.T) {
	dir := grid{levels: 2, instances: 1, replications: 4, cost: func(level, _, policy, replication int) float64 {
		return float64(10+10*level+replication) + float64(policy)*(float64(14*level-4)+0.1*float64(replication%2*2-1))
	}}.store(t)
	mustContain(t, report(t, dir), "a is best, with makespan 16.5, averaged over x set to 0 or 1: 3.00 ± 0.18 (15.4%) below b",
		"At 1 of the 2 points it is beaten, by b.",
		"a 16.5 ± 2.1 16.5 17.9 best", "0 11.5 ± 2.1 7.5 ± 2.1 b 1 21.5 ± 2.1 31.5 ± 2.1 a")
}

// The second level's four instances fold into 10 + 1 and 10 + 2, so the group's sample is 5.5 and 6.5.
func TestPointsWithMoreInstancesWeighTheSame(t *testing.T) {
	dir := grid{levels: 2, instances: 2, replications: 1,
		cost:   func(level, instance, policy, _ int) float64 { return float64(10*level + instance + policy) },
		change: func(m *results.Manifest) { m.Points[1].Instances = 4 }}.store(t)
	mustContain(t, report(t, dir), "On shops like these 2, a is best", "a 6.0 (0.0 to 12.4)")
}

func TestWarningsOfTheScenarioAndOfPlansAreShown(t *testing.T) {
	dir := grid{instances: 3, replications: 2, cost: byInstance, change: func(m *results.Manifest) { m.Warnings = []string{"Too short."} },
		facts: "0,i0,b,warning,the bound stayed 0,1\n0,i2,b,warning,the bound stayed 0,1\n"}.store(t)
	mustContain(t, report(t, dir), "Too short. b warns of 2 of its plans: the bound stayed 0.")
}

func TestRegretIsPairedAgainstTheYardstick(t *testing.T) {
	dir := grid{instances: 3, replications: 4, cost: byInstance,
		change: func(m *results.Manifest) { m.Policies[1].Clairvoyant, m.Policies[1].Floor = true, true }}.store(t)
	mustContain(t, report(t, dir), "On these 3 shops, a has makespan 110. On shops like them it has 110 ± 25.",
		"regret a 3.00 ± 0.55", "Regret is the cost above b")
	mustContain(t, read(t, filepath.Join(dir, "summary.csv")), "losses,regret,regret_low,regret_high,across_n,", ",2.448")
}

// The first plan has replications 1, 3 and 5, so the mean is 2 although the plans' means are 0 and 5.
func TestPlansWithUnequalSharesLeaveTheMeanAsItIs(t *testing.T) {
	dir := grid{instances: 1, replications: 5,
		cost:   func(_, _, policy, replication int) float64 { return float64(replication%2*5 + 100*policy) },
		change: func(m *results.Manifest) { m.Points[0].Plans, m.Policies[1].Planner = 2, true }}.store(t)
	mustContain(t, report(t, dir), "a 2 (0 to 34)")
}
