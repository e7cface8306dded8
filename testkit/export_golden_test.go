package testkit

// Tick lets a test of an update that reads no clock end soon.
var Tick = &tick

// OwnFlags is the choice of flags for the second process.
var OwnFlags = ownFlags
