// Package model describes a site and predicts the signal between two points in it.
//
// Lengths are in metres, with x to the right and y up. Heights are above an
// item's own floor, and azimuths run clockwise from +y. The package is pure: it
// reads no file, network or clock.
package model
