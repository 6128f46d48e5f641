package sim

// SpareCoresKey is the key of a context value, of type chan struct{}, that holds an element for each
// core that a run leaves spare. A policy receives one before it works in a further goroutine, and
// sends it back afterwards. The channel's capacity is the run's workers. Without the value there is no limit.
type SpareCoresKey struct{}
