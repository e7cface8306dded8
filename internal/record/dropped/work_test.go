package dropped_test

import (
	"context"
	"database/sql"
	"io"
	"io/fs"
	"iter"
	"net/http"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/dropped"
)

type (
	ctx     = context.Context
	Order   struct{ ID string }
	Message struct{}
	Options struct{}
	config  struct{}
	Tx      interface{ Commit() error }
	Event   interface{ Kind() string }
	Option  func(*config) error
	Handler func(ctx) error
	Next    func(ctx) error
	Node    interface{ Name() string }
	Job     interface{ Name() string }
	Account interface{ Name() string }

	Visitor      func(Account) error
	ShutdownFunc func(ctx) error
)

type works interface {
	InTx(ctx, func(ctx) error) error
	WithinTransaction(ctx, func(ctx, Tx) error) error
	Transaction(func(*sql.Tx) error, ...*sql.TxOptions) error
	ReadCommitted(ctx, Handler) error
	RunInTx(ctx, *sql.TxOptions, func(ctx, *Order) error) error
	View(func(*sql.Tx) error) error
	Begin(func(works) error) error
	Execute(func() (any, error)) (any, error)
	Do(string, func() (any, error)) (any, error, bool)
	DoWithFallback(string, func() error, func(error) error) error
	Retry(ctx, func(attempt int) error) error
	WithRetry(ctx, func(attempt int) (again bool, err error)) error
	Batch(ctx, []func(ctx) error) error
	Breaker(func() error) error
	WithLock(string, func())
	WithOrder(ctx, string, func(Order) error) error
	Go(func() error)
	Submit(func()) error
	Parallel(ctx, ...func(ctx) error) error
	GetOrSet(string, func() (*Order, error)) (*Order, error)
	GetOrLoad(ctx, string, func(ctx, string) (*Order, error)) (*Order, error)
	Remember(string, any, func() (any, error)) error
	Open(string, func(io.Reader) error) error
	Update(ctx, string, func(*Order) error) error
	UpdateOrder(ctx, string, func(ctx, *Order) (*Order, error)) error
	UpdateByID(ctx, string, func(*Order) (bool, error)) error
	UpdateMessage(ctx, string, func(*Message) error) error
	UpdateStatus(ctx, string, func(string) string) error
	Modify(string, func(*Order))
	AddOrUpdate(string, func(Order) Order) error
	FindAndModify(ctx, string, func(*Order) bool) error
	Checkout(ctx, string, func(*Order) error) error
	CreateOrUpdate(ctx, *Order, func() error) (string, error)
	UnitOfWork(ctx, func(Order) error) error
	Poll(ctx, time.Duration, func(ctx) (bool, error)) error
	Watch(ctx, func(*sql.Tx) error, ...string) error
	Observe(string, func() error) error
	Handle(ctx, *Order, Next) error
	Get(ctx, string, func(ctx, string) ([]byte, error)) ([]byte, error)
	Take(any, string, func(any) error) error
	SetIfAbsent(string, func() (string, error)) (string, error)
	Background(func(ctx))
	WithJob(ctx, string, func(Job) error) error
	RunJob(ctx, string, func(ctx, Job) error) error
	LockNode(ctx, string, func(Node) error) error
	SubTransaction(ctx, func(ctx) error) error
	WatchTx(ctx, func(Tx) error) error
	RetryOnError(func() error) error
	RetryAfter(time.Duration, func() error) error
	RunOnPrimary(ctx, func(ctx) error) error
	RunWithTimeout(time.Duration, func(ctx) error) error
	PollEvery(ctx, time.Duration, func(ctx) (bool, error)) error
	ScanAndUpdate(ctx, string, func(*Order) error) error
	ListWithLock(ctx, string, func([]Order) error) error
	Replay(ctx, func(Tx) error) error
	Search(ctx, string, func(ctx, string) ([]Order, error)) ([]Order, error)
	GetWith(ctx, string, func(*Order) error) error
	Acquire(ctx, func()) (release func(), err error)
}

type innocents interface {
	Subscribe(string, func(ctx, *Order) error) error
	QueueSubscribe(string, string, func(*Message)) (io.Closer, error)
	Consume(ctx, string, func(ctx, *Order) error) error
	Receive(ctx, func(ctx, *Message)) error
	Start(ctx, func(ctx, *Order) error) error
	Run(ctx, func(ctx, Event) error) error
	Process(ctx, string, func(*Message) error) error
	Watch(ctx, string, func() error) error
	OnShutdown(func(ctx) error) error
	OnCommit(func())
	AfterTx(func() error) error
	AfterFunc(time.Duration, func()) *time.Timer
	Every(time.Duration, func(ctx) error) error
	ScheduleJob(string, func(ctx) error) error
	AddFunc(string, func()) (int, error)
	Register(string, func(ctx) error) error
	Handle(string, func(ctx, *Order) error) error
	GET(string, http.HandlerFunc)
	Use(func(http.Handler) http.Handler)
	Group(func(innocents)) innocents
	WithRetry(func(error) bool) innocents
	SetClock(func() time.Time)
	Cleanup(func())
	Changed(func(*Order)) (cancel func())
	ForEach(ctx, string, func(*Order) error) error
	EachTx(ctx, func(Tx) error) error
	Walk(string, fs.WalkDirFunc) error
	Range(func(string, *Order) bool)
	Scan(ctx, string, func(*Order) error) error
	Query(ctx, string, func(*sql.Rows) error) error
	Execute(ctx, string, func([]string) error) error
	Orders(ctx, string, func(*Order) error) error
	ListPages(ctx, *Order, func(*Order, bool) bool) error
	UpdateAll(ctx, func(*Order) error) error
	Find(ctx, func(*Order) bool) (*Order, error)
	Sort(func(a, b Order) int)
	Get(ctx, string, ...Option) error
	Update(ctx, *Order, Option) error
	Patch(ctx, *Order, func(*Options)) error
	Put(ctx, *Order, ...func(*config) error) error
	Dial(string, func(*config)) error
	Upload(ctx, io.Reader, func(int64)) error
	Issue(ctx, func() time.Time) (string, error)
	Connect(ctx, func() (string, error)) error
	Do(ctx, iter.Seq[Order]) error
	Track(string, context.CancelFunc)
	Play(string, func())
	Send(ctx, *Order, func(error)) error
	Open(ctx, string, func(*config) error) error
	Parse(string, func(*Order) (any, error)) (*Order, error)
	StartConsumer(ctx, string, func(*Order) error) error
	Observe(ctx, string, func(*Order) error) error
	UpdateLater(func() error) error
	ConnectAll(ctx, []func(*config) error) error
	RetryOf(func() error) func() error
	Wrap(func(ctx) error) (Handler, error)
	WithAuth(http.HandlerFunc) http.HandlerFunc
	WithLogging(func()) func()
	Accept(Visitor) error
	Children(func(Node) error) error
	Work(ctx, string, func(ctx, Job) error) error
	ListAccounts(ctx, func(Account) error) error
	ListWithCursor(ctx, string, func(*Order) error) error
	ScanWithPrefix(string, func(key, value []byte) error) error
	FindWith(ctx, func(*Order) bool) ([]*Order, error)
	Dequeue(ctx, string, func(*Order) error) error
	Sub(string, func(ctx, *Order) error) error
	SubscribeWithRetry(string, func(ctx, *Order) error) error
	SubscribeTransaction(ctx, func(*Order) error) error
	WatchLock(ctx, func()) error
	ScheduleRetry(time.Duration, func() error) error
	RunEvery(time.Duration, func(ctx) error) error
	RunAfter(time.Duration, func())
	RunAt(time.Time, func())
	RunOnShutdown(func(ctx) error)
	RunAfterCommit(ctx, func())
	OnCommitOrRollback(func() error) error
	Push(ShutdownFunc) error
	POST(string, func(Account) error) error
}

type Scheduler interface {
	Do(func() error) error
	Enqueue(string, func(ctx) error) error
}

type (
	RunInTx   func(ctx, func(ctx) error) error
	Subscribe func(string, func(*Order) error) error
)

func TestWork(t *testing.T) {
	for typ, isWork := range map[reflect.Type]bool{
		reflect.TypeFor[works]():                    true,
		reflect.TypeFor[RunInTx]():                  true,
		reflect.TypeFor[func(func() error) error](): true,
		reflect.TypeFor[innocents]():                false,
		reflect.TypeFor[Scheduler]():                false,
		reflect.TypeFor[Subscribe]():                false,
		reflect.TypeFor[iter.Seq2[*Order, error]](): false,
	} {
		for _, m := range method.SetOf(typ).Methods {
			assert.Equal(t, isWork, len(dropped.Work(m)) > 0, "%s, a %s", m, m.Type)
		}
	}
}

func TestOfTwoFuncsOnlyOneMayBeWork(t *testing.T) {
	assert.Equal(t, []int{1}, dropped.Work(method.SetOf(reflect.TypeFor[interface {
		Retry(ctx, func() error, func(error, time.Duration)) error
	}]()).Methods[0]))
}
