package ginkgo_test

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"

	. "github.com/onsi/ginkgo/v2" //nolint:revive // as Ginkgo suites are written
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

type Queue interface {
	Pop(ctx context.Context) (string, error)
	Close() error
}

// A Worker runs until its context is done, and its clean-up waits for that.
type Worker struct {
	queue Queue
	done  chan struct{}
}

func NewWorker(ctx context.Context, queue Queue) (*Worker, func()) {
	w := &Worker{queue, make(chan struct{})}
	go func() {
		defer close(w.done)
		<-ctx.Done()
	}()
	return w, func() {
		<-w.done
		_ = queue.Close()
	}
}

// Next pops on a goroutine of its own, with no GinkgoRecover.
func (w *Worker) Next() (job string) {
	var wg sync.WaitGroup
	wg.Go(func() { job, _ = w.queue.Pop(context.Background()) })
	wg.Wait()
	return job
}

var _ = Describe("a worker", func() {
	var (
		worker *Worker
		c      *automock.Container
	)
	BeforeEach(func() {
		worker, c = automock.Build[*Worker](GinkgoT(), NewWorker)
	})

	It("pops a job", func() {
		c.Apply(automock.When(Queue.Pop).Return("mail", nil))

		assert.Equal(GinkgoT(), "mail", worker.Next())
		assertions.Called(GinkgoT(), c, Queue.Pop)
	})

	It("meets an expectation in its clean-up", func() {
		automock.Expect(c, Queue.Close)
	})

	It("has a live context in a later node", func() {
		assert.NoError(GinkgoT(), automock.Get[context.Context](c).Err())
	})
})

var _ = Describe("a container that builds in a later node", Ordered, func() {
	var c *automock.Container
	BeforeAll(func() { c = automock.New(GinkgoT(), automock.Provide(NewWorker)) })

	It("builds", func() { automock.Get[*Worker](c) })

	It("keeps what it built", func() { assertions.NotCalled(GinkgoT(), c, Queue.Close) })
})

const failing = "MOCKRIG_FAILING_SPECS"

var _ = Describe("a mistake", func() {
	if os.Getenv(failing) == "" {
		return
	}
	It("calls a strict mock from a goroutine", func() {
		worker, _ := automock.Build[*Worker](GinkgoT(), NewWorker, automock.Strict[Queue](), automock.When(Queue.Close))
		worker.Next()
	})
	It("leaves an expectation unmet", func() {
		_, c := automock.Build[*Worker](GinkgoT(), NewWorker)
		automock.Expect(c, Queue.Pop)
	})
	It("makes one call too many from a goroutine", func() {
		worker, c := automock.Build[*Worker](GinkgoT(), NewWorker)
		automock.Expect(c, Queue.Pop).Times(1)
		worker.Next()
		worker.Next()
	})
	It("fails a check", func() {
		_, c := automock.Build[*Worker](GinkgoT(), NewWorker)
		assertions.Called(GinkgoT(), c, Queue.Pop)
	})
	It("cannot build", func() {
		automock.Build[*Worker](GinkgoT(), NewWorker, automock.Provide(func() (Queue, error) { return nil, os.ErrClosed }))
	})
	It("runs away on a goroutine", func() {
		worker, _ := automock.Build[*Worker](GinkgoT(), NewWorker, automock.Limit(3))
		for range 4 {
			worker.Next()
		}
	})
})

func TestSpecs(t *testing.T) { RunSpecs(t, "mockrig") }

// Ginkgo runs one suite in a process, so the specs that must fail run in another.
func TestAFailureFailsItsSpecAlone(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=TestSpecs", "-ginkgo.no-color")
	cmd.Env = append(os.Environ(), failing+"=1")
	out, err := cmd.CombinedOutput()

	require.Error(t, err)
	for _, want := range []string{
		"5 Passed | 6 Failed",
		"unexpected call",
		"missing call(s) to Queue.Pop",
		os.ErrClosed.Error(),
	} {
		assert.Contains(t, string(out), want)
	}
	assert.NotContains(t, string(out), "PANICKED")
}
