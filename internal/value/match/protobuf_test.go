package match_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/anypb"
	"google.golang.org/protobuf/types/known/structpb"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/mockrig/mockrig/internal/value/match"
	"github.com/mockrig/mockrig/internal/value/snapshot"
)

// fill sets a few of m's fields. The choices are so few that two messages often come out equal.
func fill(r *rand.Rand, m protoreflect.Message, depth int) {
	fields := m.Descriptor().Fields()
	for range r.IntN(3) {
		f := fields.Get(r.IntN(fields.Len()))
		value := func(zero protoreflect.Value) protoreflect.Value {
			switch zero.Interface().(type) {
			case protoreflect.Message:
				if depth > 0 {
					fill(r, zero.Message(), depth-1)
				}
			case string:
				return protoreflect.ValueOf("a"[:r.IntN(2)])
			case []byte:
				return protoreflect.ValueOf([][]byte{nil, {}, {0}}[r.IntN(3)])
			case bool:
				return protoreflect.ValueOf(r.IntN(2) == 0)
			}
			return zero
		}
		switch {
		case f.IsList():
			if list := m.Mutable(f).List(); r.IntN(2) == 0 {
				list.Append(value(list.NewElement()))
			}
		case f.IsMap():
			if entries := m.Mutable(f).Map(); r.IntN(2) == 0 {
				entries.Set(protoreflect.ValueOf("k"[:r.IntN(2)]).MapKey(), value(entries.NewValue()))
			}
		default:
			m.Set(f, value(m.NewField(f)))
		}
	}
}

func TestMessagesCompareAsProtoEqualDoes(t *testing.T) {
	if testing.Short() {
		t.Skip("it compares thousands of messages")
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []proto.Message{
		&structpb.Value{}, &structpb.Struct{}, &anypb.Any{}, &descriptorpb.UninterpretedOption{}, &descriptorpb.EnumDescriptorProto{},
	} {
		outcomes := map[bool]int{}
		for range 300 {
			want, got := kind.ProtoReflect().New().Interface(), kind.ProtoReflect().New().Interface()
			fill(r, want.ProtoReflect(), 2)
			fill(r, got.ProtoReflect(), 2)
			proto.Size(got) // sets its internal state
			equal := proto.Equal(want, got)
			outcomes[equal]++
			agree(t, fmt.Sprintf("%T: %v and %v", kind, want, got), want, got, equal)
			agree(t, fmt.Sprintf("%T: %v and its clone", kind, want), want, proto.Clone(want), true)
		}
		assert.Greater(t, min(outcomes[true], outcomes[false]), 10, "%T", kind)
	}
}

func TestMatchersOnARecordedMessage(t *testing.T) {
	sent := wrapperspb.String("a")
	proto.Size(sent)
	recorded := new(snapshot.Budget).Copy(sent)
	for _, want := range []any{sent, gomock.Eq(sent), match.Eq(sent), match.Like(sent)} {
		arg, err := match.NewArg(want, anyType)
		require.NoError(t, err)
		assert.True(t, arg.Matches(recorded), "%s", arg)
		assert.False(t, arg.Matches(wrapperspb.String("b")), "%s", arg)
	}
	assert.True(t, proto.Equal(sent, recorded.(proto.Message)), "the copy is not a working message")
}
