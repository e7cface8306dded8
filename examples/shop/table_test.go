package shop

import (
	"errors"
	"testing"

	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/testkit"
)

var recipe = testkit.For[*Shop](New,
	automock.When(Catalog.Price, "tea").Return(250, nil),
)

func TestTable(t *testing.T) {
	declined := automock.When(Till.Charge).Fail(errors.New("declined"))

	testkit.Table(t, recipe, (*Shop).Buy, []testkit.Case[string, int]{
		{Name: "paid", In: "tea"},
		{Name: "declined", In: "tea", Given: []automock.Option{declined}},
	}, testkit.Golden("testdata/buy.golden"))
}
