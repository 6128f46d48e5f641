package runner

import (
	"encoding/binary"
	"math"
	"time"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

var measures = models.Measures()

// outcome is what is kept of one replication. Only the build that stored it reads it back, so
// its layout is free to change.
type outcome []byte

// An outcome is a run of 8-byte words: seconds, operations, whether it is proven optimal, the
// measures, each job's finish, and then machineWords for each machine.
const (
	word          = 8
	secondsWord   = 0
	operationWord = 1
	provenWord    = 2
	measureWords  = 3
)

func outcomeSize(shop *models.Shop) int {
	return word * (measureWords + len(measures) + len(shop.Jobs) + machineWords*len(shop.Machines))
}

func appendOutcome(buffer []byte, shop *models.Shop, floor *sim.Floor, took time.Duration) []byte {
	put := func(x float64) { buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(x)) }
	put(took.Seconds())
	put(float64(floor.Operations()))
	if floor.Proven() {
		put(1)
	} else {
		put(0)
	}
	for _, m := range measures {
		put(floor.Value(m))
	}
	end := floor.State()
	for j := range shop.Jobs {
		put(float64(end.Job(j).Finish))
	}
	return appendMachines(buffer, shop, end)
}

func (o outcome) number(i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(o[word*i:]))
}

func (o outcome) measure(m models.Measure) float64 { return o.number(measureWords + int(m)) }

func (o outcome) finish(job int) models.Time { return models.Time(o.number(finishOffset(job) / word)) }

// finishOffset returns the byte at which a job's finish, in ticks, begins.
func finishOffset(job int) int { return word * (measureWords + len(measures) + job) }

func (o outcome) machine(shop *models.Shop, machine int) machineRun {
	return decodeMachine(o[finishOffset(len(shop.Jobs))+word*machineWords*machine:])
}
