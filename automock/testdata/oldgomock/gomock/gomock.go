// Package gomock has the import path of the archived library, which is all that mockrig knows it by.
package gomock

import "sync"

// Controller has an unexported field, as the real one has.
type Controller struct{ mu sync.Mutex }
