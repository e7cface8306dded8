package golden_test

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/record/golden"
	"github.com/mockrig/mockrig/internal/value/show"
)

// dice make what varies in one run.
type dice struct {
	*rand.Rand
	n   int // the run's number
	now time.Time
}

func (d dice) bytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(d.UintN(256))
	}
	return b
}

func (d dice) hex(n int) string { return fmt.Sprintf("%x", d.bytes(n/2)) }
func (d dice) uuid() string {
	return strings.Join([]string{d.hex(8), d.hex(4), d.hex(4), d.hex(4), d.hex(12)}, "-")
}

// keys returns its arguments as a small map does: turned round by one of eight places.
func (d dice) keys(keys ...string) []string {
	if by := d.IntN(8); by < len(keys) {
		return slices.Concat(keys[by:], keys[:by])
	}
	return keys
}

// interleave merges lanes at random, each on a goroutine of its own.
func (d dice) interleave(lanes ...[]string) (lines []string) {
	for left := len(slices.Concat(lanes...)); left > 0; {
		if i := d.IntN(len(lanes)); len(lanes[i]) > 0 {
			lines, lanes[i] = append(lines, fmt.Sprintf("@%d %s", i+1, lanes[i][0])), lanes[i][1:]
			left--
		}
	}
	return lines
}

// runOf reads the goroutine of each line from a prefix such as "@2 ".
func runOf(now time.Time, lines ...string) golden.Run {
	run := golden.Run{Period: golden.Period{From: now, To: now, Process: now.Add(-5 * time.Minute)}, Origin: golden.Repeated}
	for _, line := range lines {
		goroutine := 0
		if rest, ok := strings.CutPrefix(line, "@"); ok {
			id, text, _ := strings.Cut(rest, " ")
			goroutine, _ = strconv.Atoi(id)
			line = text
		}
		run.Lines, run.Goroutines = append(run.Lines, line), append(run.Goroutines, goroutine)
	}
	return run
}

func runsOf(seed uint64, n int, start time.Time, script func(dice) []string) (runs []golden.Run) {
	random := rand.New(rand.NewPCG(seed, 1)) //nolint:gosec // the tests must be repeatable
	for i := range n {
		now := start.Add(time.Duration(i)*10*time.Millisecond + time.Duration(random.IntN(1e6)))
		runs = append(runs, runOf(now, script(dice{random, i + 1000*int(seed), now})...))
	}
	runs[0].Origin = golden.Tested
	return runs
}

func load(t *testing.T, text string) *golden.File {
	t.Helper()
	name := filepath.Join(t.TempDir(), "f")
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	f, err := golden.Load(name)
	require.NoError(t, err)
	return f
}

func section(t *testing.T, text string) *golden.Section {
	t.Helper()
	return load(t, golden.Header+"\n== s\n"+text).Sections[0]
}

func f(format string, args ...any) []string { return strings.Split(fmt.Sprintf(format, args...), "\n") }

const (
	idA = "11111111-2222-3333-4444-555555555555"
	idB = "aaaaaaaa-2222-3333-4444-555555555555"
)

func jwt(subject, id string, signature []byte) string {
	encode := base64.RawURLEncoding.EncodeToString
	return encode([]byte(`{"alg":"HS256"}`)) + "." + encode(fmt.Appendf(nil, `{"sub":%q,"jti":%q}`, subject, id)) + "." + encode(signature)
}

var long = strings.Repeat("long text ", 100)

var lessons = []struct {
	name   string
	script func(dice) []string
	want   string
	wrong  []string // runs that must not fit
}{
	{"one ID twice, and another", func(d dice) []string {
		id := d.uuid()
		return f("A.Put(\"user:%s\", %s)\nA.Tell(\"/users/%s/x\")", id, d.uuid(), id)
	}, `A.Put("user:<uuid\1>", <uuid\2>)` + "\n" + `A.Tell("/users/<uuid\1>/x")`, []string{
		`A.Put("user:` + idA + `", ` + idB + ")\n" + `A.Tell("/users/` + idB + `/x")`,
		`A.Put("user:` + idA + `", ` + idA + ")\n" + `A.Tell("/users/` + idA + `/x")`,
		`A.Put("user:` + idA + `", 00000000-0000-0000-0000-000000000000)` + "\n" + `A.Tell("/users/` + idA + `/x")`,
		`A.Put("user:", ` + idB + ")\n" + `A.Tell("/users//x")`,
	}},
	{"hex that shares a prefix", func(d dice) []string { return f(`A.Put("ord_6a%s")`, d.hex(14)) },
		`A.Put("ord_<hex16\1>")`, []string{`A.Put("ord_6a")`, `A.Put("inv_0123456789abcdef")`}},
	{"a word and a counter", func(d dice) []string { return f(`A.Put("user%d", %d)`, d.n, d.n) },
		`A.Put("user<int\1>", <int\1>)`, []string{`A.Put("user5", 6)`, `A.Put("user5", 5, 5)`}},
	{"a word and hex", func(d dice) []string { return f(`A.Put("order%s")`, d.hex(12)) }, `A.Put("order<hex12\1>")`, nil},
	{"base64", func(d dice) []string {
		return f(`A.Put("Bearer %s", "sess-%s")`, base64.StdEncoding.EncodeToString(d.bytes(24)), base64.RawURLEncoding.EncodeToString(d.bytes(24)))
	}, `A.Put("Bearer <token32\1>", "sess-<token32\2>")`, []string{`A.Put("Bearer ", "sess-")`}},
	{"a code", func(d dice) []string { return f(`A.Put("%06d")`, d.IntN(1e6)) }, `A.Put("<digits6\1>")`, []string{`A.Put("1234")`}},
	{"JSON", func(d dice) []string { return f(`A.Put(%q)`, `{"id":"`+d.hex(8)+`","n":1}`) },
		`A.Put("{\"id\":\"<hex8\1>\",\"n\":1}")`, []string{`A.Put("{\"id\":\"abcdef12\",\"n\":2}")`}},
	{"a password", func(d dice) []string {
		return f(`A.Put(%q, 1)`, strings.Map(func(rune) rune { return ' ' + d.Int32N(90) }, "0123456789"))
	}, `A.Put("<text\1>", 1)`, []string{`A.Put("a", "b", 1)`, `A.Put("", 1)`}},
	{"random bytes", func(d dice) []string { return f(`A.Put(%s)`, show.Exact(d.bytes(4))) },
		`A.Put([]byte("<bytes4\1>"))`, []string{`A.Put([]byte("abc"))`, `A.Put(` + show.Exact(make([]byte, 5)) + `)`}},
	{"the clock", func(d dice) []string {
		return f(`A.Put(%s, %d, %d)`, show.Exact(d.now.Add(90*time.Minute)), d.now.Unix(), d.now.AddDate(0, 1, 0).UnixMilli())
	}, "", []string{`A.Put(2001-01-01T00:00:00Z, 1, 1)`}},
	{"two readings of a coarse clock", func(d dice) []string {
		return f(`A.Put(%d, %[1]d, "%s")`, d.now.Add(time.Hour).Unix(), d.now.Format(time.RFC3339))
	},
		`A.Put(<unix+1h\*>, <unix+1h\*>, "<now\*>")`, nil},
	{"today", func(d dice) []string { return f(`A.Put("report-%s.csv", "1999-12-31")`, d.now.Format(time.DateOnly)) },
		"", []string{`A.Put("report-` + time.Now().AddDate(0, 0, -2).Format(time.DateOnly) + `.csv", "1999-12-31")`}},
	{"a measurement", func(d dice) []string {
		return f(`log INFO "done" ms=%d took=%s`, d.n%50/49, time.Duration(d.IntN(2e6)))
	},
		`log INFO "done" ms=<int\*> took=<duration\1>`, []string{`log INFO "done" ms=1 took=1s more=1`}},
	{"a field that is at times zero", func(d dice) []string { return f(`A.Put(%s, 1)`, show.Exact(struct{ A, B int }{7, d.IntN(3)})) },
		`A.Put({A: 7<optional\1>}, 1)`, []string{`A.Put({A: 8}, 1)`, `A.Put({A: 7}, 2)`}},
	{"a temporary folder", func(dice) []string {
		return f(`A.Put(%q, %q)`, filepath.Join(os.TempDir(), "TestA123456789")+"/001/a", "/tmp/fixed")
	}, `A.Put("<tmp\1>/001/a", "/tmp/fixed")`, nil},
	{"an address", func(dice) []string { return f(`A.Put("0xc000123456 0xdeadbeef")`) }, `A.Put("<address\1> 0xdeadbeef")`, nil},
	{"one of a few", func(d dice) []string { return f(`A.Put("%s")`, d.keys("east", "west")[0]) }, `A.Put("<east|west\1>")`, []string{`A.Put("north")`}},
	{"a slice from a map", func(d dice) []string { return f(`A.Put(ctx, %s)`, show.Exact(d.keys("b", "c", "a"))) },
		`A.Put(ctx, []string{<unordered\ "a", "b", "c" \>})`, []string{`A.Put(ctx, []string{"a", "a", "c"})`, `A.Put(ctx, []string{"a", "b"})`}},
	{"a text from a map", func(d dice) []string { return f(`A.Put("bad keys: %s")`, strings.Join(d.keys("k=1", "j=2"), ", ")) },
		`A.Put("bad keys: <unordered\ j=2, k=1 \>")`, []string{`A.Put("bad keys: j=1, k=2")`}},
	{"structs from a map", func(d dice) []string {
		return f(`A.Put([]T{%s})`, strings.Join(d.keys(`{K: "a", ID: `+d.uuid()+`}`, `{K: "b", ID: `+d.uuid()+`}`), ", "))
	}, `A.Put([]T{<unordered\ {K: "a", ID: <uuid\1>}, {K: "b", ID: <uuid\2>} \>})`, nil},
	{"a large text with an ID in it", func(d dice) []string { return f(`A.Put("%s%s\n")`, long, d.uuid()) }, "", nil},
	{"calls from a map", func(d dice) []string {
		lines := f("Tx.Begin()")
		for _, key := range d.keys("b", "a") {
			id := d.hex(8)
			lines = append(lines, f("A.Put(%q, %q)\nA.Index(%[2]q)", key, id)...)
		}
		return append(lines, "Tx.Commit()")
	}, `Tx.Begin()
in any order {
  - A.Put("a", "<hex8\1>")
    A.Index("<hex8\1>")
  - A.Put("b", "<hex8\2>")
    A.Index("<hex8\2>")
}
Tx.Commit()`, []string{
		"Tx.Begin()\nA.Index(\"11111111\")\nA.Put(\"a\", \"11111111\")\nA.Put(\"b\", \"22222222\")\nA.Index(\"22222222\")\nTx.Commit()",
		"Tx.Begin()\nA.Put(\"a\", \"11111111\")\nA.Index(\"11111111\")\nTx.Commit()\nA.Put(\"b\", \"22222222\")\nA.Index(\"22222222\")",
	}},
	{"goroutines that never changed places", func(dice) []string { return f("A.Open()\n@1 A.Get()\n@1 A.Put()\n@2 B.Put()\nA.Close()") },
		"A.Open()\nin any order {\n  - A.Get()\n    A.Put()\n  - B.Put()\n}\nA.Close()",
		[]string{"A.Open()\nA.Put()\nA.Get()\nB.Put()\nA.Close()", "A.Open()\nA.Get()\nA.Put()\nB.Put()\nB.Put()\nA.Close()"}},
	{"many workers alike", func(d dice) []string {
		var lanes [][]string
		for i := range 12 {
			id := d.uuid()
			lanes = append(lanes, f("A.Lock()\nA.Put(%s)\nA.Done%d(%[1]s)", id, i%2))
		}
		return d.interleave(lanes...)
	}, "", nil},
	{"a map beside a goroutine", func(d dice) []string {
		lines := slices.Concat(f("A.Open()"), d.keys("A.Put(1)", "A.Put(2)"), f("A.Close()"))
		return slices.Insert(lines, d.IntN(5), "@1 B.Send()")
	}, "in any order {\n  - A.Open()\n    in any order {\n      - A.Put(1)\n      - A.Put(2)\n    }\n    A.Close()\n  - B.Send()\n}", nil},
	{"two ways", func(d dice) []string { return append(d.keys("A.Get()", "B.Get()")[:1], "=> nil") }, "A.Get()\n=> nil\nor\nB.Get()\n=> nil", []string{"=> nil"}},
	{"an input that is used", func(d dice) []string { return f("<= T{A: %s, B: %s}\nA.Get(%[1]s)", d.uuid(), d.uuid()) },
		`<= T{A: <uuid\1>, B: <uuid\2>}` + "\n" + `A.Get(<uuid\1>)`, []string{"<= T{A: " + idA + ", B: " + idB + "}\nA.Get(" + idB + ")"}},
	{"a new ID beside the input's", func(d dice) []string { return f("<= T{ID: %s}\nA.Put(%s)", idA, d.uuid()) },
		"<= T{ID: " + idA + "}\n" + `A.Put(<uuid\1>)`, []string{"<= T{ID: " + idA + "}\nA.Put(" + idA + ")"}},
	{"a new ID beside a stub's", func(d dice) []string { return f("A.Get() = %s\nA.Put(%s)", idA, d.uuid()) },
		"A.Get() = " + idA + "\n" + `A.Put(<uuid\1>)`, []string{"A.Get() = " + idA + "\nA.Put(" + idA + ")"}},
	{"a key", func(d dice) []string { return f(`A.Put(%s, "%s")`, show.Exact(d.bytes(16)), d.hex(16)) }, `A.Put([]byte("<bytes16\1>"), "<hex16\2>")`, []string{
		`A.Put(` + show.Exact(make([]byte, 16)) + `, "0123456789abcdef")`, `A.Put([]byte("0123456789abcdef"), "0000000000000000")`,
	}},
	{"an ID that is at times unset", func(d dice) []string {
		return f("A.Put(%s)", d.keys(d.uuid(), "00000000-0000-0000-0000-000000000000")[0])
	}, "", nil},
	{"an input that is not", func(d dice) []string { return f("<= %s\nA.Get(1)", d.uuid()) }, "A.Get(1)", nil},
	{"an ID of 64 bits", func(d dice) []string { return f("A.Put(7, %d)", d.Int64()) }, `A.Put(7, <long\1>)`, []string{"A.Put(7, 0)", "A.Put(7, 7)"}},
	{"a code with no leading zero", func(d dice) []string { return f("A.Put(%d)", 100000+d.IntN(900000)) }, `A.Put(<digits6\1>)`, []string{"A.Put(0)"}},
	{"a port", func(d dice) []string { return f(`A.Put("127.0.0.1:%d")`, 32768+d.IntN(9999)) }, `A.Put("127.0.0.1:<port\1>")`, []string{`A.Put("127.0.0.1:80")`}},
	{"what is left of a term", func(d dice) []string { return f("A.Put(%s)", time.Hour-time.Duration(d.IntN(1e6))) },
		`A.Put(<~1h\1>)`, []string{"A.Put(29m59.9s)", "A.Put(-59m59.9s)", "A.Put(0s)"}},
	{"a term with jitter", func(d dice) []string { return f("A.Put(%s)", 24*time.Hour+time.Duration(d.Int64N(int64(time.Hour)))) },
		"", []string{"A.Put(12h10m0s)", "A.Put(48h10m0s)"}},
	{"an age", func(d dice) []string {
		return f("A.Put(%s)", d.now.Sub(time.Now().Add(-1001*time.Hour-31*time.Minute)))
	}, `A.Put(<duration\1>)`, nil},
	{"keys that a loop numbers", func(d dice) []string {
		keys := d.keys("a", "b", "c")
		return f("A.Put(1, %q)\nA.Put(2, %q)\nA.Put(3, %q)", keys[0], keys[1], keys[2])
	}, "", []string{"A.Put(1, \"a\")\nA.Put(2, \"a\")\nA.Put(3, \"c\")"}},
	{"choices that are free", func(d dice) []string { return f("A.Put(%q, %q)", d.keys("a", "b")[0], d.keys("a", "b")[0]) },
		`A.Put("<a|b\1>", "<a|b\2>")`, nil},
	{"numbered workers", func(d dice) []string {
		return d.interleave(f("A.Do(%d, 0)", d.IntN(3)), f("A.Do(%d, 1)", d.IntN(3)), f("A.Do(%d, 2)", d.IntN(3)))
	}, "", []string{"A.Do(0, 0)\nA.Do(1, 1)\nA.Do(2, 1)"}},
	{"a sum in a map's order", func(d dice) []string { return f("A.Put(%s)", d.keys("0.6", "0.6000000000000001")[0]) }, `A.Put(<~0.6\1>)`, []string{"A.Put(0.61)"}},
	{"a JWT", func(d dice) []string { return f("A.Put(%s)", show.Exact(jwt("ann", d.uuid(), d.bytes(32)))) },
		`A.Put("jwt\:{\"alg\":\"HS256\"}.{\"sub\":\"ann\",\"jti\":\"<uuid\1>\"}.<token43\2>")`,
		f("A.Put(%s)", show.Exact(jwt("bob", idA, []byte(idB[:32]))))},
	{"an encoded message", func(d dice) []string { return f("A.Put(%s)", show.Exact("\n\x03ann\x12$"+d.uuid())) },
		`A.Put(proto{1: "ann", 2: "<uuid\1>"})`, f("A.Put(%s)", show.Exact("\n\x03bob\x12$"+idA))},
	{"text that looks like a placeholder", func(dice) []string { return f("A.Put(%q)", `<\1>`) }, `A.Put("<\\1>")`, []string{`A.Put("x")`}},
}

func TestLearn(t *testing.T) {
	for _, c := range lessons {
		t.Run(c.name, func(t *testing.T) {
			if testing.Short() && (strings.HasPrefix(c.name, "many") || strings.HasPrefix(c.name, "a large")) {
				t.Skip("its runs are long")
			}
			s, err := golden.Learn("s", nil, runsOf(1, 128, time.Now(), c.script))
			require.NoError(t, err)
			if c.want != "" {
				assert.Equal(t, c.want, strings.Join(s.Text(), "\n"))
			}
			checks := 300
			if testing.Short() {
				checks = 50
			}
			later := runsOf(2, checks, time.Now().AddDate(0, 2, 3), c.script)
			for _, run := range later {
				require.True(t, s.Fits(run), "%s\ndoes not fit\n%s", strings.Join(run.Lines, "\n"), strings.Join(s.Text(), "\n"))
			}
			again, err := golden.Learn("s", s, later[:50])
			require.NoError(t, err)
			assert.Same(t, s, again, "an update changes nothing")

			extra := later[0]
			extra.Lines = append(slices.Clone(extra.Lines), extra.Lines[len(extra.Lines)-1])
			wrong := []golden.Run{extra}
			for _, text := range c.wrong {
				wrong = append(wrong, runOf(time.Now(), f("%s", text)...))
			}
			for _, run := range wrong {
				assert.False(t, s.Fits(run), run.Lines)
				assert.NotEmpty(t, s.Explain(run).Rows, run.Lines)
			}
		})
	}
}

func TestLargeValuesAreShortAndStillCompared(t *testing.T) {
	numbers := func(last int) string { return show.Exact(append(make([]int, 2000), last, 0, 0, 0, 0, 0, 0)) }
	for name, texts := range map[string][2]string{
		"text":   {strconv.Quote(long + "é\n"), strconv.Quote(long + "e\n")},
		"list":   {numbers(1), numbers(2)},
		"binary": {show.Exact([]byte{0, 1}), show.Exact([]byte{0, 2})},
		"huge":   {show.Exact(strings.Repeat(long, 2000) + "a"), show.Exact(strings.Repeat(long, 2000) + "b")},
	} {
		script := func(text string) func(dice) []string {
			return func(d dice) []string { return []string{"A.Put(" + text + ", " + d.uuid() + ")"} }
		}
		s, err := golden.Learn("s", nil, runsOf(1, 5, time.Now(), script(texts[0])))
		require.NoError(t, err, name)
		assert.Less(t, len(s.Text()[0]), 150, name)
		assert.Contains(t, s.Text()[0], ` bytes\sha256:`, name)
		assert.True(t, s.Fits(runsOf(2, 1, time.Now(), script(texts[0]))[0]), name)
		assert.False(t, s.Fits(runsOf(2, 1, time.Now(), script(texts[1]))[0]), name)
	}
}

func TestEventsThatNeverSettleAreRefused(t *testing.T) {
	_, err := golden.Learn("s", nil, runsOf(1, 128, time.Now(), func(d dice) []string { return slices.Repeat(f("A.Poll()"), d.IntN(30)) }))
	var unsteady *golden.UnsteadyError
	require.ErrorAs(t, err, &unsteady)
	assert.Contains(t, strings.Join(unsteady.Diff, "\n"), "A.Poll()")
}

func TestWhatARunLeavesBehindLoosensNothing(t *testing.T) {
	learn := func(restarted []int, script func(dice) []string) string {
		runs := runsOf(0, 50, time.Now(), script)
		for _, n := range restarted {
			runs = append(runs, runs[n])
			runs[len(runs)-1].Origin = golden.Restarted
		}
		s, err := golden.Learn("s", nil, runs)
		require.NoError(t, err)
		return strings.Join(s.Text(), "\n")
	}
	counting := func(d dice) []string { return f("A.Put(%d)", d.n) }
	assert.Equal(t, "A.Put(0)", learn([]int{0, 0}, counting), "the test's func makes the counter anew")
	assert.Equal(t, `A.Put(<int\1>)`, learn([]int{0, 1}, counting), "it is a package variable")
	assert.Equal(t, "A.Put()\nA.Get()", learn(nil, func(d dice) []string { return f("A.Put()\nA.Get()")[min(d.n, 1):] }))
}

func TestADelayThatChangesTheOutcomeIsPassedOver(t *testing.T) {
	runs := runsOf(1, 10, time.Now(), func(dice) []string { return f("=> nil") })
	late := runOf(time.Now(), `=> error("deadline exceeded")`)
	late.Origin = golden.Delayed
	s, err := golden.Learn("s", nil, append(runs, late))
	require.NoError(t, err)
	assert.Equal(t, []string{"=> nil"}, s.Text())
}

func TestAnUpdateKeepsWhatWasWrittenByHand(t *testing.T) {
	for _, c := range []struct{ name, old, run, want string }{
		{"another line changed", `A.Put("<\7>")` + "\nA.Get(1)", `A.Put("x")` + "\nA.Get(2)", `A.Put("<\1>")` + "\nA.Get(2)"},
		{"its own line changed", `A.Put(<\*>, 5, "v<int\*>")`, `A.Put(T{A: 1, B: 2}, 6, "v3")`, `A.Put(<\*>, 6, "v<int\*>")`},
		{"a field came", `A.Put(T{ID: <\*>})`, `A.Put(T{ID: 4, New: true})`, `A.Put(T{ID: <\*>, New: true})`},
		{"a line came first", `A.Put("a", <int\*>)`, "A.Put(\"b\", 1)\nA.Put(\"a\", 2)", "A.Put(\"b\", 1)\n" + `A.Put("a", <int\*>)`},
		{"its kind no longer fits", `A.Put(<int\1>)`, `A.Put("x")`, `A.Put("x")`},
		{"no longer the same", `A.Put(<\1>, <\1>)`, `A.Put(1, 2)`, `A.Put(<\1>, 2)`},
		{"a comment and a group", "# why\nin any order {\n- A.Put()\n- B.Put()\n}", "B.Put()\nA.Put()\nC.Put()",
			"# why\nin any order {\n  - A.Put()\n  - B.Put()\n}\nC.Put()"},
		{"a list", `A.Put({<unordered\ 1, 2 \>}, 1)`, `A.Put({2, 1}, 2)`, `A.Put({<unordered\ 1, 2 \>}, 2)`},
	} {
		s, err := golden.Learn("s", section(t, c.old), runsOf(1, 3, time.Now(), func(dice) []string { return f("%s", c.run) }))
		require.NoError(t, err, c.name)
		assert.Equal(t, c.want, strings.Join(s.Text(), "\n"), c.name)
	}

	s, err := golden.Learn("s", section(t, `A.Put("<\4>")`), runsOf(1, 20, time.Now(), func(d dice) []string {
		return f("A.Put(%q)\nB.Put(%[1]q)", d.uuid())
	}))
	require.NoError(t, err)
	assert.Equal(t, []string{`A.Put("<\1>")`, `B.Put("<uuid\1>")`}, s.Text(), "a new line is tied to the old one")
}
