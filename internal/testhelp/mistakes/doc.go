// Package mistakes checks that failures name their causes. Its tests run the services under testdata, whose own tests
// each fail by one planted mistake, and read what the test binary prints.
//
// The suspects were tuned on all of these, so they guard against going backwards and say nothing of unseen mistakes.
// What counts as naming a mistake is model-labelled.
package mistakes
