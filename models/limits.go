package models

// The largest shops that are accepted. They keep every sum of times clear of overflow and every
// index within 32 bits.
const (
	// MaxTime bounds any one time value.
	MaxTime Time = 1e10 * TimeUnit
	// MaxWork bounds the total planned time of an instance.
	MaxWork Time = 1e11 * TimeUnit
	// MaxOperations bounds the operations of an instance.
	MaxOperations = 2_000_000
	// MaxUnits bounds the units of all machines of an instance.
	MaxUnits = 20_000
	// MaxOptions bounds the machines that can run one operation, and MaxFamilies the families of an instance.
	MaxOptions, MaxFamilies = 1000, 60_000
	// MaxCost bounds a weight or a holding cost.
	MaxCost = 1e12
)
