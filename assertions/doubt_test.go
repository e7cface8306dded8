package assertions_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/big"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/mock"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/fakes"
)

type (
	// A dialOption is made as gRPC's are.
	dialOption struct{ apply func(*int) }
	envelope   struct {
		Ctx  context.Context
		Body io.Reader
		ID   string
	}
	guarded struct {
		sync.Mutex
		ID string
	}
	mailbox struct {
		ID   string
		Done chan error
	}
	webContext struct {
		context.Context //nolint:containedctx // as a framework's is
		Request         *http.Request
	}
	traceKey struct{}
)

func WithRetries(n int) *dialOption { return &dialOption{func(to *int) { *to = n }} }
func WithJitter(n int) *dialOption  { return &dialOption{func(to *int) { *to += n }} }

func reworded(m gomock.Matcher) gomock.Matcher {
	return gomock.GotFormatterAdapter(gomock.GotFormatterFunc(func(any) string { return "got" }),
		gomock.WantFormatter(gomock.StringerFunc(func() string { return "want" }), m))
}

// published returns the verdict on a payload that was published, and is wanted.
func published(t *testing.T, payload, want any) verdict {
	t.Helper()
	sut, c := openShop(t)
	sut.bus.Publish("topic", payload)
	present, absent := checksOf(c, func(m any) event.Pattern { return event.Call(Bus.Publish, "topic", m) })(want)
	return verdictOf(t, t.Name(), present, absent)
}

func TestALookAlikeIsInDoubtAndItsNeighbourDiffers(t *testing.T) {
	parent, cancel := context.WithCancel(t.Context())
	defer cancel()
	child, sibling := context.WithValue(parent, traceKey{}, 1), context.WithValue(parent, traceKey{}, 2)
	pipe, _ := io.Pipe()
	otherPipe, _ := io.Pipe()
	request := func(path, body string) *http.Request {
		r, err := http.NewRequestWithContext(parent, http.MethodPost, "http://a.test"+path, strings.NewReader(body))
		require.NoError(t, err)
		return r
	}
	for name, tc := range map[string]struct{ got, alike, neighbour any }{
		"an option with a func in it":  {WithRetries(3), WithRetries(3), WithJitter(3)},
		"options in a list":            {[]*dialOption{WithRetries(3)}, []*dialOption{WithRetries(3)}, []*dialOption{WithRetries(3), WithRetries(3)}},
		"options in any order":         {[]any{1, WithRetries(3)}, gomock.InAnyOrder([]any{WithRetries(3), 1}), gomock.InAnyOrder([]any{WithRetries(3), 2})},
		"an option in gomock.Eq":       {WithRetries(3), gomock.Eq(WithRetries(3)), gomock.Eq(WithJitter(3))},
		"an option in Like":            {WithRetries(3), assertions.Like(WithRetries(3)), assertions.Like(WithJitter(3))},
		"an option under cmp options":  {WithRetries(3), assertions.Eq(WithRetries(3), cmp.Comparer(strings.EqualFold)), assertions.Eq(WithJitter(3), cmp.Comparer(strings.EqualFold))},
		"a request":                    {request("/a", "x"), request("/a", "x"), request("/b", "x")},
		"a derived context":            {child, parent, sibling},
		"a detached context":           {context.WithoutCancel(child), parent, sibling},
		"a context in gomock.Eq":       {child, gomock.Eq(parent), gomock.Eq(sibling)},
		"a context in AnyOf":           {child, gomock.AnyOf(sibling, parent), gomock.AnyOf(sibling)},
		"a context in a struct":        {envelope{Ctx: child, ID: "7"}, envelope{Ctx: parent, ID: "7"}, envelope{Ctx: parent, ID: "8"}},
		"a context in Like":            {envelope{Ctx: child}, assertions.Like(envelope{Ctx: parent}), assertions.Like(envelope{Ctx: sibling})},
		"an error made anew":           {errDeclined, errors.New("card declined"), errors.New("card expired")},
		"a struct with a lock":         {&guarded{ID: "7"}, &guarded{ID: "7"}, &guarded{ID: "8"}},
		"a reader of another type":     {bytes.NewBufferString("x"), strings.NewReader("x"), strings.NewReader("y")},
		"a reader in a struct":         {envelope{Body: bytes.NewBufferString("x")}, envelope{Body: strings.NewReader("x")}, envelope{Body: strings.NewReader("y")}},
		"a stream":                     {pipe, strings.NewReader("x"), otherPipe},
		"a value for a pointer":        {&order{ID: "7"}, order{ID: "7"}, order{ID: "8"}},
		"a pointer for a value":        {order{ID: "7"}, &order{ID: "7"}, &order{ID: "8"}},
		"a string for a named one":     {accountID("7"), "7", dayName("7")},
		"a string for bytes":           {[]byte("7"), "7", "8"},
		"a struct for JSON":            {login{User: "ann"}, assertions.JSON(`{"User":"ann","Attempts":0}`), assertions.JSON(`{}`)},
		"digits":                       {4111111111111111, assertions.Contains("4111"), assertions.Contains("4222")},
		"a func left out":              {&dialOption{func(*int) {}}, &dialOption{}, WithJitter(1)},
		"a channel left out":           {mailbox{"7", make(chan error)}, mailbox{ID: "7"}, mailbox{ID: "8"}},
		"a framework's context":        {&webContext{Context: context.TODO(), Request: request("/a", "")}, parent, sibling},
		"a Cond for the value":         {&order{ID: "7"}, gomock.Cond(func(o order) bool { return o.ID == "7" }), gomock.Cond(func(o order) bool { return o.ID == "8" })},
		"a Cond for an int":            {int64(7), gomock.Cond(func(n int) bool { return n == 7 }), gomock.Cond(func(n int) bool { return n == 8 })},
		"a sync.Map":                   {new(sync.Map), assertions.Contains("x"), new(sync.Map)},
		"an iterator":                  {slices.Values([]string{"x"}), assertions.Contains("x"), "x"},
		"a matcher with its own words": {pipe, reworded(assertions.Contains("x")), reworded(gomock.Nil())},
		"a length behind a pointer":    {&[]int{1}, gomock.Len(1), gomock.Len(2)},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, cannotTell, published(t, tc.got, tc.alike))
			assert.Equal(t, differs, published(t, tc.got, tc.neighbour))
		})
	}
}

type dayName string

func TestCannotTell(t *testing.T) {
	s := newTranscript(t)
	sut, c := openShop(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	_, _ = sut.repo.Get(t.Context(), "7")
	_, _ = sut.repo.Get(ctx, "7")
	sut.bus.Publish("dial", WithRetries(3))
	get, dial := event.Call(Repo.Get, t.Context(), "7"), event.Call(Bus.Publish, "dial", WithRetries(3))

	assertions.Called(t, c, Repo.Get, t.Context(), "7")
	assertions.NotCalled(t, c, Repo.Get, t.Context(), "8")
	assertions.NotCalled(t, c, Repo.Get, context.Background(), "7") // the test's context is not the code's doing
	assertions.NotCalled(t, c, Bus.Publish, "hang up", WithRetries(3))

	s.misuse("absence", func(t tb) bool { return assertions.Never(t, c, dial) })
	s.fails("presence", func(t tb) bool { return assertions.InOrder(t, c, dial) })
	s.misuse("a count that the doubt could raise", func(t tb) bool { return assertions.Times(t, c, 1, get) })
	s.misuse("Only", func(t tb) bool { return assertions.Only(t, c, get) })
	s.fails("Exactly", func(t tb) bool { return assertions.Exactly(t, c, get, get) })
	s.fails("a sure fit outweighs a doubt", func(t tb) bool { return assertions.Never(t, c, get) })
}

func TestNoValueFitsBothAWantAndItsNot(t *testing.T) {
	five := big.NewInt(5)
	for name, tc := range map[string]struct{ got, want any }{
		"a number":        {five.Sub(five, five), big.NewInt(0)},
		"an int in any":   {int64(7), 7},
		"a time":          {noon.In(time.FixedZone("east", 3600)), noon},
		"a wrapped error": {fmt.Errorf("pay: %w", errDeclined), errDeclined},
		"in a struct":     {struct{ At time.Time }{noon.Local()}, struct{ At time.Time }{noon}},
		"a nil pointer":   {(*order)(nil), nil},
	} {
		t.Run(name, func(t *testing.T) {
			assert.Equal(t, fitsIt, published(t, tc.got, tc.want))
			assert.Equal(t, fitsIt, published(t, tc.got, gomock.AnyOf("other", tc.want)))
			assert.Equal(t, differs, published(t, tc.got, gomock.Not(tc.want)))
			assert.Equal(t, differs, published(t, tc.got, gomock.Not(gomock.AnyOf("other", tc.want))))
			assert.Equal(t, differs, published(t, tc.got, reworded(gomock.Not(tc.want))))
			assert.Equal(t, fitsIt, published(t, "other", gomock.Not(tc.want)))
		})
	}
	assert.Equal(t, cannotTell, published(t, WithRetries(3), gomock.Not(WithRetries(3))))

	sut, c := openShop(t)
	sut.repo.Move("a", "b", 0)
	fits(t, c, 0, event.Call(Repo.Move, "a", "b", gomock.Not(0)))
	fits(t, c, 1, event.Call(Repo.Move, "a", "b", gomock.Not(1)))
}

func TestNotHoldsForNoValueThatItsMatcherIsBlindTo(t *testing.T) {
	assert.Equal(t, cannotTell, published(t, login{User: "hunter2"}, gomock.Not(gomock.Regex("hunter"))))
	assert.Equal(t, fitsIt, published(t, login{User: "ann"}, gomock.Not(gomock.Regex("hunter"))))
	assert.Equal(t, cannotTell, published(t, &[]int{1}, gomock.Not(gomock.Len(1))))
	assert.Equal(t, fitsIt, published(t, &[]int{1}, gomock.Not(gomock.Len(2))))
}

// loggedAs returns the verdict on an attribute that was logged, and is wanted.
func loggedAs(t *testing.T, value, want any) verdict {
	t.Helper()
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m", "v", value)
	present, absent := checksOf(r, func(m any) event.Pattern { return event.Log(info, "m", "v", m) })(want)
	return verdictOf(t, t.Name(), present, absent)
}

func TestAMatcherThatLooksForAnotherTypeOfAttributeIsInDoubt(t *testing.T) {
	assert.Equal(t, cannotTell, loggedAs(t, 3, gomock.Cond(func(v any) bool { return v == 3 })))
	assert.Equal(t, differs, loggedAs(t, 3, gomock.Cond(func(v any) bool { return v == 4 })))
	assert.Equal(t, differs, loggedAs(t, 3, gomock.Cond(func(v any) bool { return v.(int64) > 3 })))
	assert.Equal(t, differs, loggedAs(t, 3, gomock.Cond(func(v any) bool { return v != int64(3) })))
	assert.Equal(t, cannotTell, loggedAs(t, 3, gomock.Cond(func(zap.Field) bool { return true })))
}

func TestABodyIsLentAndOneThatWasReadProvesNoAbsence(t *testing.T) {
	const secret = `"secret"`
	sut, c := openShop(t)
	r, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "http://a.test/", strings.NewReader(secret))
	require.NoError(t, err)
	sut.bus.Publish("topic", r)
	read := func(r *http.Request) string { b, _ := io.ReadAll(r.Body); return string(b) }
	sent := event.Call(Bus.Publish, "topic", gomock.Cond(func(r *http.Request) bool { return read(r) == secret }))

	assert.Equal(t, secret, read(assertions.Args[*http.Request](t, c, Bus.Publish)[0]))
	fits(t, c, 1, sent)
	fits(t, c, 1, event.Call(Bus.Publish, "topic", assertions.JSON(` "secret"`)))
	fits(t, c, 0, event.Call(Bus.Publish, "topic", assertions.JSON(`"other"`)))

	require.Equal(t, secret, read(r))
	assert.Contains(t, outcome(t, func(t tb) bool { return assertions.NotCalled(t, c, Bus.Publish, "topic", assertions.JSON(secret)) }), "is a stream")
	assert.Contains(t, outcome(t, func(t tb) bool { return assertions.Never(t, c, sent) }), "has been read already")
	assertions.NotCalled(t, c, Bus.Publish, "topic", gomock.Cond(func(r *http.Request) bool { return r.Method == http.MethodPut }))
}

func TestALoneVariadicMatcherAlsoStandsForTheList(t *testing.T) {
	calls := [][]string{{}, {"a"}, {"b"}, {"b", "a"}}
	for name, tc := range map[string]struct {
		want any
		fits []verdict
	}{
		"Any":           {anything, []verdict{fitsIt, fitsIt, fitsIt, fitsIt}},
		"mock.Anything": {mock.Anything, []verdict{fitsIt, fitsIt, fitsIt, fitsIt}},
		"a value":       {"a", []verdict{differs, fitsIt, differs, differs}},
		"a list":        {[]string{"b", "a"}, []verdict{differs, differs, differs, fitsIt}},
		"Len(0)":        {gomock.Len(0), []verdict{fitsIt, differs, differs, differs}},
		"Len(2)":        {gomock.Len(2), []verdict{differs, differs, differs, fitsIt}},
		"InAnyOrder":    {gomock.InAnyOrder([]string{"a", "b"}), []verdict{differs, differs, differs, fitsIt}},
		"Cond of lists": {gomock.Cond(func(s []string) bool { return slices.Contains(s, "a") }), []verdict{differs, fitsIt, differs, fitsIt}},
		"Cond of one":   {gomock.Cond(func(s string) bool { return s == "b" }), []verdict{differs, differs, fitsIt, cannotTell}},
		"Contains":      {assertions.Contains("a"), []verdict{differs, fitsIt, differs, fitsIt}},
		"Not":           {gomock.Not("a"), []verdict{fitsIt, differs, fitsIt, fitsIt}},
	} {
		for i, tags := range calls {
			sut, c := openShop(t)
			sut.repo.Tag(t.Context(), "7", tags...)
			present, absent := checksOf(c, func(m any) event.Pattern { return event.Call(Repo.Tag, "7", m) })(tc.want)
			assert.Equal(t, tc.fits[i], verdictOf(t, name, present, absent), "%s of %q", name, tags)
		}
	}
}

func TestAMatcherCannotChangeTheRecord(t *testing.T) {
	sorts := func(s []int) bool { slices.Sort(s); return true }
	for name, matcher := range map[string]any{
		"Cond":      gomock.Cond(sorts),
		"MatchedBy": mock.MatchedBy(sorts),
		"in Not":    gomock.Not(gomock.Not(gomock.Cond(sorts))),
		"an option": assertions.Eq([]int{}, cmp.Comparer(func(a, b []int) bool { return sorts(a) && sorts(b) })),
	} {
		t.Run(name, func(t *testing.T) {
			sut, c := openShop(t)
			sut.bus.Publish("topic", []int{2, 1})
			sut.audit.Note([]int{2, 1})
			sut.log.Info("m", "v", []int{2, 1}, slog.Group("g", "v", []int{2, 1}))
			for _, want := range []any{matcher, []int{2, 1}} {
				assertions.Called(t, c, Bus.Publish, "topic", want)
				assertions.Called(t, c, Audit.Note, want)
				assertions.Logged(t, c, info, "m", "v", want, "g.v", want)
			}
		})
	}
}

func TestAStreamThatAMatcherReadProvesNoAbsence(t *testing.T) {
	sut, c := openShop(t)
	sut.bus.Publish("topic", io.MultiReader(strings.NewReader("secret")))
	gives := gomock.Cond(func(r io.Reader) bool { b, _ := io.ReadAll(r); return string(b) == "secret" })
	assertions.Called(t, c, Bus.Publish, "topic", gives)
	assert.Contains(t, outcome(t, func(t tb) bool { return assertions.NotCalled(t, c, Bus.Publish, "topic", gives) }), "is a stream")
}

type redacted string

func (redacted) LogValue() slog.Value { return slog.StringValue("***") }

type masked struct{ password string }

func (masked) String() string { return "***" }

func TestContainsFindsOnlyWhatALoggerWouldWrite(t *testing.T) {
	r := fakes.NewRecorder()
	fakes.Slog(r).Info("m", "valuer", redacted("hunter2"), "stringer", []masked{{"hunter2"}},
		slog.Group("outer", slog.Group("inner", "key", map[string][]any{"args": {&login{User: "hunter2"}}})))
	for key, n := range map[string]int{"valuer": 0, "stringer": 0, "outer": 1, "outer.inner": 1, "outer.inner.key.args": 1} {
		fits(t, r, n, event.Log(info, "m", key, assertions.Contains("hunter2")))
	}
}

// A starred hides its text from fmt, and not from encoding/json.
type starred string

func (starred) String() string { return "***" }

func TestContainsDoubtsAPartThatOnlyJSONWouldWrite(t *testing.T) {
	assert.Equal(t, cannotTell, loggedAs(t, []starred{"hunter2"}, assertions.Contains("hunter2")))
	assert.Equal(t, differs, loggedAs(t, []starred{"other"}, assertions.Contains("hunter2")))
	assert.Equal(t, fitsIt, loggedAs(t, []rune("hunter2"), assertions.Contains("hunter2")))
}

func TestARoutersWildcardInAURLIsInDoubt(t *testing.T) {
	r := fakes.NewRecorder()
	send(t.Context(), t, fakes.NewHTTP(r), "GET", "http://a.test/users/7", "")
	for path, want := range map[string]verdict{"/users/:id": cannotTell, "/orders/:id": differs, "/users/7:undelete": differs} {
		present, absent := checksOf(r, func(m any) event.Pattern { return event.Request("GET", m) })(path)
		assert.Equal(t, want, verdictOf(t, path, present, absent), path)
	}
}
