// Package report imports the package whose external tests import it.
package report

import "shapes/externaltests"

type Printer interface{ Print(externaltests.Order) }
