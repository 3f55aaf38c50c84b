// Package model describes a site and predicts the signal between two points in it.
//
// Lengths are in metres, with x to the right and y up. Heights are above an
// item's own floor, and azimuths run clockwise from +y. The package is pure: it
// reads no file, network or clock.
//
// # Multiwall
//
// With d the distance in three dimensions, and at least 1 m:
//
//	signal = power + antenna gain + client gain
//	         - (20 log10(MHz) - 27.55 + 10 × exponent × log10(d))
//	         - walls - obstacles - slabs - fade margin
//
// A path between floors pays for each slab that it does not pass by an opening, and for the walls
// that it meets at the height where it meets them. Slabs have no edge, so a path from an upper floor
// to the garden pays for them too. Walls that join count once at the joint, and of walls that lie on
// each other the heavier counts. A wall that an AP or a client touches is not crossed.
//
// A wave needs a clear radius of √(λ d₁ d₂ / (d₁ + d₂)) round the line, its Fresnel zone. Following
// Kazakovtsev, loss grows with the blocked share of that zone up to a quarter, and is whole above it.
// With several walls it is the mean over the worst-blocked quarter.
//
// A sector antenna loses 12 (angle / beamwidth)² dB in each plane, at most 20 dB vertically and 25 dB
// in all, as in 3GPP TR 36.814. A bit rate is the best step whose signal-to-noise ratio is met. The ratios
// are the minimum sensitivities of 802.11ax over a floor of -91 dBm, and 3 dB more for each doubling of width.
//
// # Ray tracing
//
// The tracer sends 20,480 beams, which reflect from and pass through walls, slabs, the ground and the roof.
// The powers of their paths are added to that of the multiwall path. It leaves out diffraction, scattering
// and phase. Every surface reflects with the same loss, and obstacles do not reflect. Paths 25 dB under the
// strongest, or with over about 130 dB of loss, are dropped. A gap narrower than a beam (2°) may be missed, so
// the two directions of a link can differ by some tenths of a dB. A prediction uses the antenna's gain along the
// direct line for every path. Set [Propagation.Cancel] to stop it.
//
// # Outdoors
//
// The ground is flat, at the lowest floor's elevation. The two-ray model gives the level between the nulls. The
// Hata models already allow for typical clutter, and never predict less loss than free space. No WiFi band is within
// their range: Hata holds from 150 to 1500 MHz and COST 231 up to 2000, for masts of 30 to 200 m, clients at
// 1 to 10 m and distances of 1 to 20 km. [Site.Warnings] names each limit that a site breaks.
//
// # The law
//
// A type's power is held to the limit of the most generous channel that a plan may use, in whole dB. A type does not
// serve a band that is banned where it may go. A country that wireless-regdb does not list counts as no country.
package model
