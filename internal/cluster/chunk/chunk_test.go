package chunk_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/rankspan/rankspan/internal/cluster/chunk"
	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// pipe stands for a gRPC stream: it encodes and decodes each piece.
type pipe[M any, P chunk.Message[M]] struct{ pieces [][]byte }

func (p *pipe[M, P]) send(piece P) error {
	encoded, err := proto.Marshal(piece)
	p.pieces = append(p.pieces, encoded)
	return err
}

func (p *pipe[M, P]) receive() (P, error) {
	if len(p.pieces) == 0 {
		return nil, io.EOF
	}
	piece, encoded := P(new(M)), p.pieces[0]
	p.pieces = p.pieces[1:]
	return piece, proto.Unmarshal(encoded, piece)
}

func bounds(random *rand.Rand, n int) *pb.Bounds {
	b := &pb.Bounds{}
	for range n {
		// Varints of every length, so that a cut falls inside each.
		b.Lower, b.Upper = append(b.Lower, int32(random.Uint32())>>random.IntN(32)), append(b.Upper, random.Int32N(300))
	}
	return b
}

func TestPiecesAreSmallAndMergeToTheWhole(t *testing.T) {
	for seed, n := range []int{0, 1, 1000, chunk.Size/8 - 1, chunk.Size / 8, chunk.Size/8 + 1, 150_000} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		whole := &pb.Result{Spec: &pb.Spec{Alpha: new(0.0)}, Table: &pb.Table{}, Intervals: bounds(random, n), Exact: true}
		for k := range n {
			whole.Table.Names = append(whole.Table.Names, strings.Repeat("é", random.IntN(8)))
			whole.Table.Estimates = append(whole.Table.Estimates, random.NormFloat64())
			if k%20_000 == 0 {
				whole.Table.Skipped = append(whole.Table.Skipped, &pb.Skipped{Row: uint32(k), Name: strings.Repeat("x", 64<<10)})
			}
		}
		pieces, err := chunk.Encode(whole)
		if err != nil {
			t.Fatal(err)
		}
		var stream pipe[pb.Result, *pb.Result]
		for _, piece := range pieces {
			if err := stream.send(chunk.Wrap[pb.Result](piece)); err != nil || len(piece) > chunk.Size+64 {
				t.Fatalf("n = %d: a piece of %d bytes: %v", n, len(piece), err)
			}
		}
		if decoded := (&pb.Result{}); chunk.Decode(pieces, decoded) != nil || !proto.Equal(decoded, whole) {
			t.Errorf("n = %d: the stored pieces do not give the whole", n)
		}
		if joined, err := chunk.Join(stream.receive, nil); err != nil || !proto.Equal(joined, whole) {
			t.Errorf("n = %d: %d pieces do not give the whole: %v", n, len(pieces), err)
		}
	}
}

func TestASessionKeepsItsMessagesApart(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var stream pipe[pb.WorkResponse, *pb.WorkResponse]
	var sent []*pb.WorkResponse
	for id, n := range []int{0, 200_000, 3, 100_000, 100_000} {
		lease := &pb.Lease{Id: uint64(id), Known: &pb.Partial{Inner: bounds(random, n)}}
		sent = append(sent, &pb.WorkResponse{Kind: &pb.WorkResponse_Lease{Lease: lease}})
		if err := chunk.Send(stream.send, sent[id]); err != nil {
			t.Fatal(err)
		}
	}
	for _, want := range sent {
		if got, err := chunk.Receive(stream.receive); err != nil || !proto.Equal(got.GetLease(), want.GetLease()) {
			t.Fatalf("lease %d came out as %d: %v", want.GetLease().GetId(), got.GetLease().GetId(), err)
		}
	}
}

func TestBytesPassInPieces(t *testing.T) {
	data := bytes.Repeat([]byte("0123456"), chunk.Size/3)
	var pieces [][]byte
	if _, err := chunk.Writer(func(piece []byte) error { pieces = append(pieces, piece); return nil }).Write(data); err != nil || len(pieces) != 3 {
		t.Fatalf("%d pieces, want 3: %v", len(pieces), err)
	}
	got, err := io.ReadAll(&chunk.Reader{Next: func() (piece []byte, err error) {
		if len(pieces) == 0 {
			return nil, io.EOF
		}
		piece, pieces = pieces[0], pieces[1:]
		return piece, nil
	}})
	if err != nil || !bytes.Equal(got, data) {
		t.Errorf("read %d of %d bytes: %v", len(got), len(data), err)
	}
}
