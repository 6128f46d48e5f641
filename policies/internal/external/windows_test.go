//go:build !unix

package external_test

import "time"

func processorTime() time.Duration { return 0 }
