// Package protocol holds the rules that both ends of the gRPC API follow.
package protocol

import (
	"crypto/rand"
	"encoding/hex"
	"regexp"
	"strings"

	"github.com/rankspan/rankspan/internal/base/fault"
	"github.com/rankspan/rankspan/internal/base/text"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// Version must be the same in a worker and its leader. Raise it only if a worker
// could answer a plan that both releases read differently, as with a kernel that rounds
// differently. A new method or field needs only a new format: see wire.Format.
const Version = 1

// Limits on what one party can make another hold.
const (
	MaxJobBytes = 256 << 20 // a request, as encoded
	MaxThreads  = 4096      // far above any machine, and keeps a typing slip from exhausting memory
	maxText     = 1000
)

var idPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$`)

// CheckID checks the id of a job or a node.
func CheckID(of, id string) error {
	if !idPattern.MatchString(id) {
		return fault.Invalidf("%s id %q must be 1 to 64 letters, digits, dots, hyphens or underscores, and start with a letter or digit", of, Clip(id))
	}
	return nil
}

// NewJobID returns a random id.
func NewJobID() string {
	id := make([]byte, 6)
	rand.Read(id)
	return hex.EncodeToString(id)
}

// Clip makes text from elsewhere fit to store, to send and to show.
func Clip(s string) string {
	if len(s) > maxText {
		s = s[:maxText] + "..."
	}
	return text.Terminal(s)
}

// StateName is a job's state as users read it.
func StateName(state pb.JobState) string {
	return strings.ToLower(strings.TrimPrefix(state.String(), "JOB_STATE_"))
}
