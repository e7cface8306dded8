package tasks

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
)

type Feed interface {
	Watch(ctx context.Context) (<-chan string, error)
}

type Index interface {
	Refresh(id string)
}

type Indexer struct {
	feed  Feed
	index Index
}

func NewIndexer(feed Feed, index Index) *Indexer { return &Indexer{feed, index} }

func (i *Indexer) Run(ctx context.Context) error {
	changes, err := i.feed.Watch(ctx)
	if err != nil {
		return err
	}
	for id := range changes {
		i.index.Refresh(id)
	}
	return nil
}

func TestRunToTheEnd(t *testing.T) {
	indexer, c := automock.Build[*Indexer](t, NewIndexer,
		automock.When(Feed.Watch).Do(func() (<-chan string, error) {
			changes := make(chan string, 1)
			changes <- "7"
			close(changes)
			return changes, nil
		}),
	)

	require.NoError(t, indexer.Run(t.Context()))

	assertions.Called(t, c, Index.Refresh, "7")
}

func TestRunInTheBackground(t *testing.T) {
	changes := make(chan string, 1)
	defer close(changes)
	indexer, c := automock.Build[*Indexer](t, NewIndexer, automock.When(Feed.Watch).Return(changes, nil))
	go func() { _ = indexer.Run(t.Context()) }()

	changes <- "7"

	assertions.Eventually(t, c, 10*time.Second, event.Call(Index.Refresh, "7"))
}
