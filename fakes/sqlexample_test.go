package fakes_test

import (
	"fmt"

	"github.com/mockrig/mockrig/fakes"
)

func ExampleOpenDB() {
	// In a test the SQL is usually a container's mock. This one answers every query with the same rows.
	db := fakes.OpenDB(&notebook{rows: fakes.Rows{Columns: []string{"name"}, Values: [][]any{{"Ann"}}}})
	defer db.Close()

	var name string
	err := db.QueryRow("SELECT name FROM users WHERE id = $1", 7).Scan(&name)
	fmt.Println(name, err)
	// Output: Ann <nil>
}
