// Package library lends books, in code of less usual shapes.
package library

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync"
	"time"
)

type Book struct {
	ISBN, Title string
	Copies      int
	Tags        []string
}
type Member struct {
	Name    string
	Expires time.Time
	Fines   map[string]int
}
type Letter struct{ To string }
type Plan struct{ Max int }
type (
	Catalog interface {
		Lookup(ctx context.Context, isbn string) (*Book, error)
		Search(ctx context.Context, q string) ([]Book, error)
		Exists(ctx context.Context, isbn string) (bool, error)
		Add(ctx context.Context, b Book) (int64, error)
	}
	Members interface {
		Get(ctx context.Context, id int) (Member, error)
		Count(ctx context.Context, id int) (int, error)
	}
	Cache interface {
		Get(ctx context.Context, key string, into any) (bool, error)
	}
	Feed interface {
		Watch(ctx context.Context) <-chan string
	}
	Files interface {
		Open(name string) (io.ReadCloser, error)
	}
	Mailer interface {
		Send(ctx context.Context, to, text string) error
	}
	Tx interface {
		Lend(ctx context.Context, isbn string) (int, error)
		Commit() error
		Rollback() error
	}
	Store interface {
		Begin(ctx context.Context) (Tx, error)
		Each(ctx context.Context, visit func(Book) error) error
	}
	Post      interface{ Send(Letter) }
	Clock     interface{ Now() time.Time }
	Validator interface{ Valid(isbn string) bool }
)

var (
	ErrExpired = errors.New("membership expired")
	ErrLimit   = errors.New("too many loans")
	ErrDup     = errors.New("duplicate")
	ErrNoPlan  = errors.New("no plan")
)

type Fees struct{ perDay int }

func NewFees() *Fees              { return &Fees{perDay: 25} }
func (f *Fees) Late(days int) int { return days * f.perDay }

type Extras struct {
	Mailer Mailer
	Post   Post
	DB     *sql.DB
}

type Library struct {
	catalog Catalog
	members Members
	cache   Cache
	feed    Feed
	files   Files
	store   Store
	clock   Clock
	valid   Validator
	fees    *Fees
	x       Extras
	log     *slog.Logger
}

func New(catalog Catalog, members Members, cache Cache, feed Feed, files Files, store Store, clock Clock, valid Validator, fees *Fees, x Extras, log *slog.Logger) *Library {
	return &Library{catalog: catalog, members: members, cache: cache, feed: feed, files: files, store: store, clock: clock, valid: valid, fees: fees, x: x, log: log}
}

func (l *Library) Borrow(ctx context.Context, id int) error {
	m, err := l.members.Get(ctx, id)
	if err != nil {
		return err
	}
	if !m.Expires.After(l.clock.Now()) {
		return ErrExpired
	}
	n, err := l.members.Count(ctx, id)
	if err != nil {
		return err
	}
	if n >= 3 {
		return ErrLimit
	}
	tx, err := l.store.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	rows, err := tx.Lend(ctx, "x")
	if err != nil {
		return err
	}
	if rows != 1 {
		return fmt.Errorf("lent %d rows", rows)
	}
	return tx.Commit()
}

func (l *Library) Acquire(ctx context.Context, b Book) (int64, error) {
	if !l.valid.Valid(b.ISBN) {
		return 0, fmt.Errorf("bad isbn %q", b.ISBN)
	}
	if dup, err := l.catalog.Exists(ctx, b.ISBN); err != nil {
		return 0, err
	} else if dup {
		return 0, ErrDup
	}
	return l.catalog.Add(ctx, b)
}

func (l *Library) Allowance(ctx context.Context, who string) (int, error) {
	var p Plan
	found, err := l.cache.Get(ctx, "plan:"+who, &p)
	if err != nil {
		return 0, err
	}
	if !found {
		return 0, ErrNoPlan
	}
	return p.Max, nil
}

func (l *Library) Next(ctx context.Context, wait time.Duration) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	news := l.feed.Watch(ctx)
	select {
	case title := <-news:
		return title, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

func (l *Library) Fine(_ context.Context, days int) (int, error) { return l.fees.Late(days), nil }

func (l *Library) Shelf(ctx context.Context, isbn string) (shelf string, err error) {
	err = l.x.DB.QueryRowContext(ctx, "SELECT shelf FROM books WHERE isbn = ?", isbn).Scan(&shelf)
	return shelf, err
}

func (l *Library) Best(ctx context.Context, q string) (string, error) {
	books, err := l.catalog.Search(ctx, q)
	if err != nil {
		return "", err
	}
	return books[0].Title, nil
}

func (l *Library) Charge(ctx context.Context, id int) error {
	m, _ := l.members.Get(ctx, id)
	m.Fines["late"]++
	return l.x.Mailer.Send(ctx, m.Name, "fined")
}

func (l *Library) Announce(ctx context.Context, isbn string) error {
	b, err := l.catalog.Lookup(ctx, isbn)
	if err != nil {
		return err
	}
	if slices.Contains(b.Tags, "new") {
		return l.x.Mailer.Send(ctx, "all", fmt.Sprintf("Now in: %s", b.Title))
	}
	return nil
}

func (l *Library) Stock(ctx context.Context) (total int, err error) {
	err = l.store.Each(ctx, func(b Book) error {
		total += b.Copies
		return nil
	})
	return
}

func (l *Library) Titles(ctx context.Context, isbns []string) []string {
	titles := make([]string, len(isbns))
	var wg sync.WaitGroup
	for i, isbn := range isbns {
		wg.Add(1)
		go func() {
			defer wg.Done()
			if b, err := l.catalog.Lookup(ctx, isbn); err == nil {
				titles[i] = b.Title
			}
		}()
	}
	wg.Wait()
	return titles
}

func (l *Library) Blurb(name string) (string, error) {
	f, err := l.files.Open(name)
	if err != nil {
		return "", err
	}
	defer f.Close()
	text, err := io.ReadAll(f)
	return string(text), err
}

func (l *Library) Remind(ctx context.Context, id int) {
	m, err := l.members.Get(ctx, id)
	if err != nil {
		l.log.Error("no member", "err", err)
		return
	}
	l.log.Info("reminded", "name", m.Name)
	l.x.Post.Send(Letter{To: m.Name})
}

func (l *Library) Suggest(ctx context.Context, id int) error {
	m, _ := l.members.Get(ctx, id)
	if books, _ := l.catalog.Search(ctx, m.Name); len(books) == 0 {
		return errors.New("nothing to suggest")
	}
	return nil
}

func (l *Library) AwaitReturns(ctx context.Context, id int) {
	for {
		if n, _ := l.members.Count(ctx, id); n == 0 {
			return
		}
	}
}

func (l *Library) AwaitBook(ctx context.Context, isbn string) {
	found := false
	for !found {
		found, _ = l.catalog.Exists(ctx, isbn)
	}
}
