package flags

import (
	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/cluster/protocol"
)

// CheckThreads checks a flag that counts threads. 0 stands for its default.
func CheckThreads(flag string, threads int) error {
	if threads < 0 || threads > protocol.MaxThreads {
		return fault.Invalidf("%s must be between 1 and %d; got %d", flag, protocol.MaxThreads, threads)
	}
	return nil
}
