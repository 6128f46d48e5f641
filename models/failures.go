package models

import "math"

// Spell is the random length of a unit's up time or repair.
type Spell struct {
	Distribution Distribution
	Mean         Time
	CV           float64 // standard deviation / mean; Exponential and Poisson ignore it
}

// Variate returns the spell as a random duration, cut off at zero.
func (s Spell) Variate() Variate {
	v := Variate{shape: s.Distribution, mean: float64(s.Mean)}
	switch s.Distribution {
	case Exponential:
		v.sd = v.mean
	case Poisson:
		v.sd = math.Sqrt(v.mean * float64(TimeUnit))
	default:
		v.sd = s.CV * v.mean
	}
	return v
}

// Failures says how each unit of a machine breaks down. The zero value never does.
type Failures struct {
	// Up counts from the end of a repair. A mean of zero switches failures off.
	Up, Repair Spell
	// BusyClock lets up time pass only while the unit works.
	BusyClock bool
	// Restart makes an interrupted operation begin again, after an outage too.
	Restart bool
	// RepairWhenClosed lets repairs go on outside working hours. Up time never does.
	RepairWhenClosed bool
}

// Occur reports whether the machine fails at all.
func (f *Failures) Occur() bool { return f.Up.Mean > 0 }

// Downtime returns the long-run fraction of the failure clock's time spent in repair.
func (f *Failures) Downtime() float64 {
	if !f.Occur() {
		return 0
	}
	upTime, repairTime := f.Up.Variate(), f.Repair.Variate()
	up, _ := upTime.Moments()
	repair, _ := repairTime.Moments()
	return float64(repair) / float64(up+repair)
}
