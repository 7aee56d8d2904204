package cli

import "runtime"

// heapFloor is about how much garbage may gather between two collections of a small heap.
const heapFloor = 24 << 20

// raiseHeapFloor spaces out collections until release is called. A simulation keeps little
// and discards much, so at Go's own floor of 4 MiB the collector would run hundreds of times
// a second. The ballast is never written, and so takes no memory itself.
func raiseHeapFloor() (release func()) {
	ballast := make([]byte, heapFloor)
	return func() { runtime.KeepAlive(ballast) }
}
