package sqldriver

import (
	"bytes"
	"database/sql"
	"database/sql/driver"
	"fmt"
	"reflect"

	"github.com/mockrig/mockrig/internal/failure/report"
	"github.com/mockrig/mockrig/internal/value/show"
)

// Argument returns a statement's argument as a backend gets it: after its Value method, and otherwise as it
// was passed. Drivers differ in the types that they take, so none is refused.
func Argument(arg any) (any, error) {
	switch arg := arg.(type) {
	case sql.NamedArg:
		value, err := Argument(arg.Value)
		return sql.Named(arg.Name, value), err
	case driver.Valuer:
		// As in database/sql, a nil pointer is NULL unless the method is the pointer's own.
		if v := reflect.ValueOf(arg); v.Kind() == reflect.Pointer && v.IsNil() && v.Type().Elem().Implements(valuerType) {
			return nil, nil
		}
		return arg.Value()
	}
	return arg, nil
}

var valuerType = reflect.TypeFor[driver.Valuer]()

// Rows is the answer to a query. It converts to and from fakes.Rows.
type Rows struct {
	Columns []string
	Values  [][]any
	Err     error
}

// Check returns why no driver could give the rows.
func (r Rows) Check() error {
	_, err := r.driverValues()
	return err
}

// driverValues shares no memory with r, which a stub may give to many tests.
func (r Rows) driverValues() ([][]driver.Value, error) {
	rows := make([][]driver.Value, len(r.Values))
	for i, row := range r.Values {
		if len(row) != len(r.Columns) {
			return nil, fmt.Errorf("the Rows are ragged: row %d has %s, for %s; give each row one value for each name in Columns",
				i+1, report.Count(len(row), "value"), report.Count(len(r.Columns), "column"))
		}
		rows[i] = make([]driver.Value, len(row))
		for k, value := range row {
			var err error
			if rows[i][k], err = driverValue(value); err != nil {
				return nil, fmt.Errorf("no driver could return %s, in row %d, column %s (%w); give nil, a bool, a number, a string, a []byte or a time.Time",
					show.Value(value), i+1, show.Value(r.Columns[k]), err)
			}
		}
	}
	return rows, nil
}

// driverValue converts as for storing, so that a test can write 7 for int64(7), or use its own types.
func driverValue(value any) (converted driver.Value, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("its Value method panicked: %s", show.Message(value))
		}
	}()
	if big, ok := value.(uint64); ok && big >= 1<<63 {
		return big, nil // MySQL's driver returns these
	}
	converted, err = driver.DefaultParameterConverter.ConvertValue(value)
	if b, ok := converted.([]byte); ok {
		converted = bytes.Clone(b)
	}
	return converted, err
}
