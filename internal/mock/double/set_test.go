package double_test

import (
	"context"
	"database/sql"
	"io"
	"iter"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type Filler interface {
	Get(ctx context.Context, key string, into any) (bool, error)
	Scan(dest ...any) error
	Copy(from *Order, n *int, to *Order) error
}

func TestSetJoinsTheAnswerThatFollows(t *testing.T) {
	filler, c := mockOf[Filler](t, automock.When(Filler.Get).Set(Order{ID: "1"}).Return(true, nil).Fail(errBoom).Set(&Order{ID: "3"}))
	ctx, cancel := context.WithCancel(bg)
	defer cancel()
	var got []any
	for range 3 {
		var order Order
		found, err := filler.Get(ctx, "k", &order)
		got = append(got, order.ID, found, err)
	}

	assert.Equal(t, []any{"1", true, nil, "", false, errBoom, "3", false, nil}, got)
	assertions.Called(t, c, Filler.Get, "k", &Order{})
}

func TestSetFillsTheNextPointerThatCanTakeEachValue(t *testing.T) {
	filler, _ := mockOf[Filler](t,
		automock.When(Filler.Scan).Set(7, "ann").Set("note", nil, 3, "x", true),
		automock.When(Filler.Copy).Set(1, Order{ID: "to"}),
	)
	var (
		skipped, name string
		id            int64
		note, none    = (*string)(nil), new(string)
		count         sql.NullInt64
		text          []byte
		anything      any
	)
	require.NoError(t, filler.Scan(&skipped, "no pointer", (*int)(nil), &id, &name, &note, &none, &count, &text, &anything))
	assert.Equal(t, []any{"", int64(7), "ann", "note", (*string)(nil), sql.NullInt64{Int64: 3, Valid: true}, []byte("x"), true},
		[]any{skipped, id, name, *note, none, count, text, anything})

	from, n, to := Order{ID: "from"}, 0, Order{}
	require.NoError(t, filler.Copy(&from, &n, &to))
	assert.Equal(t, []any{"from", 1, "to"}, []any{from.ID, n, to.ID})
}

// A column is a scanner that only knows where its value goes, as pq.Array's is.
type column struct{ into *[]string }

func (c column) Scan(src any) error { *c.into = strings.Split(src.(string), ","); return nil }

func TestSetGoesWhereARealMethodWould(t *testing.T) {
	filler, _ := mockOf[Filler](t, automock.When(Filler.Scan).Set("a,b", "c", Order{ID: "7"}, 1, nil, "x"))
	var (
		first, second       []string
		order               Order
		held, other, erased any = &order, &order, &order
		refusing            sql.NullInt64
		last                string
	)
	require.NoError(t, filler.Scan(nil, column{&first}, &column{&second}, &held, &other, &erased, &refusing, &last))

	assert.Equal(t, [][]string{{"a", "b"}, {"c"}}, [][]string{first, second})
	assert.Equal(t, []any{"7", 1, nil}, []any{order.ID, other, erased})
	assert.Equal(t, []any{sql.NullInt64{}, "x"}, []any{refusing, last})
}

func TestSetPassesOverContextsAndMocks(t *testing.T) {
	type scanning interface{ Scan(src any) error }
	mock, c := mockOf[scanning](t)
	filler, _ := mockOf[Filler](t, automock.When(Filler.Scan).Set(nil))
	last := new(int)

	require.NoError(t, filler.Scan(&pointerContext{}, mock, &last))
	assert.Nil(t, last)
	assertions.NotCalled(t, c, scanning.Scan)
}

type pointerContext struct{ context.Context }

func (*pointerContext) Scan(any) error { return nil }

func TestSetFailures(t *testing.T) {
	scanning := func(stub automock.Stub, dest ...any) func(*TB) {
		return func(t *TB) { filler, _ := mockOf[Filler](t, stub); _ = filler.Scan(dest...) }
	}
	scan := automock.When(Filler.Scan)
	fails(t, []scenario{
		{"no value", scanning(scan.Set())},
		{"the method takes no pointer", func(t *TB) { mockOf[Repo](t, automock.When(Repo.Get).Set("x")) }},
		{"no pointer parameter has the type", scanning(automock.When(Filler.Copy).Set("x"))},
		{"no argument has the type", scanning(scan.Set("x"), new(int))},
		{"the value points to another type", scanning(scan.Set(&Order{}), new(int))},
		{"the value would not survive", scanning(scan.Set(300), new(int8))},
		{"too many values", scanning(scan.Set(1, 2), new(int))},
		{"a Scanner refuses the value", scanning(scan.Set("x"), new(sql.NullInt64))},
		{"the argument is no pointer", scanning(scan.Set(Order{}), Order{})},
	})
}

func TestDoTakesOnlyWhatItNeeds(t *testing.T) {
	var seen []any
	c := automock.New(t,
		automock.When(Repo.Get).Do(func(id string) (*Order, error) { return &Order{ID: id}, nil }).Do(func() { seen = append(seen, "ran") }),
		automock.When(Repo.Save).Do(func(o *Order, ctx context.Context) { seen = append(seen, o, ctx) }),
		automock.When(Repo.Find).Do(func(tags ...string) { seen = append(seen, tags) }).Do(func(tags []string) { seen = append(seen, tags) }),
		automock.When(Filler.Copy).Do(func(from, to *Order) { *to = *from }),
	)
	repo := automock.Get[Repo](c)

	first, _ := repo.Get(bg, "7")
	second, _ := repo.Get(bg, "7")
	require.NoError(t, repo.Save(bg, nil))
	_, _ = repo.Find(bg, "a", "b")
	_, _ = repo.Find(bg, "c")
	var to Order
	require.NoError(t, automock.Get[Filler](c).Copy(first, nil, &to))

	assert.Equal(t, []any{"7", &Order{}}, []any{to.ID, second}, "with no results, the answer is the default")
	assert.Equal(t, []any{"ran", (*Order)(nil), bg, []string{"a", "b"}, []string{"c"}}, seen)
}

func TestDoTakesAWiderOrANarrowerType(t *testing.T) {
	type uploader interface {
		Upload(ctx context.Context, body io.ReadCloser) error
	}
	var seen []any
	c := automock.New(t,
		automock.When(uploader.Upload).Do(func(r io.Reader) { seen = append(seen, r) }),
		automock.When(Repo.Get).Do(func(_ any, id string) { seen = append(seen, id) }),
		automock.When(Filler.Get).Do(func(o *Order) { seen = append(seen, o) }),
	)
	order := &Order{ID: "7"}

	_ = automock.Get[uploader](c).Upload(bg, http.NoBody)
	_, _ = automock.Get[Repo](c).Get(bg, "7")
	_, _ = automock.Get[Filler](c).Get(bg, "k", order)
	_, _ = automock.Get[Filler](c).Get(bg, "k", nil)
	assert.Equal(t, []any{http.NoBody, "7", order, (*Order)(nil)}, seen)
}

func TestDoFailures(t *testing.T) {
	put := automock.When(Store.Put)
	fails(t, []scenario{
		{"one of two strings", loading("", put.Do(func(string) {}))},
		{"a type that the method does not take", loading("", put.Do(func(int) {}))},
		{"an any, which could be either", loading("", put.Do(func(any) {}))},
		{"the receiver", loading("", automock.When(Sink.Take).Do(func(Sink, any) {}))},
		{"the any holds another type", func(t *TB) {
			sink, _ := mockOf[Sink](t, automock.When(Sink.Take).Do(func(int) { panic("it must not run") }))
			_, _ = sink.Take("1"), sink.Take(nil)
		}},
		{"or another pointer", func(t *TB) {
			sink, _ := mockOf[Sink](t, automock.When(Sink.Take).Do(func(*Order) { panic("it must not run") }))
			_ = sink.Take(new(int))
		}},
		{"only some of the results", loading("", anyLoad.Do(func() error { return nil }))},
		{"a value", loading("", put.Do(errBoom))},
	})
}

type Lister interface {
	List(ctx context.Context) iter.Seq2[*Order, error]
	Open() (iter.Seq2[int, error], error)
}

func collect[T any](seq iter.Seq2[T, error]) (got []any) {
	for v, err := range seq {
		got = append(got, v, err)
	}
	return got
}

func TestFailThroughAnIterator(t *testing.T) {
	lister, _ := mockOf[Lister](t, automock.When(Lister.List).Fail(errBoom).Fail(nil), automock.When(Lister.Open).Fail(errBoom))

	assert.Equal(t, []any{(*Order)(nil), errBoom}, collect(lister.List(bg)))
	assert.Empty(t, collect(lister.List(bg)))
	_, err := lister.Open()
	assert.Equal(t, errBoom, err, "a result of type error comes first")

	seq, _ := mockOf[iter.Seq2[int, error]](t, automock.When(automock.Func[iter.Seq2[int, error]]()).Fail(errBoom))
	assert.Equal(t, []any{0, errBoom}, collect(seq))
}

func TestFailWithAConcreteErrorType(t *testing.T) {
	type validator interface{ Validate() (*refusal, int) }
	want := &refusal{errBoom}
	v, _ := mockOf[validator](t, automock.When(validator.Validate).Fail(want))

	got, _ := v.Validate()
	assert.Same(t, want, got)
}

func TestSetOnAnAnyThatPointsToItself(t *testing.T) {
	filler, _ := mockOf[Filler](t, automock.When(Filler.Scan).Set(1))
	var loop any
	loop = &loop

	require.NoError(t, filler.Scan(&loop))
	assert.Equal(t, 1, loop)
}
