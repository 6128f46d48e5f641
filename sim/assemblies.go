package sim

// assemblies keep a job out of the shop until the jobs that it comes after are done.
type assemblies struct {
	floor *Floor
	// By job: those that wait for it, and how many it still waits for. They are nil if no job waits.
	followers  [][]int32
	unfinished []int32
}

func newAssemblies(f *Floor) *assemblies {
	a, jobs := &assemblies{floor: f}, f.initial.problem.Shop.Jobs
	for j := range jobs {
		for _, before := range jobs[j].After {
			if a.followers == nil {
				a.followers, a.unfinished = make([][]int32, len(jobs)), make([]int32, len(jobs))
			}
			a.followers[before] = append(a.followers[before], int32(j))
		}
	}
	return a
}

func (a *assemblies) begin(p *points) {
	if a.followers == nil {
		return
	}
	clear(a.unfinished)
	for before, followers := range a.followers {
		for i := 0; i < len(followers) && a.floor.state.jobs[before].status != Done; i++ {
			a.unfinished[followers[i]]++
		}
	}
	p.delivered.add(a)
}

// blocks reports whether a job waits for another.
func (a *assemblies) blocks(index int) bool { return a.followers != nil && a.unfinished[index] > 0 }

func (a *assemblies) delivered(job int32) {
	for _, index := range a.followers[job] {
		a.unfinished[index]--
		if a.unfinished[index] == 0 {
			a.floor.releases.plan(index)
			a.floor.rescheduleTimers()
		}
	}
}
