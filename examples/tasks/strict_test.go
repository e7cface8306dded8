package tasks

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
	"github.com/mockrig/mockrig/examples/shop"
)

func TestBuyMakesTheseCallsAlone(t *testing.T) {
	s, _ := automock.Build[*shop.Shop](t, shop.New,
		automock.StrictAll(),
		automock.When(shop.Catalog.Price, "tea").Return(250, nil),
		automock.When(shop.Till.Charge, 250).Times(1),
		automock.When(shop.Mailer.Send),
	)

	_, err := s.Buy(t.Context(), "tea")

	require.NoError(t, err)
}

func TestBuyChargesOnceAndThenMails(t *testing.T) {
	s, c := automock.Build[*shop.Shop](t, shop.New, automock.When(shop.Catalog.Price, "tea").Return(250, nil))

	_, err := s.Buy(t.Context(), "tea")

	require.NoError(t, err)
	assertions.Exactly(t, c,
		event.Call(shop.Till.Charge, 250),
		event.Call(shop.Mailer.Send, "You bought tea"),
	)
}
