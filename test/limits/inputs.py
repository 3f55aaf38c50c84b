"""Simulated inputs of many shapes, each too large or with a fault at its very end."""

import itertools
import json
import math
import random
from collections.abc import Callable, Iterable, Iterator

MB = 1 << 20
ROOM = "aps: [{name: a, at: [2, 5]}]\nzones: [{polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}]\n"


def fill(size: int, head: str, item: str, tail: str) -> str:
    """Repeats an item up to a size. Each @ in it becomes a name of its own."""
    room = size - len(head) - len(tail)
    if "@" not in item:
        return head + item * (room // len(item)) + tail
    return head + "".join(item.replace("@", f"{i:06x}") for i in range(room // len(item.replace("@", "000000")))) + tail


def floors(size: int, head: str, wall: str, tail: str) -> str:
    """Stays within every limit but has a slip in its last wall."""
    walls = min(size // len(wall) - 1000, 240_000) // 20
    return "floors:\n" + (head + wall * walls) * 20 + tail


def ring(corners: int) -> str:
    return json.dumps([[round(900 * f(2 * math.pi * i / corners), 1) for f in (math.cos, math.sin)] for i in range(corners)])


SITES: dict[str, Callable[[int], str]] = {
    "walls in flow style": lambda n: fill(n, "floors:\n- walls:\n", "  - {points: [[0,0],[1,1]]}\n", ""),
    "walls in block style": lambda n: fill(n, "floors:\n- walls:\n", "  - points:\n    - - 0\n      - 0\n    - - 1\n      - 1\n", ""),
    "walls in JSON": lambda n: fill(n, '{"floors":[{"walls":[', '{"points":[[0,0],[1,1]]},', "{}]}]}"),
    "points of one wall": lambda n: fill(n, "floors: [{walls: [{points: [", "[0,0],", "]}]}]"),
    "points of one zone": lambda n: fill(n, "zones: [{points: [", "[10.5,10.5],", "[0,x]]}]"),
    "a slip in the last wall": lambda n: floors(n, "- walls:\n", "  - {material: brick, points: [[10.125, 20.25], [30.125, 20.25]]}\n", "  - {point: 1}\n"),
    "a bracket left open": lambda n: floors(n, "- walls:\n", "  - {points: [[0,0],[1,1]]}\n", "  - {points: [[0,0],[1,1]}\n"),
    "polygons of 5,000 corners": lambda n: fill(n, "forbidden:\n", f"- polygon: {ring(5000)}\n", "- x\n"),
    "a list of numbers": lambda n: fill(n, "aps: [", "1234567,", "]"),
    "empty objects": lambda n: fill(n, "aps: [", "{},", "]"),
    "keys": lambda n: fill(n, "", "@: 1\n", ""),
    "APs": lambda n: fill(n, "aps:\n", "- {name: x@, at: [10.25, 20.25]}\n", "- x\n"),
    "zones": lambda n: fill(n, "zones:\n", "- {name: x@, points: [[10.25, 20.25]]}\n", "- x\n"),
    "materials": lambda n: fill(n, "materials:\n", " m@: {loss_db: 3}\n", " x: x\n"),
    "hardware": lambda n: fill(n, "hardware:\n", "- {name: h@, cost: 3}\n", "- x\n"),
    "aliases": lambda n: fill(n, "candidates: [&a {at: [0, 0]},", "*a,     ", "]"),
    "anchors": lambda n: fill(n, "aps: [&x 0, *x,", "&@ 0,", "]"),
    "aliases of a long number": lambda n: fill(n, f"zones: [{{points: [[&n 0.{'0' * (n // 2)}, 0],", "[*n, *n],       ", "x]}]"),
    "nested lists": lambda n: fill(n, "name: ", "[", ""),
    "nested blocks": lambda n: fill(n, "name:\n", "- ", "x"),
    "nested JSON": lambda n: fill(n, "", '{"a":', ""),
    "one long scalar": lambda n: fill(n, "band: ", "x", ""),
    "one long key": lambda n: fill(n, "{? ", "X", ": 1}"),
    "escapes": lambda n: fill(n, 'floors: [{slab: "', "\\L", '"}]'),
    "comments": lambda n: fill(n, "aps: [", "0, #\n", "]"),
    "blank lines": lambda n: fill(n, "a: 1", "\r\n", "b"),
}

HEADER = "ap,x_m,y_m,rssi_dbm\n"
WIDE_ROW = "a,10.125,5.125,-60.5,a note that makes the row sixty bytes long\r\n"

SURVEYS: dict[str, Callable[[], bytes]] = {
    "a million rows and one": lambda: (HEADER + "a,1,2,-60\n" * 1_000_001).encode(),
    "a slip in the millionth row": lambda: (HEADER + "a,1,2,-60\n" * 999_999 + "a,1,x,-60\n").encode(),
    "the same in 62 MB from Windows": lambda: (HEADER[:-1] + ",note\r\n" + WIDE_ROW * 999_999 + "a,1,x,-60,café\r\n").encode("cp1252"),
    "the same in UTF-16": lambda: (HEADER + "a,10.125000,5.125000,-60.5000\r\n" * 999_999 + "a,1,x,-60\n").encode("utf-16"),
    "a million rows of an unknown AP": lambda: (HEADER + "b,1,2,-60\n" * 1_000_000).encode(),
    "a row of commas": lambda: fill(63 * MB, HEADER + "a", ",", "x").encode(),
    "a header of commas": lambda: fill(63 * MB, "ap", ",", "x").encode(),
    "one long cell": lambda: fill(63 * MB, HEADER + "a,1,2,", "x", "").encode(),
    "a quotation mark left open": lambda: fill(63 * MB, HEADER + '"', "a,1,2,-60\n", "").encode(),
    "JSON of empty objects": lambda: fill(15 * MB, '{"survey_points": [', "{},", "{}]}").encode(),
}

TRAFFIC: dict[str, Callable[[], str]] = {
    "a million rows": lambda: "x_m,y_m,mbps\n" + "1,2,3\n" * 1_000_000,
    "a slip in the last row": lambda: "x_m,y_m,mbps\n" + f"1.{'0' * 50},2,3\n" * 499_999 + "1,2,x\n",
    "a row of commas": lambda: fill(31 * MB, "x_m,y_m,mbps\n1", ",", "x"),
}

MODEL = '{"format":"apscout-model","version":1,'
MODELS: dict[str, Callable[[], str]] = {
    "15 MB of empty nodes": lambda: fill(15 * MB, MODEL + '"fit":{"nodes":[', "{},", "{}]}}"),
    "63 MB of empty nodes": lambda: fill(63 * MB, MODEL + '"fit":{"nodes":[', "{},", "{}]}}"),
    "15 MB of readings": lambda: fill(15 * MB, MODEL + '"fit":{"nodes":[{"readings":[', "[0,10.5,20.5,1,1,60.5,-1.5,1,1],", "[]]}]}}"),
    "63 MB of readings": lambda: fill(63 * MB, MODEL + '"fit":{"nodes":[{"readings":[', "[0,10.5,20.5,1,1,60.5,-1.5,1,1],", "[]]}]}}"),
    "63 MB of zeros": lambda: fill(63 * MB, MODEL + '"fit":{"floors":[{"places":{"known":[', "0,", "0]}}]}}"),
    "63 MB cut short": lambda: fill(63 * MB, MODEL + '"fit":{"nodes":[', "{},", ""),
}

CONFIG_BYTES = 255 << 10
CONFIGS: dict[str, Callable[[], str]] = {
    "15 MB.yaml": lambda: fill(15 * MB, "x: [", "0,", "]"),
    "keys.yaml": lambda: fill(CONFIG_BYTES, "x: {", "a,", "}"),
    "nested.yaml": lambda: fill(CONFIG_BYTES, "x: ", "[", ""),
    "aliases.yaml": lambda: "peer: [&a0 [x, x]" + "".join(f", &a{i + 1} [{f'*a{i}, ' * 9}]" for i in range(12)) + "]",
    "nested.json": lambda: fill(CONFIG_BYTES, '{"x":', "[", ""),
    "nested.toml": lambda: fill(CONFIG_BYTES, "x = ", "[", ""),
    "dotted.toml": lambda: fill(CONFIG_BYTES, "x", ".a", " = 1"),
}

LINK = ('{"transmitter":"02:00:00:@","receiver":"02:00:00:00:00:01","interface":"wlan0","kind":"neighbor",'
        '"frequency_mhz":5180,"rssi_dbm":-70,"spread_db":2,"count":9,"age_seconds":1},')
PEERS: dict[str, Callable[[], str]] = {
    "empty links": lambda: fill(2 * MB, '{"links":[', "{},", "{}]}"),
    "numbers for radios": lambda: fill(2 * MB, '{"links":[],"radios":[', "0,", "0]}"),
    "as many empty links as fit": lambda: fill(90_000, '{"links":[', "{},", "{}]}"),
    "days": lambda: fill(2 * MB, '{"links":[],"radios":[{"usage":{"days":[', "{},", "{}]}}]}"),
    "symptoms": lambda: fill(2 * MB, '{"links":[],"radios":[{"usage":{"symptoms":{', '"@":{},', '"":{}}}}]}'),
    "nested lists": lambda: fill(2 * MB, "", "[", ""),
    "true links": lambda: fill(2 * MB, '{"links":[', LINK.replace("@", "00:00:02"), "{}]}"),
}


def crowd(neighbours: int) -> str:
    """What one agent says that hears so many foreign radios, all different."""
    radio = {"interface": "wlan0", "address": "02:00:00:00:00:01", "mode": "ap", "frequency_mhz": 5180, "width_mhz": 20}
    links = [{"transmitter": f"06:00:{i >> 8:02x}:{i & 255:02x}:00:10", "receiver": radio["address"], "kind": "neighbor",
              "frequency_mhz": 5180 + 20 * (i % 8), "rssi_dbm": -50 - i % 30} for i in range(neighbours)]
    return json.dumps({"version": 1, "agent": "a", "simulated": True, "radios": [radio], "links": links}, separators=(",", ":"))


def vector(size: int, series: str) -> str:
    return fill(size, '{"status":"success","data":{"resultType":"vector","result":[', series + ",", "{}]}}")


PROMETHEUS: dict[str, Callable[[], str]] = {
    "empty series": lambda: vector(16 * MB, "{}"),
    "bare values": lambda: vector(16 * MB, '{"value":[0,"1"]}'),
    "a machine in each series": lambda: vector(16 * MB, '{"metric":{"instance":"@"},"value":[0,"1"]}'),
    "3,000 machines": lambda: vector(145_000, '{"metric":{"instance":"@"},"value":[0,"1"]}'),
    "labels of one series": lambda: fill(16 * MB, '{"data":{"result":[{"metric":{', '"@":"",', '"":""}}]}}'),
    "warnings": lambda: fill(16 * MB, '{"warnings":[', '"",', '""]}'),
    "one long string": lambda: fill(16 * MB, '{"status":"', "x", '"}'),
    "true series": lambda: vector(16 * MB, '{"metric":{"__name__":"apscout_neighbor_signal_dbm","bssid":"02:00:00:00@","instance":"hall:9841",'
                                           '"interface":"wlan0","job":"apscout"},"value":[1700000000.123,"-70"]}'),
}


def office(walls: int, obstacles: int = 0, side_m: float = 100) -> dict[str, object]:
    """A square floor with short walls and racks strewn over it, and four APs."""
    draw = random.Random(1)

    def places(count: int) -> Iterator[tuple[float, float]]:
        return ((round(draw.uniform(1, side_m - 3), 2), round(draw.uniform(1, side_m - 3), 2)) for _ in range(count))

    floor = {
        "walls": [{"material": "drywall", "points": [[x, y], [round(x + i % 2 * 0.6, 2), round(y + (1 - i % 2) * 0.6, 2)]]}
                  for i, (x, y) in enumerate(places(walls))],
        "obstacles": [{"material": "drywall", "polygon": [[x, y], [x + 2, y], [x + 2, y + 1], [x, y + 1]]} for x, y in places(obstacles)],
    }
    spots: Iterable[tuple[float, ...]] = itertools.product((side_m / 4, side_m * 3 / 4), repeat=2)
    return {
        "floors": [floor], "aps": [{"name": f"ap{i}", "at": at} for i, at in enumerate(spots)],
        "zones": [{"polygon": [[0, 0], [side_m, 0], [side_m, side_m], [0, side_m]]}],
    }


def campus(walls: int) -> dict[str, object]:
    """The office's APs and zone in the middle of a grid of rooms, 4 m by 4 m, each with two doors."""
    site, side = office(0), int(math.sqrt(walls / 2))
    corners = [(4 * (i - side // 2) + 50.3, 4 * (k - side // 2) + 50.3) for i in range(side) for k in range(side)]
    ends = [[[round(x, 1), round(y, 1)], [round(x + dx, 1), round(y + dy, 1)]] for x, y in corners for dx, dy in ((3.1, 0), (0, 3.1))]
    return {**site, "floors": [{"walls": [{"material": "drywall", "points": points} for points in ends]}]}


def walk(rows: int, side_m: float = 100, loss_db_per_m: float = 0.5) -> str:
    """Simulated readings of an office's four APs, through air that absorbs more than its drawing says."""
    draw, lines = random.Random(2), ["# simulated\n", HEADER]
    aps = list(itertools.product((side_m / 4, side_m * 3 / 4), repeat=2))
    while len(lines) - 2 < rows:
        at = draw.uniform(0, side_m), draw.uniform(0, side_m)
        for i, ap in enumerate(aps):
            distance_m = max(math.dist(at, ap), 1)
            level = -27 - 20 * math.log10(distance_m) - loss_db_per_m * distance_m + draw.gauss(0, 3)
            if level > -95:
                lines.append(f"ap{i},{at[0]:.2f},{at[1]:.2f},{level:.1f}\n")
    return "".join(lines[:rows + 2])
