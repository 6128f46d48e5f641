package spec

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"

	"github.com/shopsim/shopsim/models"
)

// digester writes values so that no two lists of them give the same bytes.
type digester []byte

func (d *digester) numbers(numbers ...int64) {
	written := []byte(*d)
	for _, n := range numbers {
		written = binary.AppendVarint(written, n)
	}
	*d = written
}

func (d *digester) text(text string) {
	d.numbers(int64(len(text)))
	*d = append(*d, text...)
}

func bits(x float64) int64 { return int64(math.Float64bits(x)) }

func flag(set bool) int64 {
	if set {
		return 1
	}
	return 0
}

func digest(instance *Instance) [sha256.Size]byte {
	const chunk = 16 << 10
	shop, d, sum := instance.Shop, &digester{}, sha256.New()
	d.text(fmt.Sprintln(instance.Seed, instance.actual, len(shop.Machines), len(shop.Jobs), shop.InitialFamilies, len(shop.Setups.Rows())))
	for _, m := range shop.Machines {
		d.text(m.Name)
		d.numbers(int64(m.Units))
	}
	for j := range shop.Jobs {
		d.job(&shop.Jobs[j])
		if len(*d) >= chunk {
			sum.Write(*d)
			*d = (*d)[:0]
		}
	}
	for _, row := range shop.Setups.Rows() {
		d.numbers(int64(row.Machine), int64(row.From), int64(row.To), int64(row.Time))
	}
	if shifts, holidays := shop.Hours.Shifts(); shifts != nil {
		d.text(fmt.Sprintln(shifts, holidays, *shop.Calendar))
	}
	if a := shop.Arrivals; a != nil {
		d.text(fmt.Sprintln(a.Routing, a.MeanGap, a.Warmup, a.Measured, a.Due, a.Weights))
	}
	sum.Write(*d)
	return [sha256.Size]byte(sum.Sum(nil))
}

func (d *digester) job(job *models.Job) {
	d.text(job.Name)
	d.numbers(int64(job.Release), int64(job.Due), bits(job.Weight), flag(job.Component), int64(job.StepsDone), flag(job.Running), int64(job.Worked),
		int64(len(job.After)), int64(len(job.Operations)))
	for _, before := range job.After {
		d.numbers(int64(before))
	}
	for _, op := range job.Operations {
		d.numbers(bits(op.Holding()), flag(op.IsWait()), int64(op.Family()), int64(op.AtClose()), int64(op.Options()))
		for i := range op.Options() {
			o := op.Option(i)
			d.numbers(int64(o.Machine), int64(o.Time), int64(o.Min), int64(o.Max), flag(o.Ranged))
		}
	}
}
