package tuning

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector sets when the whole process's garbage is next collected, for a budget
// of that many bytes. Races keep little but allocate quickly, so at Go's own pace they would
// meet several collections a second, and each holds up the steps that it meets.
func paceCollector(memory int64) {
	read := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(read)
	live := int64(read[0].Value.Uint64())
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(collectorPercent(live, memory-memory/4))
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(heapLimit(live, memory))
	}
	// Nothing refers to the object, so this runs again after the next collection.
	runtime.AddCleanup(new(*int), paceCollector, memory)
}

// heapLimit keeps garbage within the budget too, which counts only what is alive. It aims an
// eighth lower, because the program's code and the database's pages are outside its count, and one
// large matrix can overshoot it. But with no room for garbage the collector would never pause.
func heapLimit(live, memory int64) int64 {
	const least = 64 << 20
	return max(memory-memory/8, live+memory/6, least)
}

// collectorPercent lets the heap grow by room between two collections.
func collectorPercent(live, room int64) int {
	const most = 1000 // so that an idle server stays small
	return int(min(max(100, 100*room/max(live, 1)), most))
}
