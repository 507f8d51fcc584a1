// Package tuning sets Go's runtime to suit a server. Each setting gives way to
// Go's own variable in the environment. The package serves the program alone.
package tuning

import (
	"os"
	"runtime"
)

// spareThreads is as many as one user has slots for long work.
const spareThreads = 2

// Apply tunes the whole process, for a budget of that many bytes.
func Apply(memory int64) {
	paceCollector(memory)
	addSpareThreads()
}

// addSpareThreads lets one user's long work run on threads beyond the cores. When
// all of Go's threads are busy, a step waits 10 ms or more each time it wakes, for
// the network, the writer and the disk. The system's scheduler lets a thread that
// has slept go first.
//
// It does nothing under a container's CPU quota, where more threads would only use
// the quota up sooner.
func addSpareThreads() {
	if cores := runtime.NumCPU(); os.Getenv("GOMAXPROCS") == "" && runtime.GOMAXPROCS(0) == cores {
		runtime.GOMAXPROCS(cores + spareThreads)
	}
}
