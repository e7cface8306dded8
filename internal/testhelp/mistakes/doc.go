// Package mistakes measures how well failures name their causes. Its tests run the services under testdata, whose
// own tests each fail by one planted mistake, and read what the test binary prints.
package mistakes
