package flow

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/internal/failure/site"
)

type user struct {
	ID    string
	Age   int
	Roles []string
	Boss  *user
}

// A sample is a file on disk, which is as old as a file that the binary was built from.
type sample struct{ file, text string }

func write(t testing.TB, name, text string) sample {
	t.Helper()
	s := sample{filepath.ToSlash(filepath.Join(t.TempDir(), name)), text}
	require.NoError(t, os.WriteFile(s.file, []byte(text), 0o600))
	require.NoError(t, os.Chtimes(s.file, time.Time{}, time.Unix(1e9, 0)))
	return s
}

// at returns the first line that has a text.
func (s sample) at(text string) site.Location {
	before, _, _ := strings.Cut(s.text, text)
	return site.Location{File: s.file, Line: strings.Count(before, "\n") + 1}
}

// service is a method whose first call gives a user, and that goes on with body.
func service(body string) string {
	return `package p

func (s *S) Do(n int) (int, error) {
	u, err := s.repo.Get()
	if err != nil {
		return 0, err
	}
	` + body + `
}

func isAdmin(u *user) bool {
	for _, role := range u.Roles {
		if role == "admin" {
			return true
		}
	}
	return false
}

func again(u *user) bool { return again(u) || again(u) }
`
}

// follow traces an empty user. If the sample calls Save, and saved is set, that call is on the timeline.
func (s sample) follow(saved bool) *Trace {
	run := Run{Test: &Test{}, Budget: &Budget{}, IsMocked: func(name string) bool { return name == "Get" || name == "Save" }}
	noError := reflect.Zero(reflect.TypeFor[error]())
	if saved {
		run.Later = []Step{{Name: "Save", At: []site.Location{s.at(".Save(")}, Results: []reflect.Value{noError}}}
	}
	return OfResults(Step{Name: "Get", At: []site.Location{s.at(".Get(")}, Results: []reflect.Value{reflect.ValueOf(&user{}), noError}}, []int{0}, nil, run)
}

func describe(t *Trace) string {
	if t == nil {
		return "unread"
	}
	var all []string
	if t.Stop != nil {
		all = append(all, fmt.Sprintf("stop(%s) fails=%t", t.Stop.Condition, t.Fails))
	}
	for _, b := range t.Skips {
		if b.Skipped["Save"] && t.Stop == nil {
			all = append(all, "skip("+b.Condition+")")
		}
	}
	for _, u := range t.Passed {
		if u.Mocked && u.Empty {
			all = append(all, fmt.Sprintf("pass(%s %d %s)", u.Name, u.Index, u.Field))
		}
	}
	for _, u := range t.Returned {
		if u.Empty && t.Stop == nil {
			all = append(all, fmt.Sprintf("return(%d)", u.Index))
		}
	}
	for _, field := range t.Hazards {
		all = append(all, "hazard("+field+")")
	}
	if t.Loop != nil {
		all = append(all, "loop("+t.Loop.Condition+")")
	}
	return strings.Join(all, " ")
}

const guard = "if u.ID == \"\" {\nreturn 0, ErrNone\n}\nreturn 1, s.repo.Save()"

func TestWhatBecomesOfAnEmptyValue(t *testing.T) {
	for name, c := range map[string]struct {
		body, want string
		saved      bool
	}{
		"a guard":                      {body: guard, want: `stop(if u.ID == "") fails=true`},
		"a guard that the code passed": {body: guard, saved: true},
		"a guard that it satisfies":    {body: "if u.Age > 9 {\nreturn 0, ErrOld\n}\nreturn 1, nil"},
		"a guard on something else":    {body: "if n < 0 {\nreturn 0, ErrSign\n}\nreturn 1, s.repo.Save()"},
		"an unknown limit":             {body: "if u.Age < n {\nreturn 0, ErrYoung\n}\nreturn 1, nil", want: "stop(if u.Age < n) fails=true"},
		"an early success":             {body: "if u.Boss == nil {\nreturn 0, nil\n}\nreturn 1, s.repo.Save()", want: "stop(if u.Boss == nil) fails=false"},
		"a missed success":             {body: "if u.Age > 9 {\nreturn 1, nil\n}\nreturn 0, ErrYoung", want: "stop(if u.Age > 9) fails=true"},
		"a search in a helper":         {body: "if !isAdmin(u) {\nreturn 0, ErrNo\n}\nreturn 1, nil", want: "stop(if !isAdmin(u)) fails=true"},
		"a switch":                     {body: "switch u.Age {\ncase 1, 2:\ndefault:\nreturn 0, ErrAge\n}\nreturn 1, nil", want: "stop(switch u.Age) fails=true"},
		"a skipped call":               {body: "if u.Age*n > 0 {\ns.repo.Save()\n}\nreturn 1, nil", want: "skip(if u.Age*n > 0)"},
		"a loop over nothing":          {body: "for range u.Roles {\ns.repo.Save()\n}\nreturn 1, nil", want: "skip(range u.Roles)"},
		"an argument":                  {body: "return 1, s.repo.Save(n, Row{Key: u.ID, N: n})", saved: true, want: "pass(Save 1 Key)"},
		"a result":                     {body: "return len(u.Roles), nil", want: "return(0)"},
		"a variable that is set again": {body: "age := u.Age\nage = n\nreturn age, nil"},
		"a nil field":                  {body: "log(u.Boss.ID)\nreturn 1, nil", want: "hazard(Boss)"},
		"a division":                   {body: "log(n / u.Age)\nreturn 1, nil", want: "hazard(Age)"},
		"an endless loop":              {body: "for u.Age == 0 {\n}\nreturn 1, nil", want: "loop(for u.Age == 0)"},
		"endless recursion":            {body: "again(u)\nreturn 1, nil"},
	} {
		assert.Equal(t, c.want, describe(write(t, "p.go", service(c.body)).follow(c.saved)), name)
	}
}

func TestSourceThatMayMisleadIsNotRead(t *testing.T) {
	text := service(guard)
	for name, spoil := range map[string]func(file string) error{
		"missing":               os.Remove,
		"a folder":              func(file string) error { return errors.Join(os.Remove(file), os.Mkdir(file, 0o700)) },
		"saved since the build": func(file string) error { return os.Chtimes(file, time.Time{}, time.Now()) },
	} {
		s := write(t, "p.go", text)
		require.NoError(t, spoil(s.file))
		assert.Nil(t, s.follow(false), name)
	}
	for name, text := range map[string]string{
		"empty":      "",
		"cut short":  text[:len(text)/2],
		"renumbered": text + "\n//line other.y:9\n",
		"huge":       text + strings.Repeat("\n", 2<<20),
	} {
		assert.Nil(t, write(t, "p.go", text).follow(false), name)
	}
}

func TestSourceInAnotherFormIsRead(t *testing.T) {
	text, want := service(guard), `stop(if u.ID == "") fails=true`
	assert.Equal(t, want, describe(write(t, "p.go", "\ufeff"+strings.ReplaceAll(text, "\n", "\r\n")).follow(false)), "as Windows saves it")

	s := write(t, "p.go", text)
	require.NoError(t, os.Chtimes(s.file, time.Time{}, time.Now().Add(time.Hour)))
	require.NoError(t, os.WriteFile(filepath.Join(filepath.Dir(s.file), "broken.go"), []byte("func ("), 0o600))
	assert.Equal(t, want, describe(s.follow(false)), "dated in the future, beside a broken file")
}

func TestNamesUnderTrimpath(t *testing.T) {
	const folder = "github.com/mockrig/mockrig/internal/failure/"
	text, err := os.ReadFile("flow.go")
	require.NoError(t, err)
	at := sample{folder + "flow/flow.go", string(text)}.at("func OfResults")
	assert.Equal(t, "OfResults", FuncName(at))
	assert.NotEmpty(t, packageOf(at.File).sibling(folder + "site").funcs["Here"])
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it takes a second or more")
	}
}

func TestWorkIsBounded(t *testing.T) {
	skipIfShort(t)
	nested := strings.Repeat("f(&T{A: ", 60) + "u" + strings.Repeat("})", 60)
	assert.Nil(t, write(t, "p.go", service("return "+nested+", nil")).follow(false), "each level is worked out twice")

	doubled := "x := T{A: u}\n" + strings.Repeat("x = T{A: x, B: x}\n", 60) + "return x, nil"
	assert.Less(t, len(write(t, "p.go", service(doubled)).follow(false).Returned), 1000)
}

// Every call in this package's own source stands for one to a mock, with results of the wrong number and type.
func TestAnyLineMayBeFollowed(t *testing.T) {
	skipIfShort(t)
	files, err := filepath.Glob("*.go")
	require.NoError(t, err)
	traced := 0
	for _, name := range files {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		file, err := filepath.Abs(name)
		require.NoError(t, err)
		for line := 0; line < strings.Count(string(text), "\n")+2; line += 3 {
			at := site.Location{File: filepath.ToSlash(file), Line: line}
			run := Run{Test: ReadTest("TestAnyLineMayBeFollowed", at, site.Location{}), Budget: &Budget{}, IsMocked: func(string) bool { return false }}
			if OfResults(Step{At: []site.Location{at}, Results: []reflect.Value{reflect.ValueOf(&user{})}}, []int{0}, nil, run) != nil {
				traced++
			}
			OfParameter(at, 0, "", reflect.TypeFor[user](), func(string) bool { return true }, run)
			Subtest(at)
			WordsAt(at)
		}
	}
	assert.Greater(t, traced, 100)
}
