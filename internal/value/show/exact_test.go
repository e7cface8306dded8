package show_test

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/value/show"
)

type (
	hushed    string
	hushedKey []byte
	vague     int
	digits4   [2]byte
	region    string
)

func (hushed) String() string    { return "***" }
func (hushedKey) String() string { return "***" }
func (vague) String() string     { return "unknown" }
func (d digits4) String() string { return fmt.Sprintf("%x", d[:]) }

func TestExactHidesNoDifference(t *testing.T) {
	for want, v := range map[string]any{
		`"secret"`:                 hushed("secret"),
		`hushedKey("secret")`:      hushedKey("secret"),
		`unknown(7)`:               vague(7),
		`0a0b`:                     digits4{10, 11},
		`10.0.0.1`:                 net.IPv4(10, 0, 0, 1),
		`1s`:                       time.Second,
		`error("sum 0xbadc0ffee")`: errors.New("sum 0xbadc0ffee"),
		`error("in <address>")`:    fmt.Errorf("in %p", strings.ToUpper),
		`[]any{1, int64(1), 1.0, 1.5, "a", region("a"), true, 1s}`: []any{1, int64(1), 1.0, 1.5, "a", region("a"), true, time.Second},
	} {
		assert.Equal(t, want, show.Exact(v))
	}
	assert.Equal(t, "uint8(1)", show.ExactAs(reflect.TypeFor[any](), uint8(1)))
	assert.Equal(t, "nil", show.ExactAs(reflect.TypeFor[any](), nil))
	assert.Equal(t, "1", show.ExactAs(reflect.TypeFor[uint8](), uint8(1)))
}

func TestExactShowsARequestsBody(t *testing.T) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, "/", strings.NewReader("tea"))
	require.NoError(t, err)
	assert.Contains(t, show.Exact(request), `Body: "tea"`)
	assert.Contains(t, show.Exact(request), `Body: "tea"`, "printing does not use it up")
	assert.Equal(t, `{Body: "b"}`, show.Exact(struct{ Body string }{"b"}))
}
