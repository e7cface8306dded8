package gen

import "fmt"

// noteUntested says which packages a wildcard matched in vain. It warns only where the user is likely to
// look for a file that is not there.
func (c *choice) noteUntested() {
	for _, root := range c.program.Untested {
		c.report.Note(fmt.Sprintf("%s has no tests, so it is left alone", root.Path))
		for _, entry := range c.Types {
			if c.program.Scan(root.Dir).Declares(entry) {
				c.found[entry] = true
				c.report.Warn(fmt.Sprintf("%s declares %s but has no tests, so it is left alone; name it without a wildcard", root.Path, entry))
			}
		}
	}
	if len(c.program.Roots) == 0 && len(c.program.Untested) > 0 && len(c.found) == 0 {
		c.report.Warn("no package that matches has tests, so none gets mocks; write a test first, or name a package without a wildcard")
	}
}
