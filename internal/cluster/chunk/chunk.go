// Package chunk carries messages of any size over gRPC. It cuts a message into
// small ones of the same type, whose protobuf merge is the original.
package chunk

import (
	"errors"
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

// Encode cuts m into at least one encoded piece.
func Encode(m proto.Message) (pieces [][]byte, err error) {
	encoded, err := proto.Marshal(m)
	if err != nil {
		return nil, err
	}
	cutMessage(encoded, m.ProtoReflect().Descriptor(), func(piece []byte) { pieces = append(pieces, piece) })
	return pieces, nil
}

// Decode merges encoded pieces into m.
func Decode(pieces [][]byte, m proto.Message) error {
	for _, piece := range pieces {
		if err := (proto.UnmarshalOptions{Merge: true}).Unmarshal(piece, m); err != nil {
			return err
		}
	}
	return nil
}

// Wrap makes an encoded piece a message that is good only for sending. It holds the
// bytes as unknown fields, which saves decoding them.
func Wrap[M any, P Message[M]](piece []byte) P {
	m := P(new(M))
	m.ProtoReflect().SetUnknown(piece)
	return m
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

// cutMessage cuts a well-formed encoding.
func cutMessage(encoded []byte, message protoreflect.MessageDescriptor, emit func([]byte)) {
	start := 0
	for at := 0; at < len(encoded); {
		number, kind, length := protowire.ConsumeField(encoded[at:])
		if at > start && at+length-start > Size {
			emit(encoded[start:at])
			start = at
		}
		if field := message.Fields().ByNumber(number); length > Size && kind == protowire.BytesType && divisible(field) {
			cutField(encoded[at:at+length], field, emit)
			start = at + length
		}
		at += length
	}
	if start < len(encoded) || start == 0 {
		emit(encoded[start:])
	}
}

func divisible(field protoreflect.FieldDescriptor) bool {
	return field != nil && (field.IsPacked() || field.Message() != nil && field.Cardinality() != protoreflect.Repeated)
}

// cutField cuts the well-formed record of a divisible field.
func cutField(record []byte, field protoreflect.FieldDescriptor, emit func([]byte)) {
	_, _, tagLength := protowire.ConsumeTag(record)
	content, _ := protowire.ConsumeBytes(record[tagLength:])
	wrap := func(part []byte) { emit(protowire.AppendBytes(record[:tagLength:tagLength], part)) }
	if !field.IsPacked() {
		cutMessage(content, field.Message(), wrap)
		return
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
}

func isVarint(kind protoreflect.Kind) bool {
	switch kind {
	case protoreflect.DoubleKind, protoreflect.Fixed64Kind, protoreflect.Sfixed64Kind,
		protoreflect.FloatKind, protoreflect.Fixed32Kind, protoreflect.Sfixed32Kind:
		return false
	}
	return true
}
