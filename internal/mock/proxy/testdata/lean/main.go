// This program never asks reflect for a method by name, so the linker drops every method that it does not
// see called, and their types with them. A test binary keeps them all, because of text/template.
package main

import (
	"fmt"
	"reflect"

	"github.com/mockrig/mockrig/internal/mock/proxy"
)

type onlyHere struct{ a, b float64 }

type wide interface {
	Aardvark(onlyHere) chan onlyHere // never called
	Called() string
	hidden() string
	Narrowed() string
	unused(map[onlyHere]int) // never called
}

func main() {
	names := []string{"Aardvark", "Called", "Narrowed", "hidden", "unused"}
	class, err := proxy.NewClass(reflect.TypeFor[wide](), func(i int) proxy.Body {
		return func([]reflect.Value) []reflect.Value { return []reflect.Value{reflect.ValueOf(names[i])} }
	})
	if err != nil {
		panic(err)
	}
	p := class.New(nil)
	fmt.Println(p.(wide).Called(), p.(wide).hidden(), p.(interface{ Narrowed() string }).Narrowed())
}
