package assertions_test

import (
	"fmt"
	"io"
	"reflect"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/stretchr/testify/assert"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/internal/testhelp/testtb"
)

func TestEqual(t *testing.T) {
	type private struct{ n int }
	s, now := newTranscript(t), time.Now()
	assertions.Equal(t, &order{ID: "7"}, &order{ID: "7"})
	assertions.Equal(t, now, now.In(time.FixedZone("east", 3600)))
	assertions.Equal(t, io.EOF, fmt.Errorf("read: %w", io.EOF))
	assertions.Equal(t, order{ID: "7"}, order{ID: "8"}, cmpopts.IgnoreFields(order{}, "ID"))

	s.fails("a field", func(t tb) bool { return assertions.Equal(t, order{ID: "7", Cancelled: true}, order{ID: "7"}) })
	s.fails("an unexported field", func(t tb) bool { return assertions.Equal(t, private{1}, private{2}) })
	s.fails("two types", func(t tb) bool { return assertions.Equal[any](t, 1, int64(1)) })
	s.fails("nil and empty", func(t tb) bool { return assertions.Equal(t, nil, []int{}) })
	s.fails("what an option leaves", func(t tb) bool {
		return assertions.Equal(t, order{ID: "7", Cancelled: true}, order{ID: "8"}, cmpopts.IgnoreFields(order{}, "ID"))
	})
	s.fails("an option that panics", func(t tb) bool {
		return assertions.Equal(t, 1, 1, cmp.Comparer(func(int, int) bool { panic("kaboom") }))
	})
}

// A plain mock is what mockgen writes, on a controller that mockrig knows nothing of.
type plainMock struct{ ctrl *gomock.Controller }

func (m *plainMock) Save(v any) { m.ctrl.Call(m, "Save", v) }

type fatal struct{ *testtb.TB }

func (t fatal) Fatalf(format string, args ...any) {
	t.Errorf(format, args...)
	t.FailNow()
}

func TestMatchersWorkInPlainGomock(t *testing.T) {
	call := func(matcher gomock.Matcher, arg any) string {
		return testtb.Run(func(t *testtb.TB) {
			m := &plainMock{gomock.NewController(fatal{t})}
			m.ctrl.RecordCallWithMethodType(m, "Save", reflect.TypeOf(m.Save), matcher)
			m.Save(arg)
		}).ErrorText()
	}
	got := &order{ID: "7", Items: []string{"tea"}}
	assert.Empty(t, call(assertions.Eq(&order{ID: "7", Items: []string{"tea"}}), got))
	assert.Empty(t, call(assertions.Eq(&order{ID: "7"}, cmpopts.IgnoreFields(order{}, "Items")), got))
	assert.Empty(t, call(assertions.Like(order{ID: "7"}), got))
	assert.Empty(t, call(assertions.Like(order{ID: "other"}, "Cancelled"), got))
	assert.Empty(t, call(assertions.Contains("declined"), errDeclined))

	const diff = `(?s)-want \+got.*\n\s*- +ID: +"8",\n\s*\+ +ID: +"7",`
	assert.Regexp(t, diff, testtb.Normalize(call(assertions.Eq(&order{ID: "8", Items: []string{"tea"}}), got)))
	assert.Regexp(t, diff, testtb.Normalize(call(assertions.Like(order{ID: "8"}), got)))
	assert.Contains(t, call(assertions.Like(order{}), got), "misuse: ")
	assert.Contains(t, call(assertions.Contains("stolen"), errDeclined), `contains "stolen"`)
}
