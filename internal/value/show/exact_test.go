package show_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/http"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/apipb"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"
	"google.golang.org/protobuf/types/known/typepb"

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

func TestExactOpensWhatIsEncoded(t *testing.T) {
	wire := func(m proto.Message) []byte {
		data, err := proto.Marshal(m)
		require.NoError(t, err)
		return data
	}
	at := time.Date(2031, 7, 5, 12, 0, 0, 7, time.UTC)
	for want, v := range map[string]any{
		`&Timestamp(2031-07-05T12:00:00.000000007Z)`: timestamppb.New(at),
		`&Duration(-1.5s)`:                           durationpb.New(-1500 * time.Millisecond),
		`&Duration{Seconds: 1, Nanos: 1000000000}`:   &durationpb.Duration{Seconds: 1, Nanos: 1e9},
		`[]byte(proto{1: "get", 3: 1, 6: {1: "o"}})`: wire(&apipb.Method{Name: "get", RequestStreaming: true, Options: []*typepb.Option{{Name: "o"}}}),
		`"a jwt\:{\"a\":1}.{\"b\":2}.sig"`:           "a eyJhIjoxfQ.eyJiIjoyfQ.sig",
		`"eyJhIjox.eyJiIjoy.sig"`:                    "eyJhIjox.eyJiIjoy.sig",
		`1766000000.5`:                               1766000000.5,
	} {
		assert.Equal(t, want, show.Exact(v))
	}
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the test must be repeatable
	for range 5000 {
		data := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, random.Uint64()), random.Uint64())
		require.NotContains(t, show.Exact(data), "proto", "random bytes are no message")
	}
}

func TestExactIsTheSameInEachBuild(t *testing.T) {
	for plain, noisy := range map[string]string{
		`bad id:1 name:"a  b" in:{on:true} n:2`: `bad id:1  name:"a  b"  in:{on:true}  n:2`,
		`got {"a":"x, y","b":[1,2]}, not that`:  `got {"a":"x, y", "b":[1, 2]}, not that`,
		"{\n  \"a\": 1,\n  \"b\": 2\n}":         "{\n  \"a\":  1,\n  \"b\":  2\n}",
		"a: 1\nb: {\n  c: 2\n}":                 "a:  1\nb:  {\n  c:  2\n}",
		"proto: cannot parse":                   "proto:\u00a0cannot parse",
	} {
		assert.Equal(t, strconv.Quote(plain), show.Exact(noisy))
	}
	for _, text := range []string{`{"a": 1, "b": 2}`, "two  spaces", "a, b", "the total:  5"} {
		assert.Equal(t, strconv.Quote(text), show.Exact(text))
	}
}
