package testkit

// Tick lets a test of an update that reads no clock end soon.
var Tick = &tick

// OwnFlags is the choice of flags for the second process.
var OwnFlags = ownFlags

// RepeatFor lets a test have all of the repeats on a slow machine.
var RepeatFor = &repeatFor
