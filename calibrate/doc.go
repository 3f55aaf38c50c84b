// Package calibrate fits a site's propagation model to measured signal levels.
//
// [Fit] runs three internal packages. regression estimates the parameters,
// diagnosis looks for what the drawing has wrong, and crossval tests the result.
//
// # Method
//
// A level is modelled as
//
//	power + gains + offsets + place - distance loss - walls - obstacles - slabs - discs + residual
//
// Every unknown starts at the site file's value, with a prior that holds it there unless
// the links say otherwise. The priors are one table, in internal/regression/priors.go.
//
//  1. Gauss-Newton steps solve for the unknowns within their bounds. Between steps the
//     priors' widths move towards those that make the data most likely, and the parts of
//     each mixture are weighted by their evidence (expectation propagation). The offset
//     that all links share starts free, so that it is not spent on slope or walls.
//  2. The residuals round each AP are a Gaussian process of patches, wedges, rooms and the
//     spot itself. So a thousand readings in one corridor do not outvote the rest, and the
//     two directions of a link do not count as two paths. A link between nodes through
//     several walls may find a way round them, so it is trusted less.
//  3. A reading more than three sigmas out counts for less the further out it is.
//  4. If straight lines fit better than the site's Fresnel rule, the model uses those.
//  5. Discs of five sizes are tried on a grid as invisible obstacles, each against all
//     else that could weaken its links. A disc must take 6 dB, and rest on two independent
//     paths or on one clear path that is 10 dB too weak both ways. It is dropped if one
//     weak radio explains its links.
//  6. The fit is repeated without each fold of places. If it does worse there than the
//     table, it is made again with tighter priors, then with only the crossed walls free,
//     and at last falls back to the table.
//  7. Sigma adds the uncertainty of the walls on the path, the slope, the offsets and the
//     residual. It is stretched to fit the errors on held-out places for installed APs, and
//     on held-out APs for new ones. With few paths the variances are widened by Student's t.
//
// With the ray tracer, walls are fitted along the traced paths, which are traced once more
// with the fitted losses. With the outdoor models, the exponent corrects the law's slope.
// Only the most-crossed walls, 100 to 500 by the number of links, get a value of their own.
//
// # Where an AP was not heard
//
// Such a row is a bound, never a level. The receiver's limit is taken as the weakest 1% of
// the levels heard, between -95 and -85 dBm, and at most -90 for an AP or a station. Where the
// model expects more, the row pulls the walls, the slope and that AP's map down until silence
// is likely. Where the AP should be loud, the scan probably missed it, and the row hardly
// counts. How often scans miss is learnt from the survey, between 2% and 25%. A survey gets
// that excuse only in the second half of the fit, once its silent places have had their say.
// These rows are not in the summary's errors, but count in the choice between fit and table.
//
// # What carries over
//
//   - A wall that no link crosses gets its material's fitted value, once three walls of that
//     material are seen.
//   - An installed AP gets all that is shared, its own offset, and a kriged map of its residuals.
//   - A new AP gets the walls, the discs, the place effect, and part of what the surveys of APs
//     near it left over. It gets the whole shared offset where the site file states the installed
//     APs' power. Otherwise it gets their shortfall, but not their surplus.
//   - A client gets from links between APs only the offset that all share, and 3 dB more sigma
//     in quadrature for its body and case. One of no named device gets the devices' mean.
//   - A band that was not measured gets the others' factors on its own table values, and a wider sigma.
//
// A model outlasts edits to the site. A wall that is added, moved or given another material
// gets its material's value, and readings through it are dropped. A disc goes when something is
// drawn in its place. An AP that is renamed, or moved by over 0.5 m, is predicted as a new one.
// An AP's level follows a change of its stated power, but not the first statement of it.
//
// # Limits
//
// Links between APs run at ceiling height, and say little of furniture and people. Without rows that say
// where an AP was not heard, weak areas look a little better than they are.
//
// With few links, a weak AP cannot be told from a wall that only its links cross, nor an offset
// from a wall that all cross. The held-out error is slightly optimistic, since the variances, the
// discs' places and the fallback are chosen with all the links. How closely a disc is placed is
// an estimate, not a bound.
package calibrate
