package runner

import "fmt"

// count books runs that are done, of which some are copies.
func (r *Runner) count(runs, copied int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.done, r.copied = r.done+runs, r.copied+copied
	r.progress(r.done, r.todo)
	r.tell()
}

// counted books the making of a plan.
func (r *Runner) counted(plan func() (*prepared, error)) (*prepared, error) {
	book := func(begun, done int) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.planning, r.plansDone = r.planning+begun-done, r.plansDone+done
		r.tell()
	}
	book(1, 0)
	defer book(0, 1)
	return plan()
}

// tell reports plans and runs as one piece of work, since they take turns. Plans take up half of it.
func (r *Runner) tell() {
	const whole = 1000
	stage, runs := "simulating", fmt.Sprintf("%d of %d runs", r.done, r.todo)
	if r.planning > 0 {
		stage = "planning"
	}
	if r.plansTodo == 0 {
		r.session.Tell(stage+": "+runs, r.done, r.todo)
		return
	}
	done := whole/2*r.plansDone/r.plansTodo + whole/2*r.done/r.todo
	r.session.Tell(fmt.Sprintf("%s: %d of %d plans, %s", stage, r.plansDone, r.plansTodo, runs), done, whole)
}
