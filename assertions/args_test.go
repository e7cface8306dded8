package assertions_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

func TestArgs(t *testing.T) {
	shop, c := openShop(t)
	assert.Empty(t, assertions.Args[*order](t, c, Repo.Save))
	ctx, reused := t.Context(), &order{ID: "7"}
	_ = shop.repo.Save(ctx, reused)
	reused.ID = "8"
	_ = shop.repo.Save(ctx, reused)
	_ = shop.repo.Save(ctx, nil)
	shop.repo.Move("a", "b", 250)
	shop.repo.Tag(ctx, "7", "gift", "rush")
	shop.repo.Tag(ctx, "8")
	for _, payload := range []any{order{ID: "7"}, errDeclined, nil} {
		shop.bus.Publish("topic", payload)
	}
	shop.audit.Note(1, nil, "two")
	shop.audit.Note(3)
	_ = shop.notify(ctx, "sent")

	assertions.Args[*order](t, c, Repo.Save)[0].ID = "a result is a copy"
	assert.Equal(t, []*order{{ID: "7"}, {ID: "8"}, nil}, assertions.Args[*order](t, c, Repo.Save))
	assert.Equal(t, []int64{250}, assertions.Args[int64](t, c, Repo.Move))
	assert.Equal(t, []string{"sent"}, assertions.Args[string](t, c, automock.Func[notify]()))
	assert.Equal(t, []context.Context{ctx, ctx}, assertions.Args[context.Context](t, c, Repo.Tag))
	assert.Equal(t, [][]string{{"gift", "rush"}, nil}, assertions.Args[[]string](t, c, Repo.Tag))

	assert.Equal(t, []string{"topic", "topic", "topic"}, assertions.Args[string](t, c, Bus.Publish), "its own type comes before an interface")
	assert.Equal(t, []any{order{ID: "7"}, errDeclined, nil}, assertions.Args[any](t, c, Bus.Publish))
	assert.Equal(t, []order{{ID: "7"}}, assertions.Args[order](t, c, Bus.Publish))
	assert.Equal(t, []error{errDeclined, nil}, assertions.Args[error](t, c, Bus.Publish))

	assert.Equal(t, [][]any{{1, nil, "two"}, {3}}, assertions.Args[[]any](t, c, Audit.Note))
	assert.Equal(t, []any{1, nil, "two", 3}, assertions.Args[any](t, c, Audit.Note))
	assert.Equal(t, []int{1, 3}, assertions.Args[int](t, c, Audit.Note))
}

func TestArgsBeforeAVariadic(t *testing.T) {
	type Printer interface {
		Print(width int, words ...string)
	}
	c := automock.New(t)
	automock.Get[Printer](c).Print(80, "a", "b")
	assert.Equal(t, []int{80}, assertions.Args[int](t, c, Printer.Print))
	assert.Equal(t, []string{"a", "b"}, assertions.Args[string](t, c, Printer.Print))
}

func TestArgsMisuse(t *testing.T) {
	s := newTranscript(t)
	shop, c := openShop(t)
	shop.cancel(t.Context(), "8")
	s.misuse("a value for a pointer", func(t tb) bool { return assertions.Args[order](t, c, Repo.Save) != nil })
	s.misuse("an interface that no parameter is", func(t tb) bool { return assertions.Args[fmt.Stringer](t, c, Repo.Save) != nil })
	s.misuse("two of that type", func(t tb) bool { return assertions.Args[string](t, c, Repo.Move) != nil })
	s.misuse("one, and a variadic of them", func(t tb) bool { return assertions.Args[string](t, c, Repo.Tag) != nil })
	s.misuse("a type that the subject does not have", func(t tb) bool { return assertions.Args[string](t, c, Unused.Ping) != nil })
	s.misuse("no source", func(t tb) bool { return assertions.Args[string](t, nil, Repo.Get) != nil })
}
