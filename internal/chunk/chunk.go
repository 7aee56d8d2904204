// Package chunk carries messages of any size over gRPC. It cuts a message into
// small ones of the same type, whose protobuf merge is the original.
package chunk

import (
	"errors"
	"fmt"
	"io"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Size is about the most that a piece holds. One string, or one message of a
// list, is never cut.
const Size = 256 << 10

// Message is a pointer to a generated struct.
type Message[M any] interface {
	*M
	proto.Message
}

// Split cuts m into at least one piece. The pieces are good only for sending.
func Split[M any, P Message[M]](m P) ([]P, error) {
	if proto.Size(m) <= Size {
		return []P{m}, nil
	}
	encoded, err := proto.Marshal(m)
	if err != nil {
		return nil, err
	}
	return SplitEncoded[M, P](encoded)
}

// SplitEncoded is Split for a message that is already encoded.
func SplitEncoded[M any, P Message[M]](encoded []byte) ([]P, error) {
	var pieces []P
	err := cutMessage(encoded, P(nil).ProtoReflect().Descriptor(), func(fields []byte) {
		// Unknown fields are sent as they are, which saves decoding them here.
		piece := P(new(M))
		piece.ProtoReflect().SetUnknown(fields)
		pieces = append(pieces, piece)
	})
	return pieces, err
}

// Join merges the pieces that receive returns, up to io.EOF. Check, if not nil,
// sees each piece first and may refuse it.
func Join[M any, P Message[M]](receive func() (P, error), check func(P) error) (P, error) {
	whole := P(new(M))
	for {
		piece, err := receive()
		if errors.Is(err, io.EOF) {
			return whole, nil
		}
		if err == nil && check != nil {
			err = check(piece)
		}
		if err != nil {
			return nil, err
		}
		proto.Merge(whole, piece)
	}
}

func cutMessage(encoded []byte, message protoreflect.MessageDescriptor, emit func([]byte)) error {
	start := 0
	for at := 0; at < len(encoded); {
		number, kind, length := protowire.ConsumeField(encoded[at:])
		if length < 0 {
			return fmt.Errorf("a stored %s is damaged: %w", message.Name(), protowire.ParseError(length))
		}
		if at > start && at+length-start > Size {
			emit(encoded[start:at])
			start = at
		}
		if field := message.Fields().ByNumber(number); length > Size && kind == protowire.BytesType && divisible(field) {
			if err := cutField(encoded[at:at+length], field, emit); err != nil {
				return err
			}
			start = at + length
		}
		at += length
	}
	if start < len(encoded) || start == 0 {
		emit(encoded[start:])
	}
	return nil
}

func divisible(field protoreflect.FieldDescriptor) bool {
	return field != nil && (field.IsPacked() || field.Message() != nil && field.Cardinality() != protoreflect.Repeated)
}

// cutField cuts the well-formed record of a divisible field.
func cutField(record []byte, field protoreflect.FieldDescriptor, emit func([]byte)) error {
	_, _, tagLength := protowire.ConsumeTag(record)
	content, _ := protowire.ConsumeBytes(record[tagLength:])
	wrap := func(part []byte) { emit(protowire.AppendBytes(record[:tagLength:tagLength], part)) }
	if !field.IsPacked() {
		return cutMessage(content, field.Message(), wrap)
	}
	for len(content) > 0 {
		// Size is a multiple of every fixed width. A varint ends at a byte below 0x80.
		end := min(Size, len(content))
		for isVarint(field.Kind()) && end < len(content) && content[end-1] >= 0x80 {
			end++
		}
		wrap(content[:end])
		content = content[end:]
	}
	return nil
}

func isVarint(kind protoreflect.Kind) bool {
	switch kind {
	case protoreflect.DoubleKind, protoreflect.Fixed64Kind, protoreflect.Sfixed64Kind,
		protoreflect.FloatKind, protoreflect.Fixed32Kind, protoreflect.Sfixed32Kind:
		return false
	}
	return true
}
