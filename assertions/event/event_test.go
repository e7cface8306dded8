package event_test

import (
	"fmt"
	"io"
	"log/slog"

	"github.com/mockrig/mockrig/assertions/event"
)

// What patterns match is tested with the checks, in package assertions.
func ExamplePattern() {
	pay := event.Span("pay", "order.id", "7")

	fmt.Println(event.Log(slog.LevelInfo, "paid", "cents", 250).In(pay))
	fmt.Println(event.Request("POST", "/charges").WithHeader("idempotency-key", "7"))
	fmt.Println(event.Call(io.StringWriter.WriteString, "paid"))
	fmt.Println(pay.WithBody("{}"))
	// Output:
	// log INFO "paid" cents=250 in span "pay" order.id="7"
	// POST /charges with header Idempotency-Key: "7"
	// StringWriter.WriteString("paid")
	// invalid pattern: WithBody applies to a request, and this pattern is of a span; remove it
}
