package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// postponeCollection puts off the first garbage collection until the heap has 128 MB, or until resume
// is called. Nearly all that loading allocates is in use until it ends, so earlier ones would free little.
func postponeCollection() (resume func()) {
	const percent = 3200 // Go starts collecting at 4 MB x percent / 100
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	usual := debug.SetGCPercent(percent)
	resume = sync.OnceFunc(func() { debug.SetGCPercent(usual) })
	runtime.AddCleanup(new(*int), func(resume func()) { resume() }, resume)
	return resume
}
