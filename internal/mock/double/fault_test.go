package double_test

import (
	"iter"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// inject fails the calls to the named method with err, as a sweep does. It returns the names of those on offer.
func inject(c *automock.Container, name string, err error) (offered *[]string) {
	offered = new([]string)
	j, _ := journal.Open(c)
	j.SetFault(func(e journal.Event) error {
		called := e.(*journal.Call).Method.Name
		if *offered = append(*offered, called); called == name {
			return err
		}
		return nil
	})
	return offered
}

func outcomes(c *automock.Container) (by []string) {
	j, _ := journal.Open(c)
	for _, e := range j.Events() {
		by = append(by, e.(*journal.Call).Outcome().By.String())
	}
	return by
}

func TestAFaultBeatsAStubAndIsNotCounted(t *testing.T) {
	repo, c := mockOf[Repo](t, automock.When(Repo.Get).Return(&Order{}, nil).Times(0), automock.When(Repo.Save).Fail(errBoom))
	offered := inject(c, "Get", assert.AnError)

	order, err := repo.Get(bg, "7")
	assert.Equal(t, []any{(*Order)(nil), assert.AnError, errBoom, 0}, []any{order, err, repo.Save(bg, nil), repo.Count(1)})
	assert.Equal(t, []string{"Get", "Save"}, *offered)
	assert.Equal(t, []string{"injected", "stub", "default"}, outcomes(c))
}

func TestAFaultThatIsAWholeAnswer(t *testing.T) {
	store, c := mockOf[Store](t)
	inject(c, "Load", journal.Answer{"odd", nil})

	assert.Equal(t, "odd", loads(store, "a"))
}

func TestAnIteratorFailsOnlyWhenItIsRangedOver(t *testing.T) {
	one := func(yield func(*Order, error) bool) { yield(&Order{}, nil) }
	lister, c := mockOf[Lister](t, automock.When(Lister.List).Return(nil).Return(one))
	offered := inject(c, "List", errBoom)

	assert.Nil(t, lister.List(bg))
	seq := lister.List(bg)
	require.Empty(t, *offered)
	assert.Equal(t, []any{(*Order)(nil), errBoom}, collect(seq))
	assert.Equal(t, []string{"stub", "injected"}, outcomes(c))

	offered = inject(c, "Open", errBoom)
	assert.Equal(t, []any{&Order{}, nil}, collect(lister.List(bg)))
	assert.Len(t, *offered, 1, "the stub's own iterator was not replaced by the wrapper")
}

func TestAMockOfAnIteratorIsOfferedOneFault(t *testing.T) {
	lister, c := mockOf[Lister](t)
	offered := inject(c, "", errBoom)

	assert.Empty(t, collect(lister.List(bg)))
	assert.Equal(t, []string{"List"}, *offered)
	assert.Equal(t, []any{(*Order)(nil), errBoom}, collect(automock.Get[iter.Seq2[*Order, error]](c)))
}

func TestAFaultMayCutASequenceShort(t *testing.T) {
	test := func(t *testing.T) {
		t.Helper()
		store, c := mockOf[Store](t)
		gomock.InOrder(automock.Expect(c, Store.Put), automock.Expect(c, Store.Load).Return("in order", nil))
		automock.Expect(c, Store.Load, "other")
		inject(c, "Put", errBoom)

		assert.Equal(t, errBoom, store.Put("k", "v"))
		assert.Empty(t, loads(store, "k"))
	}
	t.Run("known gomock", test)
	t.Run("unknown gomock", func(t *testing.T) { withUnknownGomock(t); test(t) })
}
