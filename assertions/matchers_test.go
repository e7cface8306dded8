package assertions_test

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/fakes"
)

func TestJSONGoesByMeaning(t *testing.T) {
	// The texts in one group mean the same, and those in two do not.
	groups := [][]string{
		{`{"a":1,"b":[true,null]}`, " {\n\"b\" : [ true, null ], \"\\u0061\": 1.0 }\n"},
		{`{"a":1,"b":[null,true]}`}, {`{"a":1}`}, {`{"A":1}`}, {`{"a":"1"}`}, {`{"a":null}`}, {`{"a":{}}`}, {`{"a":[]}`},
		{`{}`}, {`[]`}, {`null`}, {`""`}, {`false`},
		{`0`, `-0`, `0.00`, `0e9`}, {`100`, `1e2`, `100.0`, `0.1E+3`}, {`-100`}, {`10`}, {`0.01`, `1e-2`},
		{`9007199254740992`}, {`9007199254740993`}, {`18446744073709551617`}, {`18446744073709551616`}, {`1e999999999`},
		{`"<é>"`, `"\u003c\u00e9\u003e"`},
	}
	for i, wants := range groups {
		for j, gots := range groups {
			for _, want := range wants {
				for _, got := range gots {
					assert.Equal(t, i == j, assertions.JSON(want).Matches(got), "%s and %s", want, got)
				}
			}
		}
	}
	for _, got := range []any{``, `{"a":1} {}`, `{"a":1`, nil, 1, map[string]int{"a": 1}} {
		assert.False(t, assertions.JSON(`{"a":1}`).Matches(got), "%v", got)
	}
}

func TestJSON(t *testing.T) {
	const text = `{"id":7,"items":[{"sku":"a"}]}`
	s, want := newTranscript(t), assertions.JSON(`{"items": [{"sku": "a"}], "id": 7}`)
	for _, got := range []any{text, accountID(text), []byte(text), json.RawMessage(text), bytes.NewBufferString(text)} {
		assert.Equal(t, fitsIt, published(t, got, want), "%T", got)
	}
	assert.Equal(t, cannotTell, published(t, `{"id":8,"id":7,"items":[{"sku":"a"}]}`, want))

	body := strings.NewReader(text)
	assert.True(t, want.Matches(io.NopCloser(body)))
	assert.Equal(t, len(text), body.Len(), "the reader is left for the code")

	r := fakes.NewRecorder()
	send(t.Context(), t, fakes.NewHTTP(r), "POST", "http://a.test/orders", text)
	posted := event.Request("POST", "/orders")
	fits(t, r, 1, posted.WithBody(want))
	s.fails("a body that differs", func(t tb) bool {
		return assertions.InOrder(t, r, posted.WithBody(assertions.JSON(`{"id":7,"items":[{"sku":"b"}],"paid":true}`)))
	})

	sut, c := openShop(t)
	sut.mailer.Send("id=7")
	s.fails("text that is not JSON", func(t tb) bool { return assertions.Called(t, c, Mailer.Send, want) })
	s.misuse("a want that is not JSON", func(t tb) bool { return assertions.NotCalled(t, c, Mailer.Send, assertions.JSON(`{"id":`)) })
	s.misuse("a key twice", func(t tb) bool { return assertions.NotCalled(t, c, Mailer.Send, assertions.JSON(`{"a":1,"a":2}`)) })
	s.misuse("a parameter that has no text", func(t tb) bool { return assertions.NotCalled(t, c, Repo.Save, want) })
}

func TestSame(t *testing.T) {
	s := newTranscript(t)
	saved, twin, tags, done := &order{ID: "7"}, &order{ID: "7"}, map[string]int{}, make(chan int)
	sut, c := openShop(t, automock.When(Repo.Save, assertions.Same(saved)).Fail(errDeclined))
	require.ErrorIs(t, sut.repo.Save(t.Context(), saved), errDeclined)
	s.fails("an equal copy", func(t tb) bool { return assertions.Called(t, c, Repo.Save, assertions.Same(twin)) })
	assertions.NotCalled(t, c, Repo.Save, assertions.Same(twin))
	assertions.Called(t, c, Repo.Save, gomock.Not(assertions.Same(twin)))

	require.NoError(t, sut.repo.Save(t.Context(), twin))
	saved.Cancelled = true
	assertions.Exactly(t, c, event.Call(Repo.Save, assertions.Same(saved)), event.Call(Repo.Save, assertions.Same(twin)))

	// Equal arguments share one recorded copy, and each call must still know its own.
	sut.audit.Note(twin)
	sut.audit.Note(tags, done, sut.bus)
	assertions.Called(t, c, Audit.Note, assertions.Same(twin))
	assertions.Called(t, c, Audit.Note, assertions.Same(tags), assertions.Same(done), assertions.Same(sut.bus))
	assertions.NotCalled(t, c, Audit.Note, assertions.Same(map[string]int{}), anything, anything)

	sut.log.Info("m", "order", saved)
	s.misuse("an attribute", func(t tb) bool { return assertions.Never(t, c, event.Log(info, "m", "order", assertions.Same(saved))) })
	for _, bad := range []any{nil, (*order)(nil), order{}, &struct{}{}, anything, &login{}} {
		s.misuse("no pointer for the parameter", func(t tb) bool { return assertions.NotCalled(t, c, Repo.Save, assertions.Same(bad)) })
	}
}
