package tasks

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/mockrig/mockrig/automock"
)

type Rates interface {
	Rate(product string) int
}

type Pricer struct {
	rates Rates
	fee   int
}

func NewPricer(rates Rates) *Pricer { return &Pricer{rates: rates, fee: 30} }

func (p *Pricer) Price(product string) int { return p.rates.Rate(product) + p.fee }

type Quoter struct{ pricer *Pricer }

func NewQuoter(pricer *Pricer) *Quoter { return &Quoter{pricer} }

func (q *Quoter) Quote(product string) int { return q.pricer.Price(product) }

func TestQuoteOnAStandIn(t *testing.T) {
	quoter, _ := automock.Build[*Quoter](t, NewQuoter, automock.When(Rates.Rate).Return(250))

	require.Equal(t, 250, quoter.Quote("tea")) // NewPricer did not run, so there is no fee
}

func TestQuoteOnARealPricer(t *testing.T) {
	quoter, _ := automock.Build[*Quoter](t, NewQuoter,
		automock.Provide(NewPricer),
		automock.When(Rates.Rate).Return(250),
	)

	require.Equal(t, 280, quoter.Quote("tea"))
}
