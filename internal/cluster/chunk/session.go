package chunk

import (
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// maxMarked bounds one message of a session. Two million units' bounds take 24 MiB.
const maxMarked = 256 << 20

// Marked is a message of a stream that carries many, so that a piece says whether
// more of it follows.
type Marked[M any] interface {
	Message[M]
	GetMore() bool
}

// Send sends m in pieces, all but the last with the field `more` set.
func Send[M any, P Marked[M]](send func(P) error, m P) error {
	if proto.Size(m) <= Size {
		return send(m)
	}
	pieces, err := Encode(m)
	if err != nil {
		return err
	}
	for k := range pieces {
		piece := Wrap[M, P](pieces[k])
		if k < len(pieces)-1 {
			setMore(piece.ProtoReflect())
		}
		if err := send(piece); err != nil {
			return err
		}
	}
	return nil
}

// Receive returns the next whole message that Send sent.
func Receive[M any, P Marked[M]](receive func() (P, error)) (P, error) {
	whole, err := receive()
	if err != nil || !whole.GetMore() {
		return whole, err
	}
	for size := proto.Size(whole); ; {
		piece, err := receive()
		if err != nil {
			return nil, err
		}
		if size += proto.Size(piece); size > maxMarked {
			return nil, status.Errorf(codes.InvalidArgument, "a message is longer than %d MiB", maxMarked>>20)
		}
		if proto.Merge(whole, piece); !piece.GetMore() {
			return whole, nil
		}
	}
}

func setMore(m protoreflect.Message) {
	m.Set(m.Descriptor().Fields().ByName("more"), protoreflect.ValueOfBool(true))
}
