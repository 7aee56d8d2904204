package flags

import (
	"runtime"
	"runtime/metrics"
	"testing"

	"github.com/rankspan/rankspan/internal/testing/netkit"
)

func TestALargeHeapIsCollectedAsUsual(t *testing.T) {
	percent := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	large := make([]byte, 2*smallHeap)
	retune(0)
	netkit.Eventually(t, "the usual setting", func() bool {
		runtime.GC()
		return percent() == largeHeapPercent
	})
	runtime.KeepAlive(large)
}
