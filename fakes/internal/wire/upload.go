package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync"
	"time"
)

const (
	// patience is how long a body may stay open before its request goes ahead without the rest. Nothing
	// but time tells a writer that is slow from one that is waiting for the response.
	patience = 250 * time.Millisecond
	// maxUnread stops the reading of an endless body that no handler wants.
	maxUnread = 256 << 20
)

// An Upload is the body of a request. It is read ahead of the handler, so that it can be recorded whole.
type Upload struct {
	buffer *buffer
	close  func()
}

// ReadBody reads and closes the request's body. It returns early if the context is done, or if the body stays
// open and the answer may not need its end. The reading then goes on until [Upload.Close].
func ReadBody(req *http.Request, needsEnd bool) *Upload {
	u := &Upload{newBuffer(maxUnread, true), func() {}}
	body, ctx := req.Body, req.Context()
	if body == nil || body == http.NoBody {
		u.buffer.finish(io.EOF)
		return u
	}
	u.close = sync.OnceFunc(func() { _ = body.Close() })
	giveUp := func() { u.buffer.abandon(context.Cause(ctx)) }
	if ctx.Err() != nil {
		giveUp()
		return u
	}
	defer context.AfterFunc(ctx, giveUp)()
	go u.fill(body)
	inMemory := req.GetBody != nil && req.ContentLength > 0
	u.wait(!needsEnd && !inMemory)
	return u
}

func (u *Upload) fill(body io.Reader) {
	err := errors.New("the request's body did not return from Read")
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("the request's body panicked: %v", p)
		}
		u.buffer.finish(cmp.Or(err, io.EOF))
	}()
	_, failed := io.Copy(u.buffer, struct{ io.Reader }{body}) // a transport calls Read, not WriteTo
	u.close()
	err = failed
}

// wait waits for the end of the body, and reports whether more of it came meanwhile.
func (u *Upload) wait(briefly bool) (grew bool) {
	b, late := u.buffer, false
	if briefly {
		defer time.AfterFunc(patience, func() { b.change(func() { late = true }) }).Stop()
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	before := len(b.data)
	for b.end == nil && b.gone == nil && !b.full() && !late {
		b.changed.Wait()
	}
	return len(b.data) > before
}

// settle waits for as long as the body keeps coming, so that one the handler ignores is recorded whole too.
func (u *Upload) settle() {
	for grew := true; grew; {
		grew = u.wait(true)
	}
}

// Content returns the body so far, and whether that is all of it. The caller must not change it.
func (u *Upload) Content() (body []byte, whole bool) {
	u.buffer.mu.Lock()
	defer u.buffer.mu.Unlock()
	return slices.Clip(u.buffer.data), u.buffer.end == io.EOF //nolint:errorlint // set by fill, never wrapped
}

// Err returns why the body could not be read, or nil.
func (u *Upload) Err() error {
	u.buffer.mu.Lock()
	defer u.buffer.mu.Unlock()
	if err := cmp.Or(u.buffer.end, u.buffer.gone); err != io.EOF { //nolint:errorlint // as above
		return err
	}
	return nil
}

// Close stops the reading and closes the body, which also frees a Read that is stuck on a pipe.
func (u *Upload) Close() {
	u.buffer.abandon(io.ErrClosedPipe)
	u.close()
}
