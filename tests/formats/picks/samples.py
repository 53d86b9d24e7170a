"""Small events and files, made up for the tests and as seeds for fuzzing."""

from seisviewer.formats.picks.registry import read_events, write_events
from seisviewer.model.codes import ChannelId, StationId
from seisviewer.model.event import (
    OWN_METHOD,
    Amplitude,
    Arrival,
    Ellipse,
    Event,
    EventState,
    Magnitude,
    Origin,
    StationMagnitude,
)
from seisviewer.model.pick import MANUAL, Onset, Pick, Polarity, Status
from seisviewer.model.times import Span, nanoseconds, parse_iso_time

ORIGIN_TIME = parse_iso_time("2021-03-14T09:26:53.590")
TEXT_FORMATS = ("nonlinloc", "nordic", "hypo71", "hypodd", "snuffler")
FILE_FORMATS = ("quakeml", "csv", *TEXT_FORMATS)


def at(delay_s):
    return ORIGIN_TIME + nanoseconds(delay_s)


def pick(station="ALPS", phase="P", time=ORIGIN_TIME, **fields):
    time = parse_iso_time(time) if isinstance(time, str) else time
    channel = station if isinstance(station, ChannelId) else ChannelId("XX", station, "00", "HHZ")
    return Pick(channel, phase, time, **{"status": Status.ACCEPTED, "method": MANUAL, **fields})


def located(*picks, time=ORIGIN_TIME, name="1001"):
    time = parse_iso_time(time) if isinstance(time, str) else time
    return Event(name, picks, (Origin(time, 46.25, -7.125, 8.5, method=OWN_METHOD),))


def full_event():
    """Has a value in every field. Its picks are confirmed, moved, automatic and rejected, in that order."""
    sharp = {"uncertainty_s": 0.02, "quality": 0, "polarity": Polarity.UP, "onset": Onset.IMPULSIVE, "method": "auto"}
    soft = {"uncertainty_s": 0.15, "quality": 2, "polarity": Polarity.DOWN, "onset": Onset.EMERGENT, "method": "auto"}
    picks = (
        pick("ALPS", "P", at(3.12), auto_time=at(3.12), **sharp),
        pick(ChannelId("XX", "ALPS", "00", "HHN"), "S", at(7.45), auto_time=at(7.4), author="analyst", **soft),
        pick("BERG", "P", at(4.5), auto_time=at(4.5), status=Status.AUTOMATIC, **soft),
        pick("COL", "P", at(9.87), status=Status.REJECTED),
    )
    arrivals = (
        Arrival(picks[0].id, "P", 0.05, 16.5, 120.0, 115.0, 1.0),
        Arrival(picks[1].id, "S", -1.25, 16.5, 120.0, 115.0, 0.0, outlier=True),
    )
    ellipse = Ellipse(1.5, 0.75, 30.0, 0.68)
    origin = Origin(ORIGIN_TIME, 46.25, -7.125, 8.5, 0.12, 1.5, ellipse, 0.25, 95.0, True, arrivals, OWN_METHOD)
    amplitudes = tuple(Amplitude(ChannelId("XX", "ALPS", "00", f"HH{end}"), at(8.1), 2.08, 0.25) for end in "NE")
    station = StationMagnitude(StationId("XX", "ALPS"), 2.3, tuple(amplitude.id for amplitude in amplitudes))
    magnitude = Magnitude(2.3, "ML", 0.2, (station,), origin.id, OWN_METHOD)
    span = Span(at(-10), at(50))
    return Event("1001", picks, (origin,), (magnitude,), amplitudes, span, EventState.CONFIRMED, "earthquake", "felt")


def round_trip(events, folder, format_name, **options):
    write_events(events, folder / "out", format_name, **options)
    return read_events(folder / "out")


def read_sample(folder, text, report=None, name="sample.txt"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_events(folder / name, report)


FOREIGN_QUAKEML = """<?xml version="1.0"?>
<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:x="urn:x">
<eventParameters publicID="smi:test/catalogue"><comment><text>March bulletin</text></comment>
<event publicID="smi:test/event/ev42" x:source="survey">
 <preferredOriginID>smi:test/o2</preferredOriginID><comment><text>checked twice</text></comment>
 <pick publicID="smi:test/p1"><time><value>2021-03-14T09:26:56.71Z</value><lowerUncertainty>0.1</lowerUncertainty>
  <upperUncertainty>0.3</upperUncertainty></time><waveformID networkCode="XX" stationCode="ALPS" locationCode="--"/>
  <backazimuth><value>12</value></backazimuth><evaluationMode>automatic</evaluationMode><x:snr>9</x:snr></pick>
 <pick publicID="smi:test/p2"><time><value>2021-03-14T09:27:01.04Z</value></time><phaseHint>Sg</phaseHint>
  <waveformID networkCode="XX" stationCode="ALPS"/><evaluationMode>manual</evaluationMode></pick>
 <amplitude publicID="smi:test/a1"><genericAmplitude><value>3</value></genericAmplitude><pickID>smi:test/p1</pickID>
 </amplitude>
 <origin publicID="smi:test/o1"><time><value>2021-03-14T09:26:53Z</value></time><latitude><value>46</value></latitude>
  <longitude><value>7</value></longitude>
  <arrival publicID="smi:test/r1"><pickID>smi:test/p1</pickID><phase>Pg</phase></arrival></origin>
 <origin publicID="smi:test/o2"><time><value>2021-03-14T09:26:54Z</value></time><latitude><value>46.1</value></latitude>
  <longitude><value>7.1</value></longitude><depth><value>8500</value></depth>
  <arrival publicID="smi:test/r2"><pickID>smi:test/p1</pickID><phase>Pg</phase><distance>1</distance></arrival>
  <arrival publicID="smi:test/r3"><pickID>smi:test/p2</pickID><phase>Sg</phase></arrival></origin>
 <x:felt>yes</x:felt>
</event></eventParameters></q:quakeml>
"""

_SEISCOMP_PICK = """<pick publicID="Pick/{0}"><time><value>2021-03-14T{1}Z</value></time><phaseHint>P</phaseHint>
<waveformID networkCode="XX" stationCode="{0}" channelCode="HHZ"/><evaluationMode>automatic</evaluationMode></pick>"""
SEISCOMP = f"""<?xml version="1.0" encoding="UTF-8"?>
<seiscomp xmlns="http://geofon.gfz-potsdam.de/ns/seiscomp3-schema/0.12" version="0.12"><EventParameters>
{_SEISCOMP_PICK.format("ALPS", "09:26:56.71")}
{_SEISCOMP_PICK.format("BERG", "09:26:58.09")}
{_SEISCOMP_PICK.format("COL", "15:00:00.5")}
<origin publicID="Origin/1"><time><value>2021-03-14T09:26:53.59Z</value></time><latitude><value>46.25</value></latitude>
<longitude><value>7.125</value></longitude><depth><value>8.5</value></depth>
<arrival><pickID>Pick/ALPS</pickID><phase>P</phase><timeResidual>0.1</timeResidual><weight>1</weight></arrival>
<magnitude publicID="Magnitude/1"><magnitude><value>2.3</value></magnitude><type>MLv</type></magnitude></origin>
<event publicID="xx2021abcd"><preferredOriginID>Origin/1</preferredOriginID><originReference>Origin/1</originReference>
</event></EventParameters></seiscomp>
"""

HYPOCENTRE = """NLLOC "./loc/test.20210314.092656.grid0" "LOCATED" "Location completed."
GEOGRAPHIC  OT 2021 03 14  09 26 53.590000  Lat 46.250000 Long 7.125000 Depth 8.500000
QUALITY  Pmax 1e+10 MFmin 1 MFmax 2 RMS 0.25 Nphs 1 Gap 95 Dist 16.5 Mamp 2.30 1 Mdur -9.90 0
STATISTICS  ExpectX 0 Y 0 Z 8.5  CovXX 1 XY 0 XZ 0 YY 1 YZ 0 ZZ 2.25
TRANSFORM  SIMPLE LatOrig 46 LongOrig 7 RotCW 0
QML_OriginUncertainty  horUnc -1  minHorUnc 0.75  maxHorUnc 1.5  azMaxHorUnc 30
PHASE ID Ins Cmp On Pha  FM Date HrMn Sec Err ErrMag Coda Amp Per > TTpred Res Weight StaLoc(X Y Z) SDist SAzim RAz RDip
XX_ALPS_-- ? HHZ i P c 20210314 0926 56.71 GAU 0.02 -1 -1 -1 > 3.07 0.05 1.2 1 2 0 16.5 120 120 115 9 0
BERG ? ? ? S ? 20210314 0927 1.04 GAU 0 -1 -1 -1 > 0 0 0 0 0 0 0 0 359 -1 0 0
END_PHASE
END_NLLOC
"""

NORDIC2 = "\n".join(
    [
        " 2021 0314 0926 53.6 LQ 46.250   7.125  8.5  TES  2 .25 2.3LTES".ljust(79) + "1",
        " STAT COM NTLO IPHASE   W HHMM SS.SSS   PAR1  PAR2 AGA OPE  AIN  RES W  DIS CAZ7",
        " ALPS HHZ XX00 IPg      1A0926 56.710      C       TES ab 115.0 0.0510 16.5 120",
        " ALPS HHN XX00  IAML      0927  1.690 1000.0  0.25 TES ab              16.5 120",
        " ALPS HHZ XX00  BAZ-P     0926 56.710  300.0   7.0 TES ab              16.5 120",
    ]
)
