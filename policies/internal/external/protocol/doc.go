// Package protocol is what shopsim and another program say to each other, one line of JSON at a
// time. docs/reference/protocol.md is its reference, and every field in it is a promise.
//
// A [Controller] turns the floor's calls into messages. It is made from a [sim.State] alone, so the
// program knows no more than a policy in Go. A question carries only its own queue and the events
// since the last message, so its size does not follow the shop's. The program may look the rest up.
package protocol

// Version changes only if a program written for the last one would misread a message.
const Version = 1
