package testkit_test

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"iter"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
	"github.com/mockrig/mockrig/testkit"
)

type Feed interface {
	All(ctx context.Context) iter.Seq2[string, error]
	Open(ctx context.Context) (iter.Seq2[string, error], error)
	Watch(ctx context.Context) (<-chan string, error)
	Ticker() *time.Ticker
	InTx(ctx context.Context, work func(context.Context) error) error
}

type Doer interface {
	Do(*http.Request) (*http.Response, error)
}

// A Depot has the dependencies that a Shop lacks.
type Depot struct {
	feed  Feed
	doer  Doer
	db    *sql.DB
	audit func(string) error
	lines iter.Seq2[int, error]
}

func NewDepot(feed Feed, doer Doer, db *sql.DB, audit func(string) error, lines iter.Seq2[int, error]) *Depot {
	return &Depot{feed, doer, db, audit, lines}
}

var (
	depot   = testkit.For[*Depot](NewDepot)
	oneName = automock.When(fakes.SQL.Query).Return(fakes.Rows{Columns: []string{"name"}, Values: [][]any{{"tea"}}}, nil)
)

func drain[T any](seq iter.Seq2[T, error]) error {
	for _, err := range seq {
		if err != nil {
			return err
		}
	}
	return nil
}

func TestAYieldedErrorIsAFault(t *testing.T) {
	names := swept(t, depot, func(d *Depot, ctx context.Context) error {
		d.feed.All(ctx) // never read, so it cannot fail
		seq, err := d.feed.Open(ctx)
		if err != nil {
			return err
		}
		return errors.Join(drain(seq), drain(d.feed.All(ctx)), drain(d.lines))
	})
	assert.Equal(t, []string{"Feed.Open", "Feed.Open yield", "Feed.All", "lines"}, names)

	careless := func(d *Depot, ctx context.Context) error { _ = drain(d.feed.All(ctx)); return nil }
	testkit.Sweep(t, depot, careless, testkit.Tolerate(Feed.All))
}

func TestAnUnnamedFuncGoesByItsSlot(t *testing.T) {
	assert.Equal(t, []string{"audit"}, swept(t, depot, func(d *Depot, _ context.Context) error { return d.audit("x") }))

	type deps struct{ Before, After func() error }
	twins := testkit.For[*deps](func(before, after func() error) *deps { return &deps{before, after} })
	assert.Equal(t, []string{"before", "after"}, swept(t, twins, func(d *deps, _ context.Context) error { return errors.Join(d.Before(), d.After()) }))
}

func (d *Depot) list(ctx context.Context) error {
	rows, err := d.db.QueryContext(ctx, "SELECT name FROM goods")
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		continue
	}
	return rows.Err()
}

func (d *Depot) restock(ctx context.Context) error {
	tx, err := d.db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	var name string
	if err := tx.QueryRowContext(ctx, "SELECT name FROM goods LIMIT 1").Scan(&name); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "UPDATE goods SET n = 9 WHERE name = ?", name); err != nil {
		return err
	}
	return tx.Commit()
}

func TestAQueryAlsoFailsAfterItsRows(t *testing.T) {
	twice := func(d *Depot, ctx context.Context) error { return errors.Join(d.list(ctx), d.list(ctx)) }
	want := []string{"SQL.Query", "SQL.Query rows", "SQL.Query#2", "SQL.Query#2 rows"}
	assert.Equal(t, want, swept(t, depot, twice, testkit.Given(oneName)))
	assert.Equal(t, want, swept(t, depot, twice, testkit.Given(automock.Provide(fakes.OpenDB))))
	assert.Equal(t, []string{"SQL.Begin", "SQL.Query", "SQL.Exec", "SQL.Commit"},
		swept(t, depot, (*Depot).restock, testkit.Given(oneName), testkit.SecondFaults()), "QueryRow never reads past its row")
}

func (s *Shop) refuse(ctx context.Context) error {
	if err := s.Keep(ctx, "refusal"); err != nil {
		return err
	}
	return fmt.Errorf("refused: %w", errGone)
}

func TestAHappyPathMayEndInAnError(t *testing.T) {
	assert.Equal(t, []string{"Store.Save"}, swept(t, shop, (*Shop).refuse, testkit.Ending(errGone)))
	assert.Equal(t, []string{"Store.Save"}, swept(t, shop, (*Shop).refuse, testkit.Ending(testkit.AnyError)))
	assert.Equal(t, []string{"Store.Save"}, swept(t, shop, (*Shop).refuse, testkit.Ending(testkit.ErrorText("refused: gone"))))
	both := func(s *Shop, ctx context.Context) error { return errors.Join(errGone, s.Keep(ctx, "k")) }
	testkit.Sweep(t, shop, both, testkit.Ending(errGone))
	testkit.Sweep(t, shop, (*Shop).refuseAnyway, testkit.Ending(errGone), testkit.Tolerate(Store.Save))
}

// A table of sweeps passes each row's list, which may well be empty.
func TestAnEmptyListToleratesNothing(t *testing.T) {
	var none []any
	assert.NotEmpty(t, swept(t, shop, pass, testkit.Tolerate(none...), testkit.TolerateAt("store", none...)))
}

func (s *Shop) refuseAnyway(ctx context.Context) error {
	_ = s.Keep(ctx, "k")
	return errGone
}

func TestSecondFaultsAreTriedOneByOne(t *testing.T) {
	var runs []string
	names := swept(t, shop, func(s *Shop, ctx context.Context) error {
		errs := []error{s.Keep(ctx, "k")}
		if errs[0] != nil {
			errs = append(errs, s.mailer.Send("ann"), s.notify("failed"))
		}
		runs = append(runs, fmt.Sprint(errors.Join(errs...)))
		return errs[0]
	}, testkit.SecondFaults())

	const first = "fault injected into Store.Save"
	assert.Equal(t, []string{"<nil>", first, first + "\nfault injected into Mailer.Send", first + "\nfault injected into Notify"}, runs)
	assert.Equal(t, []string{"Store.Save"}, names, "AfterFault is for the first alone")
}

func TestASecondFaultAfterAnAbsorbedOneStandsAlone(t *testing.T) {
	runs := 0
	testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error {
		runs++
		_ = s.mailer.Send("ann")
		return s.Keep(ctx, "k")
	}, testkit.SecondFaults(), testkit.Tolerate(Mailer.Send))
	assert.Equal(t, 4, runs)
}

func TestACallBesideAFaultIsNoSecondFault(t *testing.T) {
	runs := 0
	testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error {
		runs++
		errs := make(chan error, 2)
		go func() { errs <- s.Keep(ctx, "k") }()
		go func() { errs <- s.mailer.Send("ann") }()
		return errors.Join(<-errs, <-errs)
	}, testkit.SecondFaults())
	assert.Equal(t, 3, runs)
}

func TestSecondFaultsAmongGoroutinesThatDoTheSameWork(t *testing.T) {
	work := func(s *Shop, ctx context.Context) error { return errors.Join(s.Keep(ctx, "k"), s.mailer.Send("ann")) }
	workers := func(s *Shop, ctx context.Context, jobs int) (err error) {
		queue, errs := make(chan int, jobs), make(chan error)
		for range 3 {
			go func() {
				for range queue {
					errs <- work(s, ctx)
				}
			}()
		}
		for job := range jobs {
			queue <- job
		}
		close(queue)
		for range jobs {
			err = errors.Join(err, <-errs)
		}
		return err
	}
	for range 10 {
		testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error { return workers(s, ctx, 4) }, testkit.SecondFaults())
	}
}

func checked(response *http.Response, err error) error {
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusInternalServerError {
		return errors.New(response.Status)
	}
	return nil
}

func TestEachRequestGetsEachStatus(t *testing.T) {
	get := func(s *Shop, _ context.Context) error { return checked(s.client.Get("https://shop.example/a")) } //nolint:bodyclose // checked does
	assert.Equal(t, []string{"GET shop.example/a", "GET shop.example/a 503", "GET shop.example/a 500"},
		swept(t, shop, get, testkit.Statuses(503, 500), testkit.Statuses(503), testkit.SecondFaults()))

	missing := automock.Setup(func(c *automock.Container) { automock.Get[*fakes.HTTP](c).Reply("/", 404, "") })
	assert.Equal(t, []string{"GET shop.example/a", "GET shop.example/a 503"},
		swept(t, shop, get, testkit.Given(missing), testkit.Statuses(404, 503)), "the happy path's own status is no fault")

	do := func(d *Depot, _ context.Context) error { return checked(d.doer.Do(&http.Request{})) } //nolint:bodyclose // checked does
	assert.Equal(t, []string{"Doer.Do", "Doer.Do 503"}, swept(t, depot, do, testkit.Statuses(503)))

	careless := func(s *Shop, _ context.Context) error { return s.fetch("https://shop.example/a") }
	testkit.Sweep(t, shop, careless, testkit.Statuses(503), testkit.Tolerate(http.RoundTripper.RoundTrip))
}

func TestFurtherSweepFailures(t *testing.T) {
	undo := func(handle func(first, second error) error) func(*Shop, context.Context) error {
		return func(s *Shop, ctx context.Context) error {
			first := s.Keep(ctx, "k")
			if first != nil {
				if second := s.notify("undo"); second != nil {
					return handle(first, second)
				}
			}
			return first
		}
	}
	failures(t, []failure{
		{"rows.Err is forgotten", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, _ context.Context) error {
				rows, err := d.db.Query("SELECT name FROM goods")
				for err == nil && rows.Next() {
					continue
				}
				return err
			})
		}},
		{"an error path leaves the transaction open", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error {
				tx, err := d.db.BeginTx(ctx, nil)
				if err != nil {
					return err
				}
				if _, err := tx.Exec("DELETE FROM goods"); err != nil {
					return err
				}
				return tx.Commit()
			})
		}},
		{"a yielded error is dropped", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error { _ = drain(d.feed.All(ctx)); return nil })
		}},
		{"an unnamed func's error is dropped", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, _ context.Context) error { _ = d.audit("x"); return nil })
		}},
		{"the work never ran", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error { return d.feed.InTx(ctx, d.list) })
		}},
		{"the work after a fault never ran", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error {
				if err := d.audit("x"); err != nil {
					return errors.Join(err, d.feed.InTx(ctx, d.list))
				}
				return nil
			}, testkit.SecondFaults())
		}},
		{"a deadline ends the wait for a nil channel", func(t *testing.T) {
			testkit.Sweep(t, depot, func(d *Depot, ctx context.Context) error {
				ctx, cancel := context.WithTimeout(ctx, 0)
				defer cancel()
				events, _ := d.feed.Watch(ctx)
				select {
				case <-events:
				case <-ctx.Done():
				}
				return ctx.Err()
			})
		}},
		{"the ending does not come", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Ending(errGone)) }},
		{"another ending comes", func(t *testing.T) { testkit.Sweep(t, shop, (*Shop).refuse, testkit.Ending(context.Canceled)) }},
		{"the ending hides the fault", func(t *testing.T) {
			testkit.Sweep(t, shop, (*Shop).refuseAnyway, testkit.Ending(errGone), testkit.AcceptAnyError())
		}},
		{"any ending hides the fault", func(t *testing.T) {
			testkit.Sweep(t, shop, (*Shop).refuseAnyway, testkit.Ending(testkit.AnyError), testkit.AcceptAnyError())
		}},
		{"the second fault replaces the first", func(t *testing.T) {
			testkit.Sweep(t, shop, undo(func(_, second error) error { return second }), testkit.SecondFaults())
		}},
		{"the second fault hides both", func(t *testing.T) {
			testkit.Sweep(t, shop, undo(func(_, _ error) error { return nil }), testkit.SecondFaults(), testkit.AcceptAnyError())
		}},
		{"the second fault is swallowed after a tolerated one", func(t *testing.T) {
			testkit.Sweep(t, shop, func(s *Shop, ctx context.Context) error {
				if s.mailer.Send("ann") != nil {
					_ = s.Keep(ctx, "outbox")
				}
				return nil
			}, testkit.SecondFaults(), testkit.Tolerate(Mailer.Send))
		}},
		{"a status is ignored", func(t *testing.T) {
			testkit.Sweep(t, shop, func(s *Shop, _ context.Context) error { return s.fetch("https://shop.example/a") }, testkit.Statuses(503))
		}},
		{"no ending", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Ending(nil)) }},
		{"two endings", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Ending(errGone), testkit.Ending(errGone)) }},
		{"no statuses", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Statuses()) }},
		{"no such status", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Statuses(5030)) }},
		{"statuses and no request", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Statuses(503)) }},
		{"an ending that is no text", func(t *testing.T) { testkit.Sweep(t, shop, pass, testkit.Ending(testkit.ErrorText(nil))) }},
	})
}

func TestAPanicWithNoLineOfTheUsers(t *testing.T) {
	if inChild {
		testkit.Sweep(t, testkit.For[*sql.Conn](func() *sql.Conn { return new(sql.Conn) }), (*sql.Conn).PingContext)
		return
	}
	out := child(t, "^"+t.Name()+"$")
	assert.Contains(t, out, "on the happy path, the act panicked in sql.")
	assert.NotContains(t, out, "unknown line")
}

func TestRunCanPickASecondFault(t *testing.T) {
	if inChild {
		testkit.Sweep(t, depot, (*Depot).restock, testkit.Given(oneName), testkit.SecondFaults())
		return
	}
	lines := strings.Split(child(t, "^"+t.Name()+"$/SQL.Exec/SQL.Rollback", "-test.v"), "\n")
	lines = slices.DeleteFunc(lines, func(line string) bool { return !strings.HasPrefix(line, "=== RUN") })
	assert.Equal(t, "=== RUN   "+t.Name()+"/SQL.Exec/SQL.Rollback", lines[len(lines)-1])
	assert.Len(t, lines, 3)
}
