package automock

import (
	"context"
	"database/sql"
	"log"
	"log/slog"
	"net/http"
	"reflect"
	"sync"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/container"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/mock/sqldriver"
	"github.com/mockrig/mockrig/internal/record/journal"
	"github.com/mockrig/mockrig/internal/typecache"
)

// A host is what all views of a container share. It makes each fake only when a slot needs it, so that a
// check can tell that nothing writes to the recorder.
type host struct {
	t        TB
	inner    *container.Container
	recorder *fakes.Recorder
	whole    view

	mu     sync.Mutex
	slog   *slog.Logger
	log    *log.Logger
	http   *fakes.HTTP
	client *http.Client
}

var containerType = reflect.TypeFor[*Container]()

var builtIns = map[reflect.Type]func(*host) any{
	reflect.TypeFor[context.Context]():    func(h *host) any { return h.inner.Context() },
	reflect.TypeFor[*gomock.Controller](): func(h *host) any { return h.inner.Group().Controller() },
	reflect.TypeFor[*fakes.Recorder]():    func(h *host) any { return h.recorder },
	reflect.TypeFor[*fakes.HTTP]():        func(h *host) any { return h.transport() },
	reflect.TypeFor[*http.Client]():       func(h *host) any { return once(&h.client, h.transport().Client) },
	reflect.TypeFor[*slog.Logger]():       func(h *host) any { return h.logger() },
	reflect.TypeFor[slog.Handler]():       func(h *host) any { return h.logger().Handler() },
	reflect.TypeFor[*log.Logger]():        func(h *host) any { return once(&h.log, func() *log.Logger { return fakes.StdLog(h.recorder) }) },
}

func once[T any](kept **T, create func() *T) *T {
	if *kept == nil {
		*kept = create()
	}
	return *kept
}

func (h *host) transport() *fakes.HTTP {
	return once(&h.http, func() *fakes.HTTP { return fakes.NewHTTP(h.recorder) })
}

func (h *host) logger() *slog.Logger {
	return once(&h.slog, func() *slog.Logger { return fakes.Slog(h.recorder) })
}

// An interfaceKind is kept for each interface, since most slots have one.
type interfaceKind struct{ builtIn, likeTest bool }

var interfaces typecache.Cache[interfaceKind]

// IsBuiltIn implements container.Host.
func (h *host) IsBuiltIn(t reflect.Type) bool {
	if t.Kind() != reflect.Interface {
		return builtIns[t] != nil || t == containerType || t == reflect.TypeOf(h.t)
	}
	kind := interfaces.Get(t, func(t reflect.Type) interfaceKind {
		methods := method.SetOf(t)
		return interfaceKind{builtIns[t] != nil, methods.Named("Helper") != nil || methods.Named("Cleanup") != nil}
	})
	return kind.builtIn || kind.likeTest && reflect.TypeOf(h.t).Implements(t)
}

// BuiltIn implements container.Host.
func (h *host) BuiltIn(t reflect.Type, from container.View) any {
	if t == containerType {
		return h.seenFrom(from)
	}
	create := builtIns[t]
	if create == nil {
		return h.t
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return create(h)
}

// Wraps implements container.Host.
func (*host) Wraps(t reflect.Type) reflect.Type {
	if t == reflect.TypeFor[*sql.DB]() {
		return reflect.TypeFor[fakes.SQL]()
	}
	return nil
}

// Wrap implements container.Host.
func (h *host) Wrap(inner any) any {
	behind, ok := inner.(fakes.SQL)
	if !ok {
		return (*sql.DB)(nil) // the test registered a nil
	}
	db := fakes.OpenDB(behind)
	sqldriver.Attend(db, journal.Must(h.recorder))
	return db
}

func (h *host) seenFrom(slots container.View) *Container {
	if slots == h.whole.View {
		return &h.whole.public
	}
	v := &view{View: slots, host: h}
	v.public = Container{journal.NewHandle(journal.Must(h.recorder), slots), v}
	return &v.public
}
