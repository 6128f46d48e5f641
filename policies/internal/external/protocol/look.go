package protocol

import (
	"encoding/json"

	"github.com/shopsim/shopsim/models"
	"github.com/shopsim/shopsim/sim"
)

// lookRequest names the parts of the state that a program wants to see before it answers.
type lookRequest struct {
	Jobs     []int    `json:"jobs"`
	Machines []int    `json:"machines"`
	Before   *float64 `json:"before"`
}

type stateMessage struct {
	Type     string         `json:"type"`
	Jobs     []jobState     `json:"jobs"`
	Machines []machineState `json:"machines"`
}

// jobState is a [sim.JobState], without what the job's description says.
type jobState struct {
	Job       int      `json:"job"`
	Status    string   `json:"status"`
	Operation optional `json:"operation"`
	Machine   optional `json:"machine"`
	Unit      optional `json:"unit"`
	Ready     optional `json:"ready"`
	WaitEnd   optional `json:"wait_end"`
	Start     optional `json:"start"`
	Finish    optional `json:"finish"`
}

type machineState struct {
	Machine     int             `json:"machine"`
	OpenNow     float64         `json:"open_now"`
	Queue       json.RawMessage `json:"queue"`
	QueueWork   float64         `json:"queue_work"`
	Approaching json.RawMessage `json:"approaching"`
	Started     int             `json:"started"`
	Waited      float64         `json:"waited"`
	SetupTime   float64         `json:"setup_time"`
	Units       []unitState     `json:"units"`
}

// unitState is a [sim.UnitState].
type unitState struct {
	Job       optional `json:"job"`
	Down      bool     `json:"down"`
	Closed    bool     `json:"closed"`
	Since     float64  `json:"since"`
	Worked    float64  `json:"worked"`
	Busy      float64  `json:"busy"`
	Downtime  float64  `json:"downtime"`
	Family    optional `json:"family"`
	SetupLeft float64  `json:"setup_left"`
	FreeAt    optional `json:"free_at"`
}

func (c *Controller) look(s *sim.State, a answer) stateMessage {
	var request lookRequest
	if json.Unmarshal(a.fields["look"], &request) != nil {
		giveUpOn(c.conversation.refuse(a, `"look" takes an object with the lists "jobs" and "machines", and the time "before"`))
	}
	require := func(what string, number, known int) {
		if number < 0 || number >= known {
			giveUpOn(c.conversation.refuse(a, "no %s has the number %d", what, number))
		}
	}
	return stateMessage{
		Type: "state",
		Jobs: listOf(request.Jobs, func(number int) jobState {
			require("known job", number, c.jobs.known)
			return c.lookAtJob(s, number)
		}),
		Machines: listOf(request.Machines, func(number int) machineState {
			require("machine", number, len(s.Problem().Shop.Machines))
			return c.lookAtMachine(s, number, request.Before)
		}),
	}
}

func (c *Controller) lookAtJob(s *sim.State, number int) jobState {
	seen := jobState{number, statuses[sim.Done], null, null, null, null, null, null, null}
	index, kept := c.jobs.index(number)
	if !kept {
		return seen
	}
	j := s.Job(index)
	if seen.Status = statuses[j.Status]; j.Status != sim.Done {
		seen.Operation = position(j.Step)
	}
	if j.Step > 0 || j.Status == sim.Started || j.Status == sim.Delayed {
		seen.Start = instant(j.Start)
	}
	switch j.Status {
	case sim.Done:
		seen.Finish = instant(j.Finish)
	case sim.Unreleased:
		seen.Ready = instant(max(j.Ready, j.Release))
	case sim.Started:
		machine := s.MachineOf(j.Unit)
		seen.Machine, seen.Unit = position(machine), position(j.Unit-c.firstUnits[machine])
	case sim.Delayed:
		seen.Ready, seen.WaitEnd = instant(j.Ready), instant(s.WaitEnd(index))
	case sim.Queued:
	}
	return seen
}

func (c *Controller) lookAtMachine(s *sim.State, number int, before *float64) machineState {
	first := c.firstUnits[number]
	describe := func(queue []sim.Waiting) json.RawMessage {
		var w writer
		c.writeQueue(&w, "", s, first, queue, byRank(nil, queue))
		return json.RawMessage(w)
	}
	started, waited := s.Waited(number)
	seen := machineState{
		Machine: number, OpenNow: s.OpenNow(number).Float(), Queue: describe(s.Queue(number)), QueueWork: s.QueueWork(number).Float(),
		Started: started, Waited: waited / float64(models.TimeUnit), SetupTime: s.SetupsBegun(number) / float64(models.TimeUnit),
	}
	if before != nil {
		seen.Approaching = describe(s.Approaching(nil, number, models.TimeOf(*before), nil))
	}
	for unit := first; unit < c.firstUnits[number+1]; unit++ {
		u, job := s.Unit(unit), null
		if u.Job >= 0 {
			job = position(c.jobs.number(u.Job))
		}
		seen.Units = append(seen.Units, unitState{
			job, u.Down, u.Closed, u.Since.Float(), u.Worked.Float(), u.Busy.Float(), u.Downtime.Float(), familyOf(u.Family), u.SetupLeft.Float(), instant(s.FreeAt(unit)),
		})
	}
	return seen
}
