// Package solver finds where to add access points, of which type, and what each
// step up in cost buys. docs/dev/methods.md has the steps of the search, and each
// internal package describes its own.
//
// # The front
//
// The front starts with buying nothing, and rises in cost and in coverage or chance. Steps of
// under 0.1% of the cells are left out, and coarser ones where more than 300 plans would remain.
// Among plans of one cost it has the most coverage found, and then the most signal to spare.
// Where no plan meets the requirements, the best is the cheapest that serves all that the
// candidates can reach, or the one that covers most within the budget and the count.
//
// Under another objective the zones' requirements still decide which plan is recommended, and
// gaps still compare coverage. Another AP then always helps a little, so with no budget or count
// the front ends at 1.5 times the recommended cost, or two APs beyond it. Above 12,000 cells the
// score is taken on an even sample.
//
// Without a deadline, effort is counted in work, so the same input and seed give the same result
// on any machine and any number of cores.
//
// # Bounds
//
// A proof is about the model's predictions, not about the building. Bounds are added up in
// exact integers. For fixed spots with antennas that may face any way, the lower bound comes from
// planning again with each beam widened over the directions that it stands for. For mounting areas
// and height ranges no such bound exists, so it is only the cheapest single AP or the cost of enough
// capacity, and the gap speaks of the spots tried. Plans of up to about 15 APs are usually proved.
// The gap of a larger one is mostly the bound's weakness, and is wider where a second AP is asked for.
//
// The search first takes every possible backhaul hop as given, so its bound holds, and then mends
// the plans that strand an AP. The gap may so include the parents' cost in a plan that is the cheapest.
//
// # Traffic
//
// A zone's demand is spread over those of its cells that some candidate can serve, and gathered
// into nodes. A node may use any AP that gives it its zone's signal, and stays on the strongest
// unless that is overloaded. Users in the part of a zone that its coverage lets go still connect,
// at the lowest bit rate. A point of a traffic grid needs the signal of the smallest zone round it,
// or else of the nearest. If the best plan for coverage overloads an AP, APs are added or upgraded
// until none is. Parts of the plan are then rebuilt and moved to find a cheaper one.
//
// Demand may split between APs, as a crowd's does, so one heavy user may not fit where the plan has
// room. Other people's networks steer the choice of channel, but do not count in airtime.
// Interference between APs enters the search only where there is traffic.
//
// # Refinement
//
// After the search an AP may leave its spot: in steps of 0.1 m within a mounting area or a range of heights, and of
// 1° where it is aimed. It stays 0.2 m from walls and 0.5 m from other new APs. Refinement first tries to drop an AP,
// or to fit a cheaper type, by moving the others, and then improves the objective.
//
// # Backhaul and leaks
//
// A hop's rate comes from the site's model, after any margins, with two streams. Its parent is the
// wired AP with the fastest hop, even where a slower one has more room, and a plan may buy a wired AP
// only for a hop to land on. No hop passes through a second AP without a cable. A hop carries half its
// bit rate and loads its parent too, so loads can sum to more than the demand. No AP is moved or removed
// so that a hop breaks.
//
// Leak limits are checked at each cell of their region, in the bands that zones ask for, with no fade
// margin taken off and the confidence margin added. Bridges are not checked, and installed APs are only noted.
//
// # The radio plan
//
// A radio contends with another that it or its client hears at about -82 dBm. Bonded channels clash over
// their whole block, and neighbouring 2.4 GHz channels in part. A radio gets about the widest channel at
// which it and those that it hears can each have their own. An unknown width is taken as OpenWrt's usual 80 MHz,
// or 20 at 2.4 GHz. A foreign network counts as half a contender, since many are idle, and a new AP hears what
// the agents near it do. A channel that was not scanned in the last day is taken to be as crowded as the radio's
// own. An installed radio changes only if that saves about a third of a contender.
//
// Power is raised where that covers 0.5% more of the site. It is lowered where the law asks, or where a radio
// crowds others and can spare 3 to 6 dB: every cell that relies on it must keep a margin for the prediction's
// error, and its weakest client -70 dBm. Only the law may cost coverage, beyond the quarter of a dB that a
// higher channel loses. Where a driver and the site file disagree on the power, the file wins.
//
// A radio that carries a mesh or WDS link is never retuned. An AP that should go gets no fix, and where one should
// move only the law turns a radio down. A plan's coverage does not count on a raised power.
//
// An AP with two radios in one band gets advice for one. A meshed AP shares its parent's channel in the
// backhaul band, and a pair of bridges is given no channel.
//
// # Moves, stages and removals
//
// The search first looks for up to three moves that meet every requirement on paper with nothing bought. They may
// be no more than the cheapest plan's purchases. Failing that, it looks for moves that each make up for one
// recommended AP, while the plan keeps its chance. A moved AP goes to a candidate that has a cable and takes its
// hardware. An AP stays if it is fixed, or if it serves no zone, since it is then there for something that the
// site does not describe. No move is advised while every purchase can wait for measurements.
//
// Moves are the answer, [Result.Advised], where they have the chance asked, or the recommended plan's if that is
// lower. A single move is also worth trying first if it brings a third of the plan's gain in expected coverage.
// Other moves are listed only in [Result.Advice], as a cheaper and less sure alternative.
//
// The first stage has the APs that do most for their cost. It keeps 35% of the plan's chance, and carries all the
// traffic. It is empty where today's network will do on paper and has not been walked. A walk is advised where
// there has been none and over 15% of the cost is margin.
//
// Where nothing is to be bought, measured APs are removed one by one while all of this holds: the chance stays at
// 97%, at most 0.5% of the site loses its coverage and a tenth its second AP, the traffic is carried, and no
// neighbour is left with more than 25 clients.
//
// # The chance
//
// The search for chance is the probability-changing method again, over types of hardware on spots spread over the
// site. Each draw is filled up greedily until it has the chance, thinned out, and has its APs swapped for better ones
// nearby. It works in 128 worlds of its own, and 256 others give the chance that is stated. That stops at 99%, and
// is 0 where traffic is left over. The expected coverage is the mean over the same worlds, and its range runs from
// their 5th to their 95th percentile.
//
// Where no plan has the chance asked, the recommended one is the cheapest with 85% of the best chance found,
// within about twice the APs that would do on paper, or all that a budget or a count buys. Where that chance is
// under 15%, it is the best on paper.
package solver
