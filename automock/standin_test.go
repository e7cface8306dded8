package automock_test

import (
	"context"
	"database/sql"
	"log/slog"
	"net/http"
	"regexp"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/zap"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/automock/testdata/mockgen"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

type (
	catalog struct {
		prices *priceList
		audit  *auditor
	}
	priceList struct {
		mu      sync.Mutex
		ledger  *ledger
		cache   map[string]string
		timeout time.Duration
		now     func() time.Time
		limit   *int
		events  chan int
	}
	ledger struct {
		ledgerBase
		store Store
		log   *slog.Logger
	}
	ledgerBase struct{ seen map[int]bool }
	auditor    struct {
		ledger  *ledger
		catalog *catalog
		self    *auditor
	}
)

func newCatalog(prices *priceList, audit *auditor) *catalog { return &catalog{prices, audit} }

func (p *priceList) price(item string) string {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.now()
	p.ledger.seen[1] = true
	p.ledger.log.Info("priced")
	p.cache[item] = load(p.ledger.store, item)
	return p.cache[item]
}

func TestAStubReachesAMockInsideStandIns(t *testing.T) {
	cat, c := automock.Build[*catalog](t, newCatalog, automock.When(Store.Load, "tea").Return("250", nil))

	assert.Equal(t, "250", cat.prices.price("tea"))

	assertions.Called(t, c, Store.Load, "tea")
	assertions.Called(t, c, automock.Func[func() time.Time]())
	assertions.Logged(t, c, slog.LevelInfo, "priced")
	assert.Nil(t, cat.prices.limit, "only a pointer to a struct gets a stand-in in a field")
	assert.Nil(t, cat.prices.events)
	golden(t, c.Wiring())
}

func TestThereIsOneStandInOfAType(t *testing.T) {
	type pair[T any] struct{ first, second *Holder[T] }
	cat, c := automock.Build[*catalog](t, newCatalog)
	assert.Same(t, cat.prices.ledger, cat.audit.ledger)
	assert.Same(t, cat.prices, automock.Get[*priceList](c))

	stores, mailers := automock.Get[*pair[Store]](c), automock.Get[*pair[Mailer]](c)
	assert.Same(t, stores.first, stores.second)
	assert.Same(t, cat.prices.ledger.store, stores.first.dep)
	assert.NotNil(t, mailers.first.dep)

	other, _ := automock.Build[*catalog](t, newCatalog)
	assert.NotSame(t, cat.prices, other.prices)
}

func TestAFieldThatWouldCloseACycleStaysNil(t *testing.T) {
	cat, _ := automock.Build[*catalog](t, newCatalog)
	assert.Nil(t, cat.audit.self)
	assert.Nil(t, cat.audit.catalog, "the subject")

	// The cycle goes through a constructor, whichever end it is entered at.
	through := automock.Provide(func(a *auditor) *catalog { return &catalog{audit: a} })
	audit, c := slot[*auditor](t, through)
	assert.Nil(t, audit.catalog)
	assert.Same(t, audit, automock.Get[*catalog](c).audit)
	cat, _ = slot[*catalog](t, through)
	assert.Nil(t, cat.audit.catalog)
}

func TestARegistrationWinsInsideAStandIn(t *testing.T) {
	own, store := &ledger{}, newMemStore()
	cat, _ := automock.Build[*catalog](t, newCatalog, automock.Use(own), automock.At("priceList.timeout", automock.Use(time.Second)))
	assert.Same(t, own, cat.prices.ledger)
	assert.Equal(t, time.Second, cat.prices.timeout)

	cat, _ = automock.Build[*catalog](t, newCatalog, automock.At("prices", automock.At("store", automock.Use(store))))
	assert.Same(t, store, cat.prices.ledger.store)
}

func TestAStandInThatASetUpAskedForFirstIsReachable(t *testing.T) {
	cat, c := automock.Build[*catalog](t, newCatalog, automock.Setup(func(p *priceList) { p.timeout = time.Hour }))
	cat.prices.price("tea")
	assert.Equal(t, time.Hour, cat.prices.timeout)
	assertions.Called(t, c, Store.Load)
}

func TestAnotherModulesStandInHasOnlyItsExportedFieldsFilled(t *testing.T) {
	mux, c := slot[*http.ServeMux](t)
	mux.Handle("/a", http.NotFoundHandler())
	assert.True(t, automock.Get[*sync.Mutex](c).TryLock())
	assert.NotNil(t, automock.Get[*sync.Pool](c).New)

	type renamed regexp.Regexp // its fields are still regexp's
	assert.Zero(t, *automock.Get[*renamed](c))
}

func TestAPointerToPlainDataPointsToAnEmptyValue(t *testing.T) {
	n, c := slot[*int](t)
	assert.Zero(t, *n)
	assert.Equal(t, map[string]int{}, *automock.Get[*map[string]int](c))
}

func TestWhatBuiltWithoutStandInsGetsNone(t *testing.T) {
	type deps struct {
		Prices *priceList
		DB     *sql.DB
	}
	d, c := slot[deps](t)
	assert.Zero(t, d)

	var filled catalog
	automock.Fill(c, &filled)
	assert.Zero(t, filled)

	automock.Get[*priceList](c)
	assert.Nil(t, automock.Get[func() *priceList](c)().ledger, "a default answer is a zero struct")
}

func TestStruct(t *testing.T) {
	prices, c := automock.Build[*priceList](t, automock.Struct[priceList], automock.When(Store.Load).Return("250", nil))
	assert.Equal(t, "250", prices.price("tea"))
	assert.Contains(t, c.Wiring(), "real from automock.Struct[automock_test.priceList]")

	type wrapper struct{ Store }
	store, c := slot[Store](t, automock.Provide(automock.Struct[wrapper]), automock.At("wrapper.Store", automock.When(Store.Load).Return("inner", nil)))
	require.IsType(t, &wrapper{}, store)
	assert.Equal(t, "inner", load(store, ""))
	assertions.Called(t, c, Store.Load)
}

func TestADatabaseIsAFakeOverAMock(t *testing.T) {
	type repo struct{ db *sql.DB }
	type both struct {
		db   *sql.DB
		repo *repo
	}
	b, c := automock.Build[both](t, func(db *sql.DB, r *repo) both { return both{db, r} }, automock.When(fakes.SQL.Exec, "DROP t").Fail(errBoom))
	assert.Same(t, b.db, b.repo.db)
	assert.Same(t, b.db, automock.Get[*sql.DB](c))
	_, err := b.repo.db.ExecContext(bg, "DROP t")
	require.ErrorIs(t, err, errBoom)

	none, _ := slot[*sql.DB](t, automock.Use[fakes.SQL](nil))
	assert.Nil(t, none)
}

func TestDatabasesSideBySideGetAMockEach(t *testing.T) {
	dbs, c := automock.Build[[]*sql.DB](t, func(primary, replica *sql.DB) []*sql.DB { return []*sql.DB{primary, replica} },
		automock.StrictAll(), automock.At("replica", automock.When(fakes.SQL.Exec).Fail(errBoom)))
	_, err := dbs[1].ExecContext(context.Background(), "DROP t")
	require.ErrorIs(t, err, errBoom)
	assertions.Called(t, c.At("replica"), fakes.SQL.Exec)
	assertions.NotCalled(t, c.At("primary"), fakes.SQL.Exec)
	assert.Same(t, dbs[0], automock.Get[*sql.DB](c.At("primary")))
}

type tariff struct {
	store   Store
	pattern *regexp.Regexp
}

func NewTariff(store Store) *tariff { return &tariff{store, regexp.MustCompile("^[a-z]+$")} } //nolint:revive // the remedy must name it

func (f *tariff) valid(item string) bool { return f.pattern.MatchString(load(f.store, item)) }

func TestStandInFailures(t *testing.T) {
	type logged struct{ log *zap.Logger } //nolint:unused // the container fills it
	validates := func(f *tariff) bool { return f.valid("tea") }
	failures(t, []failure{
		{"StrictAll makes none", func(t *TB) { slot[*priceList](t, automock.StrictAll()) }},
		{"nor for the fields of a Struct", func(t *TB) { automock.Build[*catalog](t, automock.Struct[catalog], automock.StrictAll()) }},
		{"the type has an adapter", func(t *TB) { slot[*zap.Logger](t) }},
		{"a field's type has an adapter", func(t *TB) { slot[*logged](t) }},
		{"the type is a mock of mockgen's", func(t *TB) { slot[*mockgen.MockRepo](t) }},
		{"Struct is given a pointer", func(t *TB) { automock.Build[**catalog](t, automock.Struct[*catalog]) }},
		{"At names the slot, not what is in it", func(t *TB) { slot[*ledger](t, automock.At("dep", automock.When(Store.Load))) }},
		{"a constructor panics inside one", func(t *TB) { automock.Build[bool](t, validates) }},
		{"the panic is a stub's, and not the stand-in's", func(t *TB) { automock.Build[bool](t, validates, automock.When(Store.Load).Panic("boom")) }},
	})
	assert.False(t, testtb.Run(func(t *TB) { automock.Build[bool](t, validates, automock.Provide(NewTariff)) }).Failed(), "the remedy works")
}
