package double_test

import (
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/mock/double"
	"github.com/mockrig/mockrig/internal/mock/method"
	"github.com/mockrig/mockrig/internal/record/journal"
)

// A Die has a Custom: it rolls 6 unless it is told otherwise, and never 7.
type Die interface{ Roll() int }

var (
	dieSite = site.Here()
	rolled  []*journal.Call
)

func init() {
	double.Customize(method.SetOf(reflect.TypeFor[Die]()).Named("Roll"), &double.Custom{
		Default:  []any{6},
		Site:     func(site.Site) site.Site { return dieSite },
		Recorded: func(_ *journal.Journal, call *journal.Call) { rolled = append(rolled, call) },
		Check: func(results []any) error {
			if slices.Contains(results, 7) {
				return errors.New("a die has no 7; roll again")
			}
			return nil
		},
	})
}

func TestACustomMethod(t *testing.T) {
	rolled = nil
	die, c := mockOf[Die](t)
	assert.Equal(t, 6, die.Roll())

	automock.Expect(c, Die.Roll)
	automock.Expect(c, Die.Roll).Return(1)
	assert.Equal(t, []int{6, 1}, []int{die.Roll(), die.Roll()})
	assert.Len(t, rolled, 3)
	assert.Equal(t, dieSite, rolled[0].Site)
}

type loadedDie struct{}

func (loadedDie) Roll() int { return 7 }

func TestACustomCheck(t *testing.T) {
	rolling := func(opts ...automock.Option) func(*TB) {
		return func(t *TB) { die, _ := mockOf[Die](t, opts...); die.Roll() }
	}
	fails(t, []scenario{
		{"Return", rolling(automock.When(Die.Roll).Return(7))},
		{"Do", rolling(automock.When(Die.Roll).Do(func() int { return 7 }))},
		{"an expectation", rolling(automock.Setup(func(c *automock.Container) { automock.Expect(c, Die.Roll).Return(7) }))},
		{"a spy", rolling(automock.Use(loadedDie{}), automock.Spy[Die]())},
	})
}
