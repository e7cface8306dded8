// Package shapetest has the awkward values that copying, comparing and printing are all tested with.
package shapetest

import (
	"bytes"
	"container/list"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/big"
	"net"
	"net/netip"
	"net/url"
	"os"
	"reflect"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unique"
)

// An Order is plain data.
type Order struct {
	ID        string
	Cancelled bool
	Items     []Item
	Tags      map[string]string
	Customer  *Customer
	Extra     any
	note      []byte
}

// An Item is part of an [Order].
type Item struct {
	SKU string
	N   int
}

// A Customer is part of an [Order].
type Customer struct{ Name, Email string }

// WithNote sets the order's unexported field.
func (o *Order) WithNote(note []byte) *Order {
	o.note = note
	return o
}

// A Node is a link in a list.
type Node struct {
	Next *Node
	V    int
}

// List returns n nodes, the last of which holds last.
func List(n, last int) *Node {
	head := &Node{V: last}
	for range n - 1 {
		head = &Node{Next: head}
	}
	return head
}

// Boxes returns n structs, each held by value in an interface within the last.
func Boxes(n int, innermost any) any {
	type box struct{ In any }
	for range n {
		innermost = box{innermost}
	}
	return innermost
}

// Diamonds returns a value of n slices that has 2ⁿ paths to its leaf.
func Diamonds(n int, leaf any) any {
	for range n {
		leaf = []any{leaf, leaf}
	}
	return leaf
}

// A Cache holds a lock.
type Cache struct {
	Mu      sync.Mutex
	Name    string
	Entries map[int]int
}

// A MockRepo is known for a mock as mockgen's are. Every method of it counts a call.
type MockRepo struct {
	Calls    *atomic.Int64
	isgomock struct{} //nolint:unused // found by reflection
}

// NewMock returns a mock that has had no calls.
func NewMock() *MockRepo { return &MockRepo{Calls: new(atomic.Int64)} }

func (m *MockRepo) String() string { return fmt.Sprint("call ", m.Calls.Add(1)) }

// Equal is true of anything.
func (m *MockRepo) Equal(any) bool { return m.Calls.Add(1) > 0 }

// Matches is true of anything.
func (m *MockRepo) Matches(any) bool { return m.Calls.Add(1) > 0 }

// A Message is laid out as protoc-gen-go lays one out.
type Message struct {
	state         messageState
	Name          string              `protobuf:"bytes,1,opt,name=name,proto3"`
	Data          []byte              `protobuf:"bytes,2,opt,name=data,proto3"`
	Maybe         []byte              `protobuf:"bytes,3,opt,name=maybe,proto3,oneof"`
	Kids          []*Message          `protobuf:"bytes,4,rep,name=kids,proto3"`
	Index         map[string]*Message `protobuf:"bytes,5,rep,name=index,proto3"`
	Choice        any                 `protobuf_oneof:"choice"`
	unknownFields []byte
	sizeCache     int32
}

type messageState struct {
	_    [0]sync.Mutex
	info atomic.Pointer[int]
}

// ProtoReflect changes the internal state, as the real method does.
func (m *Message) ProtoReflect() *Message {
	m.state.info.Store(new(int))
	atomic.AddInt32(&m.sizeCache, 1)
	return m
}

// Used reports whether the message has any internal state.
func (m *Message) Used() bool { return m.state.info.Load() != nil || m.sizeCache != 0 }

// WithUnknown sets the unknown fields.
func (m *Message) WithUnknown(wire ...byte) *Message {
	m.unknownFields = wire
	return m
}

// Errors is an error that == cannot compare.
type Errors []error

func (e Errors) Error() string { return errors.Join(e...).Error() }

// Awkward returns values by name that have each broken some copier, comparer or printer.
func Awkward() map[string]any {
	ring := &Node{V: 1}
	ring.Next = &Node{Next: ring}
	inMap, inSlice, inNaN := map[string]any{}, []any{nil}, map[float64]any{}
	inMap["self"], inSlice[0], inNaN[math.NaN()] = inMap, inSlice, inNaN
	var inPointer any
	inPointer = &inPointer
	linked := list.New()
	linked.PushBack([]int{1})
	var built strings.Builder
	built.WriteString("built")
	now := time.Now()
	type stamp time.Time
	return map[string]any{
		"nil":             nil,
		"nil pointer":     (*Order)(nil),
		"order":           (&Order{ID: "7", Items: []Item{{"a", 1}}, Tags: map[string]string{"k": "v"}}).WithNote([]byte("n")),
		"ring":            ring,
		"map in itself":   inMap,
		"slice in itself": inSlice,
		"self pointer":    inPointer,
		"NaN cycle":       inNaN,
		"diamonds":        Diamonds(60, new(int)),
		"NaN":             []any{math.NaN(), float32(math.NaN()), complex(math.NaN(), 1)},
		"NaN keys":        map[float64][]int{math.NaN(): {1}, math.NaN(): {2}, 0: nil},
		"pointer keys":    map[*Item][]int{{N: 1}: {1}, {N: 1}: {2}},
		"func field":      &struct{ F func() time.Time }{func() time.Time { return now }},
		"channel":         []chan int{make(chan int)},
		"times":           []any{now, &now, stamp(now), time.Local, now.In(time.FixedZone("X", 60))},
		"handles":         []any{reflect.TypeFor[int](), reflect.ValueOf(ring), unique.Make("u"), os.Stdout},
		"addresses":       []any{netip.MustParseAddr("fe80::1%eth0"), net.IPv4(192, 0, 2, 1), &url.URL{Host: "h", User: url.User("u")}},
		"slog":            []slog.Attr{slog.String("s", "text"), slog.Group("g", "a", 1, "b", []int{2})},
		"numbers":         []any{big.NewInt(5), *big.NewInt(6), big.NewRat(1, 3), big.NewFloat(1.5)},
		"streams":         []any{bytes.NewBufferString("b"), strings.NewReader("r"), &built, regexp.MustCompile("a+")},
		"list":            linked,
		"errors":          []error{errors.New("e"), Errors{os.ErrClosed}, (*os.PathError)(nil), struct{ error }{Errors{os.ErrExist}}},
		"context":         []any{context.WithoutCancel(context.WithValue(context.Background(), ring, 1))},
		"locks":           []any{&Cache{Entries: map[int]int{}}, []Cache{{Name: "c"}}, Cache{Entries: map[int]int{1: 2}}},
		"mock":            &Order{Extra: NewMock()},
		"message":         (&Message{Name: "m", Kids: []*Message{new(Message).ProtoReflect()}, Choice: &Item{N: 1}}).ProtoReflect(),
	}
}
