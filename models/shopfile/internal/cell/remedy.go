package cell

// Remedy is an error with the lines of a scenario that would settle it.
type Remedy struct {
	error
	// Lines are assignments with their whole key, such as shop.decimal = ".".
	Lines []string
}

// WithRemedy adds lines to an error.
func WithRemedy(err error, lines ...string) error { return &Remedy{err, lines} }

func (r *Remedy) Unwrap() error { return r.error }
