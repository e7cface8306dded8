package fakes

import (
	"context"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/internal/mock/generated"
)

// mockSQL is a container's mock of SQL. It is written out so that a *sql.DB needs neither a run-time mock nor
// a generated one. Only a container makes it, so its hook always has an engine.
type mockSQL struct {
	link     struct{ hook *generated.Hook } // where package mockid looks for it
	isgomock struct{}                       //nolint:unused // package mockid knows a mock by this field
}

func newMockSQL(ctrl *gomock.Controller) any {
	m := &mockSQL{}
	m.link.hook = generated.Offer(ctrl, m)
	return m
}

func (m *mockSQL) Exec(ctx context.Context, query string, args ...any) (Result, error) {
	return valueAndError[Result](m.link.hook.Engine().Call(m, "Exec", append([]any{ctx, query}, args...)...))
}

func (m *mockSQL) Query(ctx context.Context, query string, args ...any) (Rows, error) {
	return valueAndError[Rows](m.link.hook.Engine().Call(m, "Query", append([]any{ctx, query}, args...)...))
}

func (m *mockSQL) Begin(ctx context.Context) error {
	return lastError(m.link.hook.Engine().Call(m, "Begin", ctx))
}

func (m *mockSQL) Commit() error   { return lastError(m.link.hook.Engine().Call(m, "Commit")) }
func (m *mockSQL) Rollback() error { return lastError(m.link.hook.Engine().Call(m, "Rollback")) }

func valueAndError[T any](results []any) (T, error) {
	value, _ := results[0].(T)
	return value, lastError(results)
}

func lastError(results []any) error {
	err, _ := results[len(results)-1].(error)
	return err
}
