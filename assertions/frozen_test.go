package assertions_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/fakes/otelfake"
	"github.com/mockrig/mockrig/fakes/zapfake"
)

// Users commit their golden files, so every later version must accept this one, written by the first. Neither
// it nor the run may change; a new kind of line gets a new sample.
func TestAGoldenFileOfTheFirstVersionStillHolds(t *testing.T) {
	const file, sum = "testdata/frozen/v1.timeline", "9c5a72b969b591ceefea02629581beb2f9719de48bcc140cb5d9a209171d48fa"
	t.Setenv("MOCKRIG_UPDATE", "")
	frozen, err := os.ReadFile(file)
	require.NoError(t, err)
	require.Equal(t, sum, fmt.Sprintf("%x", sha256.Sum256(frozen)), "the sample must not be written again")

	c := runOfTheFirstVersion(t)
	assertions.Golden(t, c, file)
	assert.Equal(t, string(frozen), update(t, c, filepath.Join(t.TempDir(), "again")), "an update would change users' files")
}

// The sample's own types, so that no change to another test's reaches it.
type (
	Ledger interface {
		Post(ctx context.Context, e *Entry) (int64, error)
		Sum(accounts ...string) map[string]float64
		Open() Cursor
		Close()
	}
	Cursor interface{ Read(p []byte) (int, error) }
	Clock  func() time.Time
	Entry  struct {
		Account string
		Cents   int64
		At      time.Time
		Due     time.Duration
		Lines   []Entry
		memo    []byte
	}
	bank struct {
		Live, Archive Ledger
		Now           Clock
	}
)

func runOfTheFirstVersion(t *testing.T) *automock.Container {
	errClosed := errors.New("account closed")
	b, c := automock.Build[*bank](t, func(b bank) *bank { return &b },
		automock.When(Ledger.Post).Return(41, nil).Fail(fmt.Errorf("post: %w", errClosed)).Panic("disk full"),
		automock.When(Ledger.Sum).Return(map[string]float64{"b": 2.5, "a": 1}),
		automock.When(automock.Func[Clock]()).Do(time.Now),
	)
	r := automock.Get[*fakes.Recorder](c)
	_, tracer, _, _ := otelfake.New(r)
	zap, _ := zapfake.New(r)
	h := fakes.NewHTTP(r)
	h.Reply("POST /transfers", http.StatusCreated, "")
	h.Fail("/down", errClosed)

	ctx, outer := tracer.Start(t.Context(), "transfer", trace.WithAttributes(attribute.String("to", "b"), attribute.Int("cents", 250)))
	_, _ = b.Live.Post(ctx, &Entry{Account: "a", Cents: -250, At: b.Now(), Due: time.Hour, Lines: []Entry{{Cents: 1}}, memo: []byte("rent")})
	_, err := b.Archive.Post(context.Background(), nil)
	inner, child := tracer.Start(ctx, "notify")
	child.AddEvent("retry", trace.WithAttributes(attribute.Bool("last", true)))
	child.RecordError(errClosed)
	child.SetStatus(codes.Error, "not sent")
	send(inner, t, h, "POST", "https://ann:hunter2@bank.test/transfers?dry=1", `{"cents":250}`)
	send(inner, t, h, "GET", "https://bank.test/down", "")
	child.End()
	fakes.Slog(r).WarnContext(ctx, "two\nlines, \"café\"", "z", 0.5, "err", err, "at", time.Now(), "took", time.Second, "none", nil,
		slog.Group("user", "name", "ann lee"), "trace_id", outer.SpanContext().TraceID().String())
	outer.SetStatus(codes.Ok, "")
	outer.End()

	b.Live.Sum("a", "b")
	_, _ = b.Live.Open().Read(make([]byte, 2))
	b.Live.Close()
	assert.Panics(t, func() {
		for range 2 {
			_, _ = b.Live.Post(t.Context(), &Entry{})
		}
	})
	fakes.StdLog(r).Print("plain")
	zap.Named("db").Sugar().Errorw("zap", "tables", []string{"a", "b"})
	_, _ = fmt.Fprintf(fakes.JSONLog(r), `{"level":"trace","message":"json","n":%d,"g":{"k":[1]}}`+"\n", uint64(math.MaxUint64))
	fakes.Slog(r).Info(strings.Repeat("long ", 60))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	send(cancelled, t, h, "DELETE", "https://bank.test/", "")
	_, _ = tracer.Start(t.Context(), "leak")
	return c
}
