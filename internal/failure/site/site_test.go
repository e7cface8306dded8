package site_test

import (
	"encoding/json"
	"fmt"
	"log"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/mockrig/mockrig/internal/failure/site"
	"github.com/mockrig/mockrig/internal/failure/site/sitetest"
	"github.com/mockrig/mockrig/internal/mock/proxy"
)

// line returns the caller's line, moved by offset.
func line(offset int) site.Location {
	_, file, n, _ := runtime.Caller(1)
	return site.Location{File: file, Line: n + offset}
}

func inlinedHelper() site.Site { return sitetest.Nested() }

var helperLine = line(-2)

var asValue = sitetest.Generic[int]

func TestHere(t *testing.T) {
	assert.Equal(t, line(0), sitetest.Inlined().Location())
	assert.Equal(t, line(0), sitetest.Nested().Location())
	assert.Equal(t, line(0), sitetest.Generic[string]().Location())
	assert.Equal(t, line(0), asValue().Location())
	assert.Equal(t, helperLine, inlinedHelper().Location())
	assert.Equal(t, fmt.Sprint("site_test.go:", line(0).Line), sitetest.Inlined().String())
}

func TestUnknown(t *testing.T) {
	assert.Equal(t, "unknown line", site.Site{}.String())
	assert.Zero(t, site.OfPC(1).Location())
}

func TestCallerOfAProxy(t *testing.T) {
	var at site.Site
	class, err := proxy.NewClass(reflect.TypeFor[sync.Locker](), func(int) proxy.Body {
		return func([]reflect.Value) []reflect.Value {
			at = site.Site(proxy.BodyCallers())
			return nil
		}
	})
	if err != nil {
		t.Skip(err)
	}
	lock := class.New(nil).(sync.Locker)
	var embedding sync.Locker = struct{ sync.Locker }{lock}
	for _, call := range []func(){lock.Lock, embedding.Lock} {
		call()
		assert.Equal(t, line(-1), at.Location())
	}
	lock.Lock()
	assert.Equal(t, line(-1), at.Location())
	func() { defer lock.Unlock() }()
	assert.Equal(t, line(-1), at.Location())
}

func library(w *sitetest.Writer) { log.New(w, "", 0).Print("x") }

func TestOutside(t *testing.T) {
	var w sitetest.Writer
	log.New(&w, "", 0).Print("x")
	assert.Equal(t, line(-1), w.Site.Location())

	assert.NoError(t, json.NewEncoder(&w).Encode(1))
	assert.Equal(t, line(-1), w.Site.Location())

	w.Skip = []string{"github.com/mockrig/mockrig/internal/failure/site_test.library"}
	library(&w)
	assert.Equal(t, line(-1), w.Site.Location())
}

func recorder() site.Site { return sitetest.AboveUser() }

func TestAboveUser(t *testing.T) {
	assert.Equal(t, line(0), recorder().Location())
}

func TestOfFunc(t *testing.T) {
	assert.Equal(t, helperLine, site.OfFunc(reflect.ValueOf(inlinedHelper)))
	assert.Zero(t, site.OfFunc(reflect.ValueOf(t.Name)), "a method value has no source")
	assert.Zero(t, site.OfFunc(reflect.MakeFunc(reflect.TypeFor[func()](), nil)))
}

func TestPanic(t *testing.T) {
	assert.False(t, site.Panicking())
	assert.Zero(t, site.OfPanic())
	defer func() {
		assert.True(t, site.Panicking())
		assert.NotNil(t, recover())
		assert.Equal(t, line(2), site.OfPanic())
	}()
	t.Log(strings.Repeat("x", len(t.Name())-100))
}

func depth(n int) int {
	if n == 0 {
		return len(slices.Collect(site.Stack()))
	}
	return depth(n - 1)
}

func TestStackIsWhole(t *testing.T) {
	assert.Equal(t, depth(0)+1000, depth(1000))
}
