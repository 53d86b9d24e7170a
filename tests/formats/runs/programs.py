"""Reads a run folder as each program's source does, and writes results in its format.

A `Deck` is in the program's own frame. Its `events` are lists of label, wave and time, less any station delay.
"""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from seisviewer.formats.runs.manifest import read_manifest
from seisviewer.model.times import SECOND, nanoseconds, to_datetime
from seisviewer.model.velocity import Layer, VelocityModel


class Deck(NamedTuple):
    stations: dict
    model: VelocityModel
    events: list
    keys: list


def instant(year, month, day, hour, minute, second):
    whole = datetime(year, month, day, tzinfo=UTC) + timedelta(hours=hour, minutes=minute)
    return int(whole.timestamp()) * SECOND + nanoseconds(second)


def statements(folder, name, keyword):
    found = []
    for words in map(str.split, (folder / name).read_text().splitlines()):
        if words[:1] == ["INCLUDE"]:
            found += statements(folder, words[1], keyword)
        elif words[:1] == [keyword]:
            found.append(words[1:])
    return found


def nonlinloc_deck(folder):
    def given(keyword):
        return statements(folder, "nlloc.in", keyword)

    stations = {w[0]: (float(w[2]), float(w[3]), 1000 * (float(w[5]) - float(w[4]))) for w in given("GTSRCE")}
    model = VelocityModel("", tuple(Layer(float(w[0]), float(w[1]), float(w[3])) for w in given("LAYER")))
    delays = {(w[0], w[1]): float(w[3]) for w in given("LOCDELAY")}
    events, keys = [], []
    for block in (folder / given("LOCFILES")[0][0]).read_text().strip().split("\n\n"):
        (_, key), *rows = map(str.split, block.splitlines())
        keys.append(key)
        events.append([])
        for label, _, _, _, wave, _, date, clock, second, *_ in rows:
            when = map(int, (date[:4], date[4:6], date[6:], clock[:2], clock[2:]))
            events[-1].append((label, wave, instant(*when, float(second) - delays.get((label, wave), 0))))
    return Deck(stations, model, events, keys)


def hypodd_deck(folder):
    lines = [line for line in (folder / "hypoDD.inp").read_text().splitlines()[1:] if "*" not in line[:2]]
    sets = int(lines[11].split()[3])
    assert (lines[12 + sets], lines[16 + sets :]) == ("1", ["0"])
    columns = (map(float, line.split()[:-1]) for line in lines[13 + sets : 16 + sets])
    model = VelocityModel("", tuple(Layer(top, vp, vp / ratio) for top, vp, ratio in zip(*columns, strict=True)))
    rows = map(str.split, (folder / lines[3]).read_text().splitlines())
    stations = {label[:7]: (float(north), float(east), max(float(up), 0)) for label, north, east, up in rows}
    events, keys = [], []
    for words in map(str.split, (folder / "phase.dat").read_text().splitlines()):
        if words[0] == "#":
            origin = instant(*map(int, words[1:6]), float(words[6]))
            keys.append(words[14])
            events.append([])
        else:
            events[-1].append((words[0][:7], words[3], origin + nanoseconds(float(words[1]))))
    return Deck(stations, model, events, keys)


def hypo71_deck(folder):
    """Its `keys` are each event's cards, and then its instruction card."""
    _, sites, layers, rest = (part.split("\n") for part in (folder / "hypo71.inp").read_text()[:-1].split("\n\n"))
    assert len({card[13] + card[22] for card in sites}) == 1
    stations = {
        card[2:6]: (
            (int(card[6:8]) + float(card[8:13]) / 60) * (-1 if card[13] == "S" else 1),
            (int(card[14:17]) + float(card[17:22]) / 60) * (-1 if card[22] == "W" else 1),
            int(card[23:27]),
        )
        for card in sites
    }
    delays, ratio = {card[2:6]: float(card[27:33]) for card in sites}, float(rest[0][15:20])
    model = VelocityModel("", tuple(Layer(float(c[7:14]), float(c[:7]), float(c[:7]) / ratio) for c in layers))
    events, keys = [[]], [[]]
    for card in rest[1:]:
        keys[-1].append(card)
        if not (label := card[:4]).strip():
            events.append([])
            keys.append([])
            continue
        year, *when = (int(card[at : at + 2]) for at in range(9, 19, 2))
        for wave, second, factor in (("P", card[19:24], 1), ("S", card[31:36], ratio)):
            if second.strip():
                corrected = float(second) + float(card[65:70].strip() or 0) - factor * delays[label]
                events[-1].append((label, wave, instant(2000 + year, *when, corrected)))
    return Deck(stations, model, events[:-1], keys[:-1])


DECKS = {"nonlinloc-run": nonlinloc_deck, "hypodd-run": hypodd_deck, "hypo71-run": hypo71_deck}


def in_frame(folder, origin):
    frame = read_manifest(folder).frame
    return *frame.to_program(*origin.epicentre), origin.depth_km + frame.datum_km


def _nonlinloc_block(key, time, place):
    when = f"{to_datetime(time):%Y %m %d  %H %M %S.%f}"
    return (
        f'NLLOC "loc/events.grid0" "LOCATED" "Location completed."\nPUBLIC_ID {key}\n'
        f"GEOGRAPHIC  OT {when}  Lat {place[0]:f} Long {place[1]:f} Depth {place[2]:f}\n"
        "QUALITY  Pmax 1e+10 MFmin 1 MFmax 2 RMS 0.02 Nphs 20 Gap 95 Dist 3 Mamp -9.90 0 Mdur -9.90 0\nEND_NLLOC\n\n"
    )


def _hypodd_line(key, time, place):
    when = f"{to_datetime(time):%Y %m %d %H %M %S.%f}"[:-3]
    where = f"{place[0]:10.6f} {place[1] % 360:11.6f} {place[2]:9.3f}"
    return f"{key:>9} {where} {'1.0 ' * 6}{when} 0.00 0 0 70 70 -9.000 0.020 1\n"


def _hypo71_block(cards, time, place):
    """As Earthworm's version prints it, with N and E whatever the hemisphere."""
    year, month, day, hour = (int(cards[0][at : at + 2]) for at in range(9, 17, 2))
    minutes, second = divmod((time - instant(2000 + year, month, day, hour, 0, 0)) / SECOND, 60)
    angles = "".join(f"{int(abs(a)):{w}}-{abs(a) % 1 * 60:5.2f}" for a, w in zip(place, (3, 4), strict=False))
    lines = [
        "\n  DATE    ORIGIN    LAT N    LONG E    DEPTH    MAG NO DM GAP M  RMS  ERH  ERZ Q SQD  ADJ IN NR",
        f" {int(cards[0][9:15]):6} {hour + minutes // 60:2.0f}{minutes % 60:2.0f}{second:6.2f}{angles} {place[2]:6.2f}"
        "        20  3  95 1 0.02  0.1  0.2 A A|A 0.01 10 20",
        "\n  STN  DIST AZM AIN PRMK HRMN P-SEC TPOBS TPCAL DLY/H1 P-RES P-WT",
        *(
            f" {c[:4]}  15.1 111  98 {c[4:8]} {hour:2}{int(c[17:19]):2}{float(c[19:24].strip() or 0):6.2f}  3.30"
            for c in cards[:-1]
        ),
    ]
    return "\n".join(lines) + "\n\n"


_RESULTS = {
    "nonlinloc-run": ("loc/events.sum.grid0.loc.hyp", _nonlinloc_block),
    "hypodd-run": ("hypoDD.reloc", _hypodd_line),
    "hypo71-run": ("hypo71.prt", _hypo71_block),
}


def write_results(folder, origins):
    """As if the program had found these, one for each event. None stands for an event that it did not locate."""
    format_name = read_manifest(folder).format
    name, text = _RESULTS[format_name]
    pairs = zip(DECKS[format_name](folder).keys, origins, strict=True)
    (folder / name).write_text("".join(text(key, one.time, in_frame(folder, one)) for key, one in pairs if one))
    return folder / name
