package wire

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Known reports whether this release knows every field of m, at any depth. To ignore
// a later release's option would be to answer another question.
func Known(m proto.Message) bool { return known(m.ProtoReflect()) }

func known(m protoreflect.Message) bool {
	all := len(m.GetUnknown()) == 0
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Message() == nil:
		case field.IsList():
			for k := range value.List().Len() {
				all = all && known(value.List().Get(k).Message())
			}
		default:
			all = all && known(value.Message())
		}
		return all
	})
	return all
}
