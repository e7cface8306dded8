package sqldriver

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNormalize(t *testing.T) {
	for _, c := range []struct{ why, query, want string }{
		{"runs and ends", "\n\tSELECT  a,\r\n\t\tb FROM t\n", "SELECT a, b FROM t"},
		{"each kind of quote", "SELECT  'a  b',  \"c  d\",  `e  f`", "SELECT 'a  b', \"c  d\", `e  f`"},
		{"a doubled quote", "SELECT 'it''s  so',  1", "SELECT 'it''s  so', 1"},
		{"one quote within another", `SELECT  'a "  b',  "c '  d"`, `SELECT 'a "  b', "c '  d"`},
		{"a backslash that escapes", `SELECT 'it\'s  so',  1`, `SELECT 'it\'s  so', 1`},
		{"a backslash that is a letter", `SELECT 'C:\',  'a  b'`, `SELECT 'C:\', 'a  b'`},
		{"a quote in a line comment", "-- Ann's  query\nSELECT  'a  b'", "-- Ann's query SELECT 'a  b'"},
		{"a quote in a block comment", "/* Ann's */  SELECT  'a  b'", "/* Ann's */ SELECT 'a  b'"},
		{"a comment mark in a quote", "SELECT '--',  'a  b'", "SELECT '--', 'a  b'"},
		{"dollar quotes", "SELECT  $$a  '$$,  $x$b  $$  c$x$", "SELECT $$a  '$$, $x$b  $$  c$x$"},
		{"placeholders are no dollar quotes", "VALUES ($1,  $2,  $1)", "VALUES ($1, $2, $1)"},
		{"a quote that is never closed", "SELECT  'a  b", "SELECT 'a  b"},
		{"letters of several bytes", "SELECT  à,  †", "SELECT à, †"},
		{"nothing", " \n", ""},
	} {
		assert.Equal(t, c.want, Normalize(c.query), c.why)
	}
}

func TestCollapseKeepsTheEnds(t *testing.T) {
	assert.Equal(t, " FROM t ", Collapse("\n\tFROM  t\n"))
}
