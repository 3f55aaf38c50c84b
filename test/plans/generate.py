#!/usr/bin/python3
"""Print a synthetic building of the same kind as the benchmark sites.

  generate.py WIDTH_M DEPTH_M CANDIDATES SEED [FLOORS]

CANDIDATES is for each floor. reference.py reads sites of one floor only.
"""
import json
import random
import sys
from collections.abc import Iterator

MATERIALS = {"drywall": 3, "glass": 2, "brick": 8, "concrete": 15}
SHARES = [5, 1, 3, 1]
HARDWARE = [("mini", 60, 12, 2), ("standard", 130, 16, 3), ("long-range", 260, 19, 4)]
ROOM_M = 10  # a longer room is split


def walls(rng: random.Random, x0: float, y0: float, x1: float, y1: float) -> Iterator[list[list[float]]]:
    """Splits a rectangle into rooms. The odd millimetres keep paths off the walls' ends."""
    if max(x1 - x0, y1 - y0) < ROOM_M:
        return
    share = rng.uniform(0.35, 0.65)
    if x1 - x0 > y1 - y0:
        x = round(x0 + share * (x1 - x0), 1) + 0.037
        yield [[x, y0], [x, y1]]
        yield from walls(rng, x0, y0, x, y1)
        yield from walls(rng, x, y0, x1, y1)
    else:
        y = round(y0 + share * (y1 - y0), 1) + 0.023
        yield [[x0, y], [x1, y]]
        yield from walls(rng, x0, y0, x1, y)
        yield from walls(rng, x0, y, x1, y1)


def site(width: int, depth: int, candidates: int, seed: int, floors: int = 1) -> dict:
    rng = random.Random(seed)
    out: dict = {
        "version": 1, "name": f"synthetic {width} x {depth} m", "band": 5, "cell_m": 1,
        "propagation": {"model": "multiwall", "exponent": 2.2, "fresnel": False, "fade_margin_db": 0},
        "client": {"height_m": 1, "gain_dbi": 0},
        "materials": {name: {"loss_db": loss} for name, loss in MATERIALS.items()},
        "hardware": [{"name": n, "cost": c, "tx_power_dbm": p, "gain_dbi": g} for n, c, p, g in HARDWARE],
        "floors": [], "aps": [], "zones": [], "candidates": [],
    }
    for level in range(floors):
        floor = f"floor-{level}"

        def spot() -> dict:
            at = [round(rng.uniform(0.5, width - 0.5), 2) + 0.0013, round(rng.uniform(0.5, depth - 0.5), 2) + 0.0017]
            return {"floor": floor, "at": at, "height_m": 2.7}

        out["floors"].append({"name": floor, "elevation_m": 3.5 * level, "walls": [
            {"material": rng.choices(list(MATERIALS), SHARES)[0], "points": points} for points in walls(rng, 0, 0, width, depth)]})
        out["aps"] += [{"name": f"ap{level}-{i}", **spot(), "hardware": "standard"} for i in range(2)]
        out["zones"].append({"name": floor, "floor": floor, "min_signal_dbm": -67, "coverage": 1,
                             "polygon": [[0, 0], [width, 0], [width, depth], [0, depth]]})
        out["candidates"] += [{"name": f"c{level}-{i}", **spot(), "cost": rng.randrange(40, 200)} for i in range(candidates)]
    return out


if __name__ == "__main__":
    if len(sys.argv) not in (5, 6):
        sys.exit(__doc__)
    json.dump(site(*map(int, sys.argv[1:])), sys.stdout)
