package ledger

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"math"
	"slices"

	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/job/wire"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Snapshot is a ledger at one moment. Later commands do not change it.
type Snapshot struct {
	header *pb.SnapshotHeader
	Jobs   []*pb.StoredJob
}

// Snapshot is quick: it copies only the folds.
func (l *Ledger) Snapshot() *Snapshot {
	s := &Snapshot{header: &pb.SnapshotHeader{
		Format: wire.FirstFormat, Epoch: l.epoch, LastNumber: l.lastNumber, Jobs: uint64(len(l.jobs)), CommonFormat: l.commonFormat,
	}}
	for _, command := range slices.Sorted(maps.Keys(l.fragments)) {
		s.header.Fragments = append(s.header.Fragments, l.fragments[command]...)
		s.header.Format = max(s.header.Format, l.fragments[command][0].GetFormat())
	}
	for _, j := range l.Jobs() {
		s.Jobs = append(s.Jobs, j.record())
		s.header.Format = max(s.header.Format, Needs(j.StoredJob))
	}
	return s
}

// Ledger turns the snapshot into a ledger, and uses it up.
func (s *Snapshot) Ledger() (*Ledger, error) {
	l := New()
	l.epoch, l.lastNumber, l.commonFormat = s.header.GetEpoch(), s.header.GetLastNumber(), s.header.GetCommonFormat()
	for _, fragment := range s.header.GetFragments() {
		l.fragments[fragment.GetCommand()] = append(l.fragments[fragment.GetCommand()], fragment)
	}
	for _, m := range s.Jobs {
		j, err := newJob(m)
		if err != nil {
			return nil, err
		}
		l.insert(j)
	}
	return l, nil
}

// Write writes the snapshot, with a checksum.
func (s *Snapshot) Write(w io.Writer) error {
	sum := crc32.New(castagnoli)
	summed := io.MultiWriter(w, sum)
	if _, err := protodelim.MarshalTo(summed, s.header); err != nil {
		return err
	}
	for _, m := range s.Jobs {
		if _, err := protodelim.MarshalTo(summed, m); err != nil {
			return err
		}
	}
	_, err := w.Write(sum.Sum(nil))
	return err
}

// ReadSnapshot reads what Write wrote, in this release or an earlier one.
func ReadSnapshot(from io.Reader) (*Snapshot, error) {
	r := &records{Reader: bufio.NewReader(from)}
	s := &Snapshot{header: &pb.SnapshotHeader{}}
	if err := r.next(s.header); err != nil {
		return nil, err
	}
	if err := CheckFormat(s.header.GetFormat()); err != nil {
		return nil, err
	}
	for range s.header.GetJobs() {
		m := &pb.StoredJob{}
		if err := r.next(m); err != nil {
			return nil, err
		}
		s.Jobs = append(s.Jobs, m)
	}
	tail, err := io.ReadAll(io.LimitReader(r, crc32.Size+1))
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(tail, binary.BigEndian.AppendUint32(nil, r.sum)) {
		return nil, errors.New("its checksum is wrong")
	}
	return s, nil
}

// IsSnapshot reports whether a file starts as a snapshot does, in any format.
func IsSnapshot(file io.Reader) bool {
	header := &pb.SnapshotHeader{}
	return (&records{Reader: bufio.NewReader(file)}).next(header) == nil && header.GetFormat() > 0 && header.GetEpoch() > 0
}

// CopySnapshot copies a snapshot of any format, and counts its jobs and bytes.
func CopySnapshot(to io.Writer, from io.Reader) (jobs, size uint64, err error) {
	var start bytes.Buffer
	header := &pb.SnapshotHeader{}
	if err := (&records{Reader: bufio.NewReader(io.TeeReader(from, &start))}).next(header); err != nil {
		return 0, 0, err
	}
	copied, err := io.Copy(to, io.MultiReader(&start, from))
	return header.GetJobs(), uint64(copied), err
}

// records reads length-prefixed messages and sums them. Unlike protodelim it
// allocates as bytes arrive, since a damaged length may be huge.
type records struct {
	*bufio.Reader
	sum uint32
}

func (r *records) next(m proto.Message) error {
	size, err := binary.ReadUvarint(r)
	var content bytes.Buffer
	if err == nil {
		_, err = io.CopyN(&content, r, int64(min(size, math.MaxInt64)))
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("it is cut short")
	} else if err != nil {
		return err
	}
	r.sum = crc32.Update(r.sum, castagnoli, binary.AppendUvarint(nil, size))
	r.sum = crc32.Update(r.sum, castagnoli, content.Bytes())
	if err := proto.Unmarshal(content.Bytes(), m); err != nil {
		return fmt.Errorf("it cannot be decoded: %w", err)
	}
	return nil
}
