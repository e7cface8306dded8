package snapshot

import (
	"bufio"
	"bytes"
	"container/list"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"
	"unique"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	st "github.com/mockrig/mockrig/internal/value/shape/shapetest"
)

func copyOf[T any](v T) T { return new(Budget).Copy(v).(T) }

func inBackground(wg *sync.WaitGroup, f func()) {
	wg.Add(1)
	go func() {
		defer wg.Done()
		f()
	}()
}

func TestALaterChangeIsNotSeen(t *testing.T) {
	note, inner, buffer := []byte("note"), []int{1}, bytes.NewBufferString("sent")
	build := func(note []byte, inner []int, buffer *bytes.Buffer) *st.Order {
		extra := map[string]any{"k": [1]any{struct{ v []int }{inner}}, "b": buffer}
		o := &st.Order{Items: []st.Item{{N: 1}}, Tags: map[string]string{"a": "b"}, Customer: &st.Customer{}, Extra: extra}
		return o.WithNote(note)
	}
	order := build(note, inner, buffer)
	copied := copyOf(order)

	order.ID, order.Items[0].N, order.Tags["a"], order.Customer.Name = "x", 2, "x", "x"
	note[0], inner[0] = 'x', 2
	buffer.Reset()

	assert.Equal(t, build([]byte("note"), []int{1}, bytes.NewBufferString("sent")), copied)
}

// scribble changes everything that can be reached from v through an exported reference.
func scribble(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		scribble(v.Elem())
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			scribble(v.Index(i))
		}
	case reflect.Map:
		for _, value := range v.Seq2() {
			scribble(value)
		}
		v.Clear()
	case reflect.Struct:
		for i := range v.NumField() {
			scribble(v.Field(i))
		}
	}
	if v.CanSet() {
		v.SetZero()
	}
}

func TestACopyIsEqualAndSharesNothing(t *testing.T) {
	values := st.Values()
	for seed := range st.Seeds {
		original := values.Example(seed)
		copied := new(Budget).Copy(original)
		scribble(reflect.ValueOf(original))
		require.Equal(t, values.Example(seed), copied, "seed %d", seed)
	}
}

func TestTheTypeIsKept(t *testing.T) {
	type Named *int
	values := st.Awkward()
	values["named pointer"] = Named(new(int))
	for name, v := range values {
		assert.Equal(t, reflect.TypeOf(v), reflect.TypeOf(new(Budget).Copy(v)), name)
	}
	assert.Nil(t, copyOf([]int(nil)))
	assert.NotNil(t, copyOf([]int{}))
}

func TestIdentitiesAreKept(t *testing.T) {
	for _, v := range []any{
		&os.PathError{}, t.Context(), st.NewMock(), &st.Cache{}, os.Stdout, time.Local, time.Now(), reflect.TypeFor[int](),
		unique.Make("u"), netip.MustParseAddr("fe80::1%eth0"), bufio.NewReader(nil), new(time.Timer), slog.Default(),
	} {
		copied := copyOf([]any{map[int]any{0: &st.Order{Extra: v}}})
		assert.True(t, copied[0].(map[int]any)[0].(*st.Order).Extra == v, "%T", v)
	}
	key := new(int)
	assert.Equal(t, []int{1}, copyOf(map[*int][]int{key: {1}})[key])
	assert.Equal(t, "[a=some text]", copyOf([]slog.Value{slog.GroupValue(slog.String("a", "some text"))})[0].String())
}

func TestAliasesAndCyclesAreKept(t *testing.T) {
	shared := &st.Item{}
	pair := copyOf([]*st.Item{shared, shared})
	assert.Same(t, pair[0], pair[1])
	assert.NotSame(t, shared, pair[0])

	ring := copyOf(st.Awkward()["ring"].(*st.Node))
	assert.Same(t, ring, ring.Next.Next)

	table := copyOf(st.Awkward()["map in itself"].(map[string]any))
	table["new"] = 1
	assert.Len(t, table["self"], 2)

	linked := copyOf(st.Awkward()["list"].(*list.List))
	assert.Nil(t, linked.Front().Next(), "the copy's sentinel is its own")
}

func TestAMessageIsCopiedLessItsState(t *testing.T) {
	original := (&st.Message{Data: []byte("d"), Kids: []*st.Message{new(st.Message).ProtoReflect()}}).WithUnknown(8, 1)
	var wg sync.WaitGroup
	inBackground(&wg, func() { original.ProtoReflect() })
	copied := copyOf(original)
	wg.Wait()
	original.Data[0] = 'x'
	assert.Equal(t, (&st.Message{Data: []byte("d"), Kids: []*st.Message{{}}}).WithUnknown(8, 1), copied)
	assert.False(t, copied.Used())
}

// Without -race this would most often die of concurrent map iteration.
func TestWhatIsInUseIsNotRead(t *testing.T) {
	cache := &st.Cache{Entries: map[int]int{}}
	reader := bufio.NewReader(strings.NewReader(strings.Repeat("x", 1000)))
	request := &http.Request{Body: io.NopCloser(strings.NewReader(strings.Repeat("x", 1000)))}
	options := struct{ Out io.Writer }{new(bytes.Buffer)}
	ctx := context.WithValue(t.Context(), cache, cache.Entries)
	live := []any{cache, reader, request, options, ctx, st.Cache{Entries: cache.Entries}}
	var wg sync.WaitGroup
	inBackground(&wg, func() {
		for i := range 1000 {
			cache.Entries[i] = i
			_, _ = reader.ReadByte()
			_, _ = request.Body.Read(make([]byte, 1))
			_, _ = options.Out.Write([]byte("x"))
		}
	})
	for range 1000 {
		require.Same(t, cache, copyOf(live)[0])
	}
	wg.Wait()
}

func TestDepthCostsNoStack(t *testing.T) {
	if testing.Short() {
		t.Skip("it copies a million nodes")
	}
	n := 0
	for node := copyOf(st.List(1_000_000, 7)); node != nil; node = node.Next {
		n += 1 + node.V
	}
	assert.Equal(t, 1_000_007, n)

	leaf := []int{1}
	boxes := reflect.ValueOf(new(Budget).Copy(st.Boxes(100_000, leaf)))
	leaf[0] = 2
	for boxes.Kind() == reflect.Struct {
		boxes = boxes.Field(0).Elem()
	}
	assert.Equal(t, []int{1}, boxes.Interface())
}

func TestWhatNeedsNoCopyAllocatesNothing(t *testing.T) {
	var b Budget
	for _, v := range []any{
		1, "s", time.Second, t.Context(), errors.New("e"), t.Name, make(chan int), st.NewMock(), time.Now(),
		st.Item{SKU: "s"}, st.Order{ID: "7", Extra: st.NewMock()}, (*st.Order)(nil),
	} {
		assert.Zero(t, testing.AllocsPerRun(10, func() { b.Copy(v) }), "%T", v)
	}
}

// nearlySpent returns a budget with little left of either limit, so that tests need not fill them.
func nearlySpent(left int64) *Budget {
	b := &Budget{kept: keepLimit - left}
	b.copied.Store(copyLimit - left)
	return b
}

func TestPastTheLimitReferencesAreKept(t *testing.T) {
	b, buffer := nearlySpent(100<<10), make([]byte, 64<<10)
	assert.NotSame(t, &buffer[0], &b.Copy(buffer).([]byte)[0])
	assert.False(t, b.Spent())
	assert.Same(t, &buffer[0], &b.Copy(buffer).([]byte)[0])
	assert.True(t, b.Spent())
	assert.False(t, b.Overdrawn())
}

func TestARunawayIsOverdrawn(t *testing.T) {
	const size, left = 64 << 10, 1 << 20
	for name, wrap := range map[string]func([]byte) any{
		"buffer":           func(b []byte) any { return b },
		"string":           func(b []byte) any { return unsafe.String(&b[0], len(b)) },
		"buffer in struct": func(b []byte) any { return *new(st.Order).WithNote(b) },
		"string in struct": func(b []byte) any { return st.Item{SKU: unsafe.String(&b[0], len(b))} },
		"behind pointers":  func(b []byte) any { return &st.Order{Extra: map[int]any{1: []any{b}}} },
		"string in a copy": func(b []byte) any { return &st.Item{SKU: unsafe.String(&b[0], len(b))} },
	} {
		fresh, reused, buffer := nearlySpent(left), nearlySpent(left), make([]byte, size)
		var record []any
		for range 2*left/size + 2 {
			record = append(record, fresh.Copy(wrap(make([]byte, size))))
		}
		for i := range 10 * left / size {
			record = append(record, reused.Copy(wrap(buffer[i:])))
		}
		assert.True(t, fresh.Overdrawn(), "fresh %s, in %d values", name, len(record))
		assert.False(t, reused.Overdrawn(), "reused %s", name)
	}
}

func TestArraysAndShortStringsCountToo(t *testing.T) {
	arrays, texts := nearlySpent(1<<20), nearlySpent(1<<20)
	var record []any
	for range 40 {
		lines := make([]string, 400)
		for i := range lines {
			lines[i] = strings.Repeat("x", 200)
		}
		record = append(record, arrays.Copy([64 << 10]byte{}), texts.Copy(lines))
	}
	assert.True(t, arrays.Overdrawn())
	assert.True(t, texts.Overdrawn(), "after %d values", len(record))
}

func TestOneHugeValueIsNoRunaway(t *testing.T) {
	b, huge := nearlySpent(maxCharge+1), make([]byte, 2*maxCharge)
	assert.Len(t, b.Copy(huge), len(huge))
	assert.True(t, b.Spent())
	assert.False(t, b.Overdrawn())
}

func TestASpentBudgetSurvivesAwkwardValues(t *testing.T) {
	for name, v := range st.Awkward() {
		b := new(Budget)
		b.copied.Store(copyLimit)
		assert.Equal(t, reflect.TypeOf(v), reflect.TypeOf(b.Copy(v)), name)
		assert.False(t, b.Overdrawn(), name)
	}
}

func TestConcurrentCopiesKeepToTheLimit(t *testing.T) {
	b := nearlySpent(1 << 20)
	var wg sync.WaitGroup
	for range 8 {
		inBackground(&wg, func() {
			for range 100 {
				b.Copy(make([]byte, 4<<10))
			}
		})
	}
	wg.Wait()
	assert.EqualValues(t, copyLimit, b.copied.Load())
}

func BenchmarkCopy(b *testing.B) {
	for name, v := range map[string]any{
		"string": "7", "context": b.Context(), "flat struct": st.Item{SKU: "a"}, "pointer": &st.Item{SKU: "a"},
		"order": st.Awkward()["order"], "64 KiB": make([]byte, 64<<10),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			var budget Budget
			for b.Loop() {
				budget.copied.Store(0)
				budget.Copy(v)
			}
		})
	}
}
