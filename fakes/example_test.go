package fakes_test

import (
	"context"
	"fmt"
	"io"
	"net/http"

	"github.com/mockrig/mockrig/fakes"
)

func ExampleSlog() {
	r := fakes.NewRecorder()
	fakes.Slog(r).WithGroup("order").Debug("paid", "id", 7)

	l := r.Logs()[0]
	fmt.Println(l.Level, l.Message, l.Attrs)
	// Output: DEBUG paid map[order.id:7]
}

func ExampleJSONLog() {
	r := fakes.NewRecorder()
	_, _ = fmt.Fprintln(fakes.JSONLog(r), `{"level":"warning","msg":"slow","order":{"id":7}}`)

	l := r.Logs()[0]
	fmt.Println(l.Level, l.Message, l.Attrs)
	// Output: WARN slow map[order.id:7]
}

func ExampleHTTP() {
	r := fakes.NewRecorder()
	h := fakes.NewHTTP(r)
	h.Reply("GET api.example/users/{id}", http.StatusOK, `{"name":"ann"}`)

	req, _ := http.NewRequestWithContext(context.Background(), http.MethodGet, "https://api.example/users/7", nil)
	resp, err := h.Client().Do(req)
	if err != nil {
		panic(err)
	}
	defer func() { _ = resp.Body.Close() }()
	body, _ := io.ReadAll(resp.Body)

	fmt.Println(r.Requests()[0].URL, resp.Status, string(body))
	// Output: https://api.example/users/7 200 OK {"name":"ann"}
}
