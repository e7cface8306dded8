package testkit

// Patience lets a test of a hung act end soon.
var Patience = &patience
