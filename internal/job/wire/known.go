package wire

import (
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "github.com/rankspan/rankspan/proto/rankspan/v1"
)

// A format is the set of fields and enum values that a release reads. Those numbered
// below 200 are of format 1, 200 to 299 came with format 2, 300 to 399 with format 3,
// and so on. So a release can tell what a message needs, even one that it cannot read.
const (
	FirstFormat uint32 = 1
	Format      uint32 = 2 // of this release, which reads every one up to it
)

// note is a field that changes no answer, so that no reader needs it.
const note protoreflect.FullName = "rankspan.v1.Table.source"

// Needs is the lowest format that has all that is set in m, at any depth, but for a table's source.
func Needs(m proto.Message) uint32 { return examine(m).format }

// Known reports whether this release reads all that m needs. To ignore a later
// release's option would be to answer another question.
func Known(m proto.Message) bool {
	c := examine(m)
	return !c.unknown && c.format <= Format
}

// contents is what a walk through a message has met.
type contents struct {
	format  uint32
	unknown bool // a field that this release does not have
}

func examine(m proto.Message) contents {
	c := contents{format: FirstFormat}
	c.message(m.ProtoReflect())
	return c
}

func formatOf(number int32) uint32 { return max(uint32(max(number, 0)/100), FirstFormat) }

func (c *contents) number(number int32) { c.format = max(c.format, formatOf(number)) }

func (c *contents) message(m protoreflect.Message) {
	for rest := m.GetUnknown(); len(rest) > 0; {
		number, _, length := protowire.ConsumeField(rest)
		c.unknown = true
		c.number(int32(number))
		if length < 0 {
			break
		}
		rest = rest[length:]
	}
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		if field.FullName() != note {
			c.number(int32(field.Number()))
			c.field(field, value)
		}
		return true
	})
}

func (c *contents) field(field protoreflect.FieldDescriptor, value protoreflect.Value) {
	switch {
	case field.IsMap():
		value.Map().Range(func(_ protoreflect.MapKey, item protoreflect.Value) bool {
			c.item(field.MapValue(), item)
			return true
		})
	case !field.IsList():
		c.item(field, value)
	case field.Message() != nil || field.Enum() != nil:
		for k := range value.List().Len() {
			c.item(field, value.List().Get(k))
		}
	}
}

func (c *contents) item(field protoreflect.FieldDescriptor, value protoreflect.Value) {
	if field.Message() != nil {
		c.message(value.Message())
	} else if field.Enum() != nil {
		c.number(int32(value.Enum()))
	}
}

// Asked is a spec as it identifies its job. The fields of the first format have their
// defaults filled in. Later ones are as they were sent, so that a release which gives
// one a default does not turn a repeated request into another.
func Asked(sent *pb.Spec) *pb.Spec {
	asked := FromSpec(ToSpec(sent))
	from, into := sent.ProtoReflect(), asked.ProtoReflect()
	for fields, k := into.Descriptor().Fields(), 0; k < fields.Len(); k++ {
		switch field := fields.Get(k); {
		case formatOf(int32(field.Number())) == FirstFormat:
		case from.Has(field):
			into.Set(field, from.Get(field))
		default:
			into.Clear(field)
		}
	}
	return asked
}
