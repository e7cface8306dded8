package assertions_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
)

func TestExactly(t *testing.T) {
	s := newTranscript(t)
	sut, c := openShop(t, automock.When(Repo.Get).Return(&order{ID: "7"}, nil))
	sut.cancel(t.Context(), "7")
	get, save, logged, publish := event.Call(Repo.Get, "7"), event.Call(Repo.Save), event.Log(info, anything), event.Call(Bus.Publish)
	exactly := func(ps ...event.Pattern) func(tb) bool {
		return func(t tb) bool { return assertions.Exactly(t, c, ps...) }
	}
	assertions.Exactly(t, c, get, save)
	assertions.Exactly(t, c, get, save, logged, publish)

	s.fails("a call that is not listed", exactly(get))
	s.fails("a call before the first step", exactly(save))
	s.fails("the wrong order", exactly(save, get))
	s.fails("the wrong order across mocks", exactly(get, publish, save))
	s.fails("a log line out of its place", exactly(logged, get, save))
	s.fails("other arguments", exactly(event.Call(Repo.Get, "8"), save))
	s.fails("a call that is missing", exactly(get, save, event.Call(Mailer.Send)))
	s.fails("a log line that is missing", exactly(get, save, event.Log(warn, "order cancelled")))
	s.misuse("no patterns", exactly())
	s.misuse("a matcher that panics", exactly(event.Call(Repo.Get, explosive), save))

	sut.bus.Publish("cancelled", "7")
	assertions.Only(t, c, publish)
	assertions.Exactly(t, c, publish, publish)
	s.fails("a doubled call, which Only allows", exactly(publish))
}

// Every list of up to three steps is put to every run of up to three calls.
func TestExactlyIsEquality(t *testing.T) {
	if testing.Short() {
		t.Skip("it fails hundreds of checks")
	}
	words := []string{""}
	for i := 0; len(words[i]) < 3; i++ {
		words = append(words, words[i]+"a", words[i]+"b")
	}
	for _, sent := range words {
		sut, c := openShop(t)
		for to := range strings.SplitSeq(sent, "") {
			sut.mailer.Send(to)
			sut.audit.Note("another mock is free")
		}
		for _, wanted := range words[1:] {
			var steps []event.Pattern
			for to := range strings.SplitSeq(wanted, "") {
				steps = append(steps, event.Call(Mailer.Send, to))
			}
			text := outcome(t, func(t tb) bool { return assertions.Exactly(t, c, steps...) })
			assert.Equal(t, wanted == sent, text == "", "%q after %q: %s", wanted, sent, text)
		}
	}
}

func TestOnlyAndExactlyBesideARealValue(t *testing.T) {
	s := newTranscript(t)
	type office struct{ staff, customers Mailer }
	newOffice := func(staff, customers Mailer) *office { return &office{staff, customers} }
	realStaff := automock.At("staff", automock.Provide(func() Mailer { return realMailer{} }))
	sent := event.Call(Mailer.Send, "ann")

	sut, c := automock.Build[*office](t, newOffice, realStaff)
	sut.customers.Send("ann")
	sut.staff.Send("bob")
	s.misuse("Only", func(t tb) bool { return assertions.Only(t, c, sent) })
	s.misuse("Exactly", func(t tb) bool { return assertions.Exactly(t, c, sent) })
	assertions.Only(t, c.At("customers"), sent)
	assertions.Exactly(t, c.At("customers"), sent)

	sut, c = automock.Build[*office](t, newOffice, realStaff, automock.Spy[Mailer]())
	sut.customers.Send("ann")
	assertions.Exactly(t, c, sent)
	sut.staff.Send("bob")
	s.fails("a spy sees the other call", func(t tb) bool { return assertions.Only(t, c, sent) })
}
