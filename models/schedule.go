package models

// Execution is one operation as it ran.
type Execution struct {
	Job       int // a dynamic shop counts its jobs in order of arrival
	Step      int // position in the job
	Operation int // number in a static shop
	Machine   int
	Unit      int // number in the shop
	// Planned and Actual are working times; Lost is work that interruptions undid.
	Planned, Actual, Lost Time
	// Ready is when the operation joined the queue. End is Never if the run ended first.
	Ready, Start, End Time
	// Setup is the planned time of the setup with which it began.
	Setup Time
}

// Downtime is a stretch in which a unit was down, whatever the causes.
type Downtime struct {
	Unit       int
	Start, End Time
}

// Schedule is the record of a run.
type Schedule struct {
	Operations []Execution // in the order in which they started
	// Waits are the steps that needed no machine. Their Machine and Unit are negative.
	Waits []Execution
	// Downtimes may run on through closed time, which the shop's hours give.
	Downtimes []Downtime
	Due       []Time // by job
}

// Booking says where and when a step of a static shop is meant to run.
type Booking struct {
	Job, Step int // positions in the shop's Jobs, and in that job's Operations
	Machine   int // negative for a wait
	Unit      int // within the machine, from 1; 0 for any
	Start     Time
	// Origin names it in errors, such as "schedule.csv, row 7".
	Origin string
}
