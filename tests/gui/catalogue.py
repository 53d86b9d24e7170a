"""A made-up catalogue as tables: exact picks of events 8 km below five stations, in ground with Vp 6 km/s."""

import math

from seisviewer.model.times import iso_time, nanoseconds
from tests.review.samples import START

DEPTH_KM = 8.0
_EAST_NORTH_KM = ((3, -4), (22, 11), (-17, 19), (-26, -14), (9, -31))


def write_catalogue(folder, count):
    """Writes picks.csv, stations.csv, and the models right.csv and slow.csv."""
    folder.mkdir(exist_ok=True)
    places = [f"XX,A{n},{north / 110.574},{east / 111.32}" for n, (east, north) in enumerate(_EAST_NORTH_KM)]
    picks = [
        f"q{event},XX,A{n},{phase},{iso_time(START + nanoseconds(300 * event + math.hypot(*at, DEPTH_KM) / v))},auto"
        for event in range(count)
        for n, at in enumerate(_EAST_NORTH_KM)
        for phase, v in (("P", 6.0), ("S", 3.5))
    ]
    tables = {
        "stations": ["network,station,latitude,longitude", *places],
        "picks": ["event,network,station,phase,time,status", *picks],
        "right": ["top_km,vp,vs", "0,6,3.5"],
        "slow": ["top_km,vp,vs", "0,5.2,3"],
    }
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n")
    return folder
