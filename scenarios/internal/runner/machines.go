package runner

import (
	"encoding/binary"
	"math"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/scenarios/results"
	"github.com/shopsim/shopsim/sim"
)

var machineColumns = []string{"machine", "units", "utilization", "downtime", "closed", "mean_wait", "mean_queue", "setup"}

// machineRun is what a machine did in one replication.
type machineRun struct {
	// busy, setup and down are shares of open time, and NaN if there was none. closed is a share of all time.
	busy, setup, down, closed float32
	// started counts operations, waited is the ticks that those spent in the queue, and queue is its mean length.
	started, waited, queue float64
}

// machineWords is the size of a machineRun in an outcome.
const machineWords = 5

func (m machineRun) appendTo(buffer []byte) []byte {
	for _, half := range [...]float32{m.busy, m.setup, m.down, m.closed} {
		buffer = binary.LittleEndian.AppendUint32(buffer, math.Float32bits(half))
	}
	for _, whole := range [...]float64{m.started, m.waited, m.queue} {
		buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(whole))
	}
	return buffer
}

func decodeMachine(o outcome) machineRun {
	half := func(i int) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(o[word/2*i:])) }
	return machineRun{half(0), half(1), half(2), half(3), o.number(2), o.number(3), o.number(4)}
}

// appendMachines adds each machine's run to an outcome, from the state in which that ended.
func appendMachines(buffer []byte, shop *models.Shop, end *sim.State) []byte {
	length, unit, queues := max(1, end.Now()), 0, queuesOfJobs(shop, end)
	for m, machine := range shop.Machines {
		var open, busy, down, unserved float64
		setups := end.SetupsBegun(m)
		for range machine.Units {
			u := end.Unit(unit)
			open += float64(shop.Hours.Unit(unit).OpenTime(length))
			busy, down, setups = busy+float64(u.Busy), down+float64(u.Downtime), setups-float64(u.SetupLeft)
			unit++
		}
		for _, w := range end.Queue(m) {
			unserved += float64(end.Now()-w.Ready()) / float64(queues[w.Job()])
		}
		started, waited := end.Waited(m)
		buffer = machineRun{
			busy: float32(busy / open), setup: float32(min(setups, busy) / open), down: float32(down / open),
			closed:  float32(max(0, 1-open/float64(length)/float64(machine.Units))),
			started: float64(started), waited: waited, queue: (waited + unserved) / float64(length),
		}.appendTo(buffer)
	}
	return buffer
}

// queuesOfJobs counts the queues that each job is in when a dynamic run ends. One that waits for
// the first free of several machines is shared among them, so that it counts once.
func queuesOfJobs(shop *models.Shop, end *sim.State) (queues []int) {
	for m := range shop.Machines {
		for _, w := range end.Queue(m) {
			if queues == nil {
				queues = make([]int, end.Jobs())
			}
			queues[w.Job()]++
		}
	}
	return queues
}

// machineTotals sums a machine's runs.
type machineTotals struct {
	runs, openRuns                                    float64
	busy, setup, down, closed, started, waited, queue float64
}

func (t *machineTotals) add(run machineRun) {
	if !math.IsNaN(float64(run.busy)) {
		t.openRuns++
		t.busy, t.setup, t.down = t.busy+float64(run.busy), t.setup+float64(run.setup), t.down+float64(run.down)
	}
	t.runs, t.closed, t.queue = t.runs+1, t.closed+float64(run.closed), t.queue+run.queue
	t.started, t.waited = t.started+run.started, t.waited+run.waited
}

// cells adds a machine's cells of machines.csv. The mean wait is over the operations of all runs
// together, so a run in which the machine starts nothing has no say in it. A mean of nothing is empty.
func (t *machineTotals) cells(row results.Row, machine models.Machine) results.Row {
	row = row.Text(machine.Name).Number(float64(machine.Units))
	wait := t.waited / t.started / float64(models.TimeUnit)
	means := []float64{t.busy / t.openRuns, t.down / t.openRuns, t.closed / t.runs, wait, t.queue / t.runs, t.setup / t.openRuns}
	for _, mean := range means {
		row = row.Number(millionths(mean))
	}
	return row
}
