package models

import (
	"math/rand/v2"
	"testing"
	"time"
)

var monday = time.Date(2027, 3, 1, 0, 0, 0, 0, time.UTC)

// randomHours draws shifts on a grid of 20 minutes, and also returns which of those stretches are open.
func randomHours(random *rand.Rand, unit time.Duration) (*Hours, *Calendar, []bool) {
	const slot, perDay, days = 20 * time.Minute, 72, 40
	offset := random.IntN(7 * perDay)
	shop := &Shop{Machines: NumberedMachines(1), Calendar: &Calendar{Start: monday.Add(time.Duration(offset) * slot), Unit: unit}}
	holiday, open := random.IntN(20), make([]bool, (days+3)*perDay)
	var shifts []Shift
	for i := range 1 + random.IntN(4) {
		from, length, date := random.IntN(perDay), 1+min(perDay-1, random.IntN(2*perDay)), random.IntN(20)
		shift := Shift{Machine: AllMachines, Unit: AllUnits, From: time.Duration(from) * slot, To: time.Duration((from+length)%perDay) * slot}
		if i > 0 && random.IntN(2) == 0 {
			shift.Date = monday.AddDate(0, 0, date)
		}
		for day := 0; shift.Date.IsZero() && day < 7; day++ {
			shift.Days[day] = day == 3 || random.IntN(5) > 0
		}
		for day := -1; day < days; day++ {
			for k := from; k < from+length && (shift.Days[(day+8)%7] && day != holiday || !shift.Repeats() && day == date); k++ {
				open[(day+1)*perDay+k] = true
			}
		}
		shifts = append(shifts, shift)
	}
	return NewWorkingHours(shop, shifts, []time.Time{monday.AddDate(0, 0, holiday)}).Unit(0), shop.Calendar, open[perDay+offset : days*perDay]
}

func TestHoursAgreeWithCountingTheStretches(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for n := range 150 {
		hours, calendar, open := randomHours(random, []time.Duration{time.Second, time.Minute, time.Hour, 24 * time.Hour, 168 * time.Hour}[n%5])
		at := func(slots int) Time { return calendar.At(calendar.Start.Add(time.Duration(slots) * 20 * time.Minute)) }
		same := func(what string, slot int, got Time, want int) {
			// Hours whose edges are all on ticks add plainly, so an instant between two ticks may be off by one.
			if off := got - at(want); off != 0 && (!hours.Seconds().IsZero() || off*off > 1) {
				t.Fatalf("hours %d: %s at stretch %d is %v, not %v", n, what, slot, got, at(want))
			}
		}
		count := 0
		for i := 0; i < len(open)/2; i++ {
			opens := i
			for !open[opens] {
				opens++
			}
			closes := opens
			for closes < len(open) && open[closes] {
				closes++
			}
			same("the open time", i, hours.OpenTime(at(i)), count)
			gotOpens, gotCloses := hours.Next(at(i))
			if same("the opening", i, gotOpens, opens); closes < len(open) {
				same("the closing", i, gotCloses, closes)
			} else if gotCloses != Never {
				t.Fatalf("hours %d close at %v", n, gotCloses)
			}
			if i > 0 && hours.ClosesAt(at(i)) != (open[i-1] && !open[i]) {
				t.Fatalf("hours %d: closing at stretch %d is %v", n, i, hours.ClosesAt(at(i)))
			}
			if open[i] {
				same("leaving", i, hours.Leave(hours.OpenTime(at(i))), i)
				same("reaching", i, hours.Reach(hours.OpenTime(at(i+1))), i+1)
				count++
			}
		}
	}
}

func TestAUsualWeeksShareAndLongestShift(t *testing.T) {
	shop := &Shop{Machines: []Machine{{"m", 2}}, Calendar: &Calendar{Start: monday, Unit: time.Hour}}
	night := Shift{Machine: AllMachines, Unit: AllUnits, Days: [7]bool{time.Sunday: true}, From: 20 * time.Hour, To: 10 * time.Hour}
	day := Shift{Unit: 1, Days: [7]bool{time.Tuesday: true}, From: 6 * time.Hour, To: 13 * time.Hour}
	hours := NewWorkingHours(shop, []Shift{night, day}, nil)
	if h := hours.Unit(0); h.Share() != 14.0/168 || h.LongestShift() != 14*TimeUnit || h.OpenTime(-24*TimeUnit) != -4*TimeUnit {
		t.Errorf("the night shift has the share %v and the length %v", h.Share(), h.LongestShift())
	}
	if all, common := hours.Shop(); common || all != hours.Machine(0) || all.Share() != 21.0/168 || hours.Unit(1).LongestShift() != 7*TimeUnit {
		t.Errorf("together they have the share %v", all.Share())
	}
	if h := hours.Unit(1); h.Reach(Horizon-1) != Horizon || h.OpenTime(NoDue) != NoDue {
		t.Error("times beyond the horizon are not kept there")
	}
}

func TestSumsOfWholeSecondsAreTheNearestTickToTheirSum(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, unit := range []time.Duration{time.Minute, time.Hour, 24 * time.Hour, 168 * time.Hour} {
		seconds, calendar, sum, total := SecondsIn(unit), Calendar{monday, unit}, Time(0), 0
		for range 2000 {
			step := random.IntN(20_000) - 5000
			if sum, total = seconds.Add(sum, TimeOf(float64(step)/unit.Seconds())), total+step; sum != calendar.At(monday.Add(time.Duration(total)*time.Second)) {
				t.Fatalf("%d seconds in %v come to %v", total, unit, sum)
			}
		}
	}
	if hour := SecondsIn(time.Hour); !hour.Rounds(666_667) || hour.Rounds(666_666) || hour.Rounds(250_000) || hour.Add(1, 2) != 3 || !SecondsIn(time.Second).IsZero() {
		t.Error("times that are no rounded seconds are not left as they are")
	}
}

func TestLatestIsTheLastStartThatEndsInTime(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 300 {
		hours, _, _ := randomHours(random, 20*time.Minute)
		whole := func(n int) Time { return Time(random.IntN(n)) * TimeUnit }
		table, stop := Timetable{Hours: hours}, whole(200)
		table.Stops.add(Outage{Start: stop, End: stop + whole(60)})
		task := Task{Setup: whole(3), Time: whole(30), AtClose: AtClose(random.IntN(2)), Restart: random.IntN(2) == 0}
		earliest, limit := whole(100), whole(400)
		end := func(ready Time) Time { return table.Finish(table.Start(ready, task), task) }
		got := table.Latest(earliest, limit, task)
		if got < earliest || got > earliest && end(got) > limit || end(got+1) <= limit {
			t.Fatalf("from %v to %v, %+v starts at %v and ends at %v", earliest, limit, task, got, end(got))
		}
	}
}

// Too many families for a table are looked up row by row.
func TestSetupsAreTheSameWithAndWithoutATable(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	var rows []Setup
	for i := range 12 {
		rows = append(rows, Setup{random.IntN(3) - 1, Family(random.IntN(4)), Family(random.IntN(4)), Time(i + 1)})
	}
	few := NewSetups(&Shop{Machines: NumberedMachines(4), Families: NumberedFamilies(3)}, rows)
	many := NewSetups(&Shop{Machines: NumberedMachines(4), Families: NumberedFamilies(3000)}, rows)
	for i := range 4 * 4 * 4 {
		machine, from, to := i/16, Family(i/4%4), Family(i%4)
		if a, b := few.Time(machine, from, to), many.Time(machine, from, to); a != b || many.tables != nil || few.tables == nil {
			t.Errorf("from %d to %d on machine %d takes %v or %v", from, to, machine, a, b)
		}
	}
}

func TestGeneratedAlternativesAreDistinctAndEvenlySpread(t *testing.T) {
	const jobs = 6000
	routing := Routing{Machines: 5, Operations: [2]int{1, 1}, Times: [2]int{1, 9}, Alternatives: [2]int{2, 4}, Families: 3}
	varied, plain, second := rand.NewPCG(1, 1), rand.NewPCG(1, 1), rand.NewPCG(2, 2)
	decks, ops, lists := [2][]int{{0, 1, 2, 3, 4}, {0, 1, 2, 3, 4}}, make([]Operation, 2), make([][]Option, 1)
	counts := map[[2]int]float64{}
	for range jobs {
		routing.DrawVaried(varied, second, decks[0], ops[:1], lists)
		if routing.Draw(plain, decks[1], ops[1:]); ops[0].Chosen() != ops[1].Chosen() {
			t.Fatalf("the route is %v, and without alternatives %v", ops[0].Chosen(), ops[1].Chosen())
		}
		counts[[2]int{0, ops[0].Options()}] += 3.0 / jobs
		counts[[2]int{1, int(ops[0].Family())}] += 3.0 / jobs
		for i := range ops[0].Options() {
			// Each of the other four machines is an alternative half the time.
			if step := (ops[0].Option(i).Machine - ops[0].Machine() + 5) % 5; i > 0 {
				counts[[2]int{2, step}] += 2.0 / jobs
			}
		}
	}
	for kind, share := range counts {
		if len(counts) != 10 || share < 0.93 || share > 1.07 {
			t.Errorf("%v comes %v times as often as it should, among %d kinds", kind, share, len(counts))
		}
	}
}
