package assertions_test

import (
	"fmt"

	"go.uber.org/mock/gomock"

	"github.com/mockrig/mockrig/assertions"
	"github.com/mockrig/mockrig/assertions/event"
	"github.com/mockrig/mockrig/automock"
)

func ExampleNotCalled() {
	t := exampleT{}
	c := automock.New(t)
	_ = automock.Get[Repo](c).Save(t.Context(), &order{ID: "7"})
	automock.Get[Mailer](c)

	fmt.Println(assertions.NotCalled(t, c, Mailer.Send))
	fmt.Println(assertions.NotCalled(t, c, Repo.Save, assertions.Like(order{Cancelled: true})))
	// Output:
	// true
	// true
}

func ExampleExactly() {
	t := exampleT{}
	c := automock.New(t)
	mailer := automock.Get[Mailer](c)
	mailer.Send("ann")
	mailer.Send("ann")

	assertions.Only(t, c, event.Call(Mailer.Send, "ann"))    // holds: it allows repeats
	assertions.Exactly(t, c, event.Call(Mailer.Send, "ann")) // fails
	// Output:
	// there should be nothing after the last step, and there is a repeat of step 1 (Mailer.Send("ann")).
	// Not listed:
	//   2  Mailer.Send("ann")   example_calls_test.go
	// Timeline:
	//   1  Mailer.Send("ann")   default
	//   2  Mailer.Send("ann")   default
}

func ExampleJSON() {
	t := exampleT{}
	c := automock.New(t)
	automock.Get[Bus](c).Publish("paid", []byte(`{"id":9007199254740993,"cents":250}`))

	fmt.Println(assertions.Called(t, c, Bus.Publish, "paid", assertions.JSON(`{"cents": 250, "id": 9007199254740993}`)))
	fmt.Println(assertions.NotCalled(t, c, Bus.Publish, gomock.Any(), assertions.JSON(`{"cents": 250, "id": 9007199254740992}`)))
	// Output:
	// true
	// true
}

func ExampleSame() {
	stored, twin := &order{ID: "7"}, &order{ID: "7"}

	fmt.Println(assertions.Same(stored).Matches(stored), assertions.Same(stored).Matches(twin))
	// Output: true false
}
