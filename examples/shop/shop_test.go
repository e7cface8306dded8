package shop

import (
	"testing"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/automock"
)

func TestBuy(t *testing.T) {
	s, c := automock.Build[*Shop](t, New,
		automock.When(Catalog.Price, "tea").Return(250, nil),
	)

	if _, err := s.Buy(t.Context(), "tea"); err != nil {
		t.Fatal(err)
	}

	assertions.Called(t, c, Till.Charge, 250)
}
