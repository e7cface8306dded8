package clients_test

import (
	"context"
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/interop/internal/fails"
)

type cache struct{ redis redis.Cmdable }

func newCache(r redis.Cmdable) *cache { return &cache{r} }

func (c *cache) getOrSet(ctx context.Context, key, value string) (string, error) {
	got, err := c.redis.Get(ctx, key).Result()
	if errors.Is(err, redis.Nil) {
		return value, c.redis.Set(ctx, key, value, time.Minute).Err()
	}
	return got, err
}

func (c *cache) evict(ctx context.Context, keys ...string) error {
	tx := c.redis.TxPipeline()
	tx.Del(ctx, keys...)
	tx.HSet(ctx, "stats", "evicted", len(keys))
	_, err := tx.Exec(ctx)
	return err
}

func TestRedisHitAndMiss(t *testing.T) {
	subject, c := automock.Build[*cache](t, newCache,
		automock.When(redis.Cmdable.Get).Return(redis.NewStringResult("", redis.Nil)),
		automock.When(redis.Cmdable.Get, "hit").Return(redis.NewStringResult("old", nil)),
	)

	for key, want := range map[string]string{"hit": "old", "miss": "new"} {
		got, err := subject.getOrSet(t.Context(), key, "new")
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	assertions.Only(t, c, event.Call(redis.Cmdable.Get), event.Call(redis.Cmdable.Set, "miss", "new", time.Minute))
}

func TestRedisPipelineIsAMockToo(t *testing.T) {
	subject, c := automock.Build[*cache](t, newCache, automock.When(redis.Pipeliner.Exec).Fail(redis.TxFailedErr))

	require.ErrorIs(t, subject.evict(t.Context(), "a", "b"), redis.TxFailedErr)
	assertions.InOrder(t, c,
		event.Call(redis.Pipeliner.Del, "a", "b"),
		event.Call(redis.Pipeliner.HSet, "stats", "evicted", 2),
		event.Call(redis.Pipeliner.Exec))
}

func TestRedisScanEndsByDefault(t *testing.T) {
	keys := automock.Get[redis.Cmdable](automock.New(t)).Scan(t.Context(), 0, "*", 10).Iterator()

	assert.False(t, keys.Next(t.Context())) //nolint:staticcheck // code written before iterators calls it
	assert.NoError(t, keys.Err())
}

func TestEveryRedisCommandAnswers(t *testing.T) {
	// The limit is met exactly, and the next test exceeds it, which shows that each call is recorded once.
	methods := reflect.TypeFor[redis.Cmdable]().NumMethod()
	require.Greater(t, methods, 500)
	callEveryCommand(t, automock.New(t, automock.Limit(methods)))

	fails.With(t, func(short *fails.T) { callEveryCommand(t, automock.New(short, automock.Limit(methods-1))) }, "Limit")
}

func callEveryCommand(t *testing.T, c *automock.Container) {
	client := automock.Get[redis.Cmdable](c)
	commands := reflect.ValueOf(&client).Elem()
	for i := range commands.NumMethod() {
		m, fn := commands.Type().Method(i), commands.Method(i)
		var args []reflect.Value
		for in := range m.Type.Ins() {
			args = append(args, reflect.Zero(in))
		}
		if m.Type.IsVariadic() {
			args = args[:len(args)-1]
		}
		for _, result := range fn.Call(args) {
			if cmd, ok := result.Interface().(redis.Cmder); ok {
				assert.NoError(t, cmd.Err(), m.Name)
			}
		}
	}
}

func TestRedisFailures(t *testing.T) {
	miss := automock.When(redis.Cmdable.Get).Return(redis.NewStringResult("", redis.Nil))
	t.Run("another expiry", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			subject, c := automock.Build[*cache](t, newCache, miss)
			_, _ = subject.getOrSet(t.Context(), "k", "v")
			assertions.Called(t, c, redis.Cmdable.Set, "k", "v", time.Hour)
		}, "1h0m0s", "1m0s")
	})
	t.Run("a call on the pipeline, checked on the client", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			subject, c := automock.Build[*cache](t, newCache)
			_ = subject.evict(t.Context(), "a")
			assertions.Called(t, c, redis.Cmdable.Del, "a")
		}, "Pipeliner.Del")
	})
	t.Run("an error where a command belongs", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*cache](t, newCache, automock.When(redis.Cmdable.Get).Fail(redis.Nil))
		}, "Cmdable.Get", "Return")
	})
	t.Run("a string where a command belongs", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*cache](t, newCache, automock.When(redis.Cmdable.Get).Return("v", nil))
		}, "*redis.StringCmd")
	})
	t.Run("strict", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			subject, _ := automock.Build[*cache](t, newCache, miss, automock.StrictAll())
			_, _ = subject.getOrSet(t.Context(), "k", "v")
		}, "Cmdable.Set")
	})
	t.Run("the concrete client, where no stand-in is made", func(t *testing.T) {
		fails.With(t, func(t *fails.T) {
			automock.Build[*cache](t, func(r *redis.Client) *cache { return newCache(r) }, automock.StrictAll())
		}, "*redis.Client")
	})
}
