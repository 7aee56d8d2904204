package flags

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	smallHeap = 8 << 20
	// The collector's settings, as in GOGC, for a live heap below and above smallHeap.
	smallHeapPercent, largeHeapPercent = 600, 100
)

// tuneCollector spaces out collections while the live heap is small, unless GOGC is set. A
// simulation keeps little and discards much, so the collector would run hundreds of times a second.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		retune(0)
	}
}

// retune sets the percentage for a live heap, and again after the next collection.
func retune(live uint64) {
	if live < smallHeap {
		debug.SetGCPercent(smallHeapPercent)
	} else {
		debug.SetGCPercent(largeHeapPercent)
	}
	// Anything smaller could share its allocation with a value that lives on.
	runtime.AddCleanup(new([32]byte), func(sample []metrics.Sample) {
		metrics.Read(sample)
		retune(sample[0].Value.Uint64())
	}, []metrics.Sample{{Name: "/gc/heap/live:bytes"}})
}
