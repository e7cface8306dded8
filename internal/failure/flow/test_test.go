package flow

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/failure/site"
)

func TestWhatATestWants(t *testing.T) {
	type wants struct{ err, noError, result bool }
	for assertion, want := range map[string]wants{
		"require.NoError(t, err)":                        {noError: true},
		"s.Require().Nil(err)":                           {noError: true},
		"if err != nil {\nt.Fatal(err)\n}":               {noError: true},
		"if err != nil {\nlog(err)\n}":                   {result: true}, // with no assertion in sight, any result may be judged
		"assert.ErrorIs(t, err, ErrNone)":                {err: true},
		"if !errors.Is(err, ErrNone) {\nt.Error(err)\n}": {err: true},
		"assert.Equal(t, 3, got.Age)":                    {result: true},
		"if got.Age != 3 {\nt.Errorf(\"%v\", got)\n}":    {result: true},
		"assert.Equal(t, 0, got.Age)":                    {}, // an empty value would have passed
		"assert.Empty(t, got)":                           {},
		"assert.Equal(t, 3, other)":                      {},
	} {
		s := write(t, "p_test.go", "package p\nfunc TestX(t *testing.T) {\nsvc := Build(t)\ngot, err := svc.Do()\n"+assertion+"\n}\n")
		test := ReadTest("TestX", s.at("Build"), site.Location{})
		assert.Equal(t, want, wants{test.WantsError, test.WantsNoError, test.LooksAt("Do", 0)}, assertion)
	}
}

const withAHelper = `package p
func build(t *testing.T) *S { return Build(t) }
func TestX(t *testing.T) {
	t.Run("it fails", func(t *testing.T) {
		require.Error(t, build(t).Do())
	})
	t.Run("it works", func(t *testing.T) {
		require.NoError(t, build(t).Do())
		require.Equal(t, 3, n)
	})
}
`

func TestATestIsFoundByNameFromItsHelper(t *testing.T) {
	s := write(t, "p_test.go", withAHelper)
	fails, works := ReadTest("TestX/it_fails", s.at("Build"), site.Location{}), ReadTest("TestX/it_works", s.at("Build"), site.Location{})
	assert.True(t, fails.WantsError && !fails.WantsNoError)
	assert.True(t, works.WantsNoError && !works.WantsError)
}

func TestOnlyTheAssertionThatFailedCounts(t *testing.T) {
	s := write(t, "p_test.go", withAHelper)
	test := ReadTest("TestX/it_works", s.at("Build"), s.at("require.Equal"))
	assert.True(t, test.Judges && !test.WantsNoError)
}

func TestTheSubtestOfALine(t *testing.T) {
	s := write(t, "p_test.go", withAHelper)
	start, name := Subtest(s.at("require.Equal"))
	assert.Equal(t, s.at("it works"), start)
	assert.Equal(t, "it works", name)
	start, _ = Subtest(s.at("Build"))
	assert.Zero(t, start)
}

func TestAnUnreadTestWantsNothing(t *testing.T) {
	test := ReadTest("TestX", site.Location{File: t.TempDir() + "/gone_test.go", Line: 3}, site.Location{})
	assert.False(t, test.IsRead() || test.IsSilent() || test.LooksAt("Do", 0))
}
