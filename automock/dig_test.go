package automock_test

import (
	"database/sql"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

// In and Out have the shape of dig's markers. The interop module tests the real ones.
type (
	In  struct{ _ struct{} }
	Out struct{ _ struct{} }
)

type Params struct {
	In
	Writer Store   `name:"rw"`
	Reader Store   `name:"ro"`
	Shards []Store `group:"shards"`
	DB     *sql.DB `optional:"true"`
}

type Stores struct {
	Out
	Writer Store   `name:"rw"`
	First  Store   `group:"shards"`
	Rest   []Store `group:"shards,flatten"`
}

func NewStores() Stores {
	return Stores{Writer: named("w"), First: named("1"), Rest: []Store{named("2"), named("3")}}
}

func TestDigTags(t *testing.T) {
	p, c := slot[Params](t, automock.Provide(NewStores), automock.At("ro", automock.When(Store.Load).Return("r", nil)))

	got := load(p.Writer, "") + load(p.Reader, "")
	for _, shard := range p.Shards {
		got += load(shard, "")
	}

	assert.Equal(t, "wr123", got)
	assert.Nil(t, p.DB)
	assert.Same(t, p.Writer, automock.Get[Store](c.At("rw")))
	assertions.Called(t, c.At("ro"), Store.Load)
}

func TestAnOutStructAsTheSubject(t *testing.T) {
	stores, _ := automock.Build[Stores](t, NewStores)
	assert.Equal(t, "w", load(stores.Writer, ""))
}

func TestDigFailures(t *testing.T) {
	type needsDB struct {
		In
		DB *DB `name:"main"`
	}
	type offersDB struct {
		Out
		DB *DB `name:"mian"`
	}
	failures(t, []failure{
		{"a field is required", func(t *TB) { slot[needsDB](t, automock.Provide(func() offersDB { return offersDB{} })) }},
		{"nothing takes the name or the group", func(t *TB) { slot[Store](t, automock.Provide(NewStores)) }},
	})
}
