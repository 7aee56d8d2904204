package store

import (
	"fmt"
	"io"
	"net"
	"slices"
	"time"

	"google.golang.org/protobuf/encoding/protodelim"

	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

const maxHelloBytes = 16 << 10

// greet exchanges hellos with the node wanted, or with any, and closes the
// connection if that fails.
func (n *network) greet(conn net.Conn, wanted string) (err error) {
	defer func() {
		if err != nil {
			_ = conn.Close() // the first error says more
		}
	}()
	if err := conn.SetDeadline(time.Now().Add(greetingTimeout)); err != nil {
		return err
	}
	voters := n.config.voters()
	ours := &pb.PeerHello{Format: wire.Format, Node: &pb.Node{Id: n.config.ID, Address: n.config.Address}, Voters: voters}
	if _, err := protodelim.MarshalTo(conn, ours); err != nil {
		return err
	}
	theirs := &pb.PeerHello{}
	if err := (protodelim.UnmarshalOptions{MaxSize: maxHelloBytes}).UnmarshalFrom(unbuffered{conn}, theirs); err != nil {
		return fmt.Errorf("no greeting from a Raft peer: %w", err)
	}
	id := theirs.GetNode().GetId()
	switch {
	case !slices.Equal(theirs.GetVoters(), voters) || !slices.Contains(voters, id):
		return fmt.Errorf("node %q is in a cluster of %q, and this one in a cluster of %q", id, theirs.GetVoters(), voters)
	case id == n.config.ID:
		return fmt.Errorf("the other end also has the id %q", id)
	case wanted != "" && id != wanted:
		return fmt.Errorf("it is node %q, not %q", id, wanted)
	}
	n.mu.Lock()
	n.addresses[id], n.formats[id] = theirs.GetNode().GetAddress(), theirs.GetFormat()
	delete(n.caughtUp, id) // it may have started again
	n.mu.Unlock()
	return conn.SetDeadline(time.Time{})
}

// unbuffered reads no further than it is asked to, since the rest is Raft's.
type unbuffered struct{ io.Reader }

func (r unbuffered) ReadByte() (byte, error) {
	var b [1]byte
	_, err := io.ReadFull(r, b[:])
	return b[0], err
}
