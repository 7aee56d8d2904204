package ledger

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// fragmentSize keeps entries well under the 512 KiB that Raft is built for.
const fragmentSize = 256 << 10

// Outcome is what an entry did.
type Outcome struct {
	Job     uint64 // the number of the job that was added or found
	Refusal error
}

// Begin returns the entry that starts an epoch, whose number is the entry's log
// index. From then on the ledger refuses entries of earlier epochs, so a leader
// that has applied its own Begin knows every change that will ever be made.
func Begin() ([]byte, error) { return proto.Marshal(&pb.Entry{Format: wire.FirstFormat}) }

// Entries cuts a command into entries, to be applied in order. Its number must be
// unique in the epoch.
func Entries(epoch, number uint64, command *pb.Command) ([][]byte, error) {
	data, err := proto.Marshal(command)
	if err != nil {
		return nil, err
	}
	format := max(wire.Needs(command), Needs(command.GetAdd().GetJob()))
	var entries [][]byte
	for more := true; more; {
		size := min(len(data), fragmentSize)
		more = size < len(data)
		entry, err := proto.Marshal(&pb.Entry{
			Format: format, Epoch: epoch, Command: number, Fragment: uint32(len(entries)), Data: data[:size], More: more,
		})
		if err != nil {
			return nil, err
		}
		entries, data = append(entries, entry), data[size:]
	}
	return entries, nil
}

// Apply applies the entry at a log index. An error means that this release cannot
// read it, and must not go on without it.
func (l *Ledger) Apply(index uint64, data []byte) (Outcome, error) {
	entry := &pb.Entry{}
	if err := proto.Unmarshal(data, entry); err != nil {
		return Outcome{}, err
	}
	if err := CheckFormat(entry.GetFormat()); err != nil {
		return Outcome{}, err
	}
	switch {
	case entry.GetEpoch() == 0:
		l.epoch = index
		clear(l.fragments)
		return Outcome{}, nil
	case entry.GetEpoch() != l.epoch, int(entry.GetFragment()) != len(l.fragments[entry.GetCommand()]):
		// A fragment goes missing if the leader is out of office for a moment.
		return Outcome{Refusal: ErrStale}, nil
	}
	fragments := append(l.fragments[entry.GetCommand()], entry)
	if entry.GetMore() {
		l.fragments[entry.GetCommand()] = fragments
		return Outcome{}, nil
	}
	delete(l.fragments, entry.GetCommand())

	whole := make([]byte, 0, (len(fragments)-1)*fragmentSize+len(entry.GetData()))
	for _, fragment := range fragments {
		whole = append(whole, fragment.GetData()...)
	}
	command := &pb.Command{}
	if err := proto.Unmarshal(whole, command); err != nil {
		return Outcome{}, err
	}
	return l.run(command)
}

func (l *Ledger) run(command *pb.Command) (outcome Outcome, err error) {
	switch kind := command.GetKind().(type) {
	case *pb.Command_Add:
		outcome.Job, outcome.Refusal = l.add(kind.Add)
	case *pb.Command_Advance:
		outcome.Refusal = l.advance(kind.Advance)
	case *pb.Command_End:
		outcome.Refusal = l.end(kind.End)
	case *pb.Command_Delete:
		outcome.Refusal = l.delete(kind.Delete)
	default:
		err = errors.New("it holds a command that this release does not know")
	}
	return outcome, err
}

// CheckFormat returns an error unless this release reads the format.
func CheckFormat(format uint32) error {
	switch {
	case format == 0:
		return errors.New("it has no format version")
	case format > wire.Format:
		return fmt.Errorf("it has format %d, from a newer release; this one reads up to format %d", format, wire.Format)
	}
	return nil
}
