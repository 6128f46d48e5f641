package protocol

import (
	"encoding/json"

	"github.com/shopsim/shopsim/models"
)

// describeJob serves the shop message, and the event of a new job.
func describeJob(job models.Job) json.RawMessage {
	const bytesForJob, bytesForOperation = 200, 100
	w := make(writer, 0, bytesForJob+bytesForOperation*len(job.Operations))
	w.open("", '{')
	put(&w, "name", job.Name)
	w.time("release", job.Release)
	w.time("due", job.Due)
	w.number("weight", job.Weight)
	w.time("work", job.Work())
	put(&w, "after", append([]int{}, job.After...))
	put(&w, "component", job.Component)
	w.whole("steps_done", job.StepsDone)
	if job.StepNames != nil {
		put(&w, "step_names", job.StepNames)
	}
	if !job.Running {
		job.Worked = models.Never
	}
	w.time("worked", job.Worked)
	w.open("operations", '[')
	for _, op := range job.Operations {
		writeOperation(&w, op)
	}
	w.close("]}")
	return json.RawMessage(w)
}

func writeOperation(w *writer, op models.Operation) {
	w.open("", '{')
	w.open("options", '[')
	for i := range op.Options() {
		option := op.Option(i)
		if op.IsWait() {
			option.Machine = none
		}
		w.open("", '{')
		w.position("machine", option.Machine)
		w.time("time", option.Time)
		if option.Ranged {
			w.time("min", option.Min)
			w.time("max", option.Max)
		}
		w.close("}")
	}
	w.close("]")
	w.number("holding", op.Holding())
	w.number("family", float64(familyOf(op.Family())))
	w.word("at_close", op.AtClose().String())
	w.close("}")
}
