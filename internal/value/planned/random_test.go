package planned_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"reflect"
	"strings"
	"time"

	"github.com/mockrig/mockrig/internal/value/shape"
	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

type (
	stamp    time.Time
	labels   map[string]string
	raw      []byte
	caseless string
	never    []int
	//nolint:unused // reflect fills the fields
	hidden struct {
		at    time.Time
		tags  map[string]string
		count map[int]*int
		data  []byte
		extra any
		_     int
		st.Item
	}
)

func (c caseless) Equal(other caseless) bool { return strings.EqualFold(string(c), string(other)) }

// Equal is false even of two nil lists.
func (never) Equal(never) bool { return false }

var (
	noon = time.Date(2024, time.March, 1, 12, 0, 0, 0, time.UTC)
	east = time.FixedZone("east", 3600)

	// Each kind of leaf has few values, so that two random ones are often equal, or nearly.
	plainLeaves = [][]any{
		{false, true}, {0, 1}, {int8(-1), int8(1)}, {uint64(0), uint64(math.MaxUint64)}, {uintptr(0), uintptr(1)},
		{0.0, math.Copysign(0, -1), 1.5, math.NaN()}, {float32(1), float32(math.NaN())}, {"", "a", "A"},
		{noon, noon.In(east), noon.Add(1), time.Time{}}, {stamp(noon), stamp(noon.In(east)), stamp{}},
	}
	otherLeaves = [][]any{
		{caseless("a"), caseless("A"), caseless("b")}, {never(nil), never{1}}, {complex(1, 0), complex(math.NaN(), 0)},
		{net.IP{192, 0, 2, 1}, net.IPv4(192, 0, 2, 1), net.IP(nil)}, {(func())(nil), func() {}}, {(chan int)(nil), make(chan int)},
		{context.Background()}, {(*st.Cache)(nil), &st.Cache{}, &st.Cache{}}, {(*st.MockRepo)(nil), st.NewMock()},
		{(*st.Message)(nil), &st.Message{}, &st.Message{Data: []byte{}}, &st.Message{Name: "m"}},
		{map[float64]int(nil), map[float64]int{math.NaN(): 1}, map[float64]int{1: 1}},
	}
	someErrors = []error{nil, io.EOF, fmt.Errorf("wrapped: %w", io.EOF), errors.New("EOF")}
	composites = []reflect.Type{
		reflect.TypeFor[any](), reflect.TypeFor[[]byte](), reflect.TypeFor[raw](), reflect.TypeFor[map[string]string](),
		reflect.TypeFor[labels](), reflect.TypeFor[hidden](), reflect.TypeFor[st.Node](), reflect.TypeFor[st.Order](),
	}
	leavesByType = func() map[reflect.Type][]any {
		byType := map[reflect.Type][]any{}
		for _, values := range append(plainLeaves, otherLeaves...) {
			byType[reflect.TypeOf(values[0])] = values
		}
		return byType
	}()
)

// A maker makes a value of a random type. Two makers with one seed make equal values, unless one has a slip:
// the number of the one choice that it makes otherwise.
type maker struct {
	random        *rand.Rand
	plain         bool
	choices, slip int
}

func newMaker(seed int, plain bool) *maker {
	return &maker{random: rand.New(rand.NewPCG(uint64(seed), 0)), plain: plain}
}

func (m *maker) make() any {
	v := reflect.New(m.typ(3)).Elem()
	m.fill(v, 5)
	return v.Interface()
}

func (m *maker) choose(n int) int {
	choice := m.random.IntN(n)
	if m.choices++; m.choices == m.slip {
		return (choice + 1) % n
	}
	return choice
}

func (m *maker) typ(depth int) reflect.Type {
	pick := m.random.IntN
	if depth == 0 || pick(6) == 0 {
		switch kind := pick(8); {
		case kind == 0 && !m.plain:
			return reflect.TypeFor[error]()
		case kind == 1 && !m.plain:
			return reflect.TypeOf(otherLeaves[pick(len(otherLeaves))][0])
		case kind < 4:
			return composites[pick(len(composites))]
		}
		return reflect.TypeOf(plainLeaves[pick(len(plainLeaves))][0])
	}
	elem := m.typ(depth - 1)
	switch pick(6) {
	case 0:
		return reflect.PointerTo(elem)
	case 1:
		return reflect.SliceOf(elem)
	case 2:
		return reflect.ArrayOf(2, elem)
	case 3:
		return reflect.MapOf([]reflect.Type{reflect.TypeFor[string](), reflect.TypeFor[int]()}[pick(2)], elem)
	}
	return reflect.StructOf([]reflect.StructField{
		{Name: "A", Type: elem}, {Name: "b", PkgPath: "test", Type: m.typ(depth - 1)}, {Name: "C", Type: m.typ(0)},
	})
}

func (m *maker) fill(v reflect.Value, depth int) {
	t := v.Type()
	if values, ok := leavesByType[t]; ok {
		v.Set(reflect.ValueOf(values[m.choose(len(values))]))
		return
	}
	if shape.Nilable(t.Kind()) && (depth == 0 || m.choose(5) == 0) {
		return
	}
	switch t.Kind() {
	case reflect.Uint8:
		v.SetUint(uint64(m.choose(2)))
	case reflect.Interface:
		if t.NumMethod() > 0 {
			v.Set(reflect.ValueOf(&someErrors[m.choose(len(someErrors))]).Elem())
			return
		}
		held := reflect.New(m.typ(1)).Elem()
		m.fill(held, depth-1)
		v.Set(held)
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		m.fill(v.Elem(), depth-1)
	case reflect.Slice:
		n := m.choose(3)
		v.Set(reflect.MakeSlice(t, n, n))
		for i := range n {
			m.fill(v.Index(i), depth-1)
		}
	case reflect.Array:
		for i := range v.Len() {
			m.fill(v.Index(i), depth)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range m.choose(3) {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			m.fill(key, 0)
			m.fill(value, depth-1)
			v.SetMapIndex(key, value)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			m.fill(shape.FieldOf(v, i), depth)
		}
	}
}
