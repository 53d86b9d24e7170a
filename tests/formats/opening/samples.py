"""Small invented files, for the tests and as seeds for fuzzing."""

import io

import numpy as np

from seisviewer.model.codes import ChannelId
from seisviewer.model.times import SECOND, Span, nanoseconds, parse_iso_time

T0 = parse_iso_time("2021-12-31T23:59:30")
Z = ChannelId("XX", "AAA", "", "HHZ")
EVER = Span(0, T0 + 10**8 * SECOND)


def at(seconds):
    return T0 + nanoseconds(seconds)


def between(start_s, end_s):
    return Span(at(start_s), at(end_s))


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(-3000, 3000, count).astype(np.int32)


def trace(code="XX.AAA..HHZ", start_s=0.0, samples=3000, rate=100.0, **more):
    """`samples` is an array, or a count of noise samples."""
    from obspy import Trace, UTCDateTime

    header = dict(zip(("network", "station", "location", "channel"), code.split("."), strict=True))
    header |= {"starttime": UTCDateTime(ns=at(start_s)), "sampling_rate": rate, **more}
    return Trace(noise(samples) if isinstance(samples, int) else samples, header)


def packed(*traces, format="MSEED", **options):
    data = io.BytesIO()
    for one in traces:
        one.write(data, format, **({"reclen": 512} if format == "MSEED" else {}) | options)
    return data.getvalue()


def records3(samples, start=T0, rate=100.0, identifier="FDSN:XX_AAA__H_H_Z", length=512, flags=0):
    from pymseed import DataEncoding, MS3Record

    record = MS3Record()
    kind = {"int32": "i", "float32": "f", "float64": "d"}[samples.dtype.name]
    record.encoding = {"i": DataEncoding.STEIM2, "f": DataEncoding.FLOAT32, "d": DataEncoding.FLOAT64}[kind]
    record.sourceid, record.starttime, record.samprate, record.reclen = identifier, start, rate, length
    record.formatversion, record.flags = 3, flags
    return list(record.generate(samples, kind))


def save(path, *traces, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(packed(*traces, **options))
    return path


def save_sac(path, code="XX.AAA..HHZ", start_s=0.0, samples=3000, rate=100.0, byteorder="<", **header):
    """Header times count from T0, whenever the samples start."""
    reference = {"nzyear": 2021, "nzjday": 365, "nzhour": 23, "nzmin": 59, "nzsec": 30, "nzmsec": 0}
    return save(path, trace(code, start_s, samples, rate, sac=reference | header), format="SAC", byteorder=byteorder)


def network_traces(start_s, length_s, stations=("AAA", "BBB")):
    return [trace(f"XX.{code}..HH{axis}", start_s, length_s * 20, 20.0) for code in stations for axis in "ZNE"]


STATION_TABLE = """\
network,station,latitude,longitude,elevation_m
XX,AAA,35.52495,-117.36453,670.5
XX,BBB,-5.81574,17.59751,1775.0
YY,CCC,36.1925,-117.6685,-12.0
"""

FDSN_TEXT = """\
#Network|Station|Location|Channel|Latitude|Longitude|Elevation|Depth|Azimuth|Dip|SensorDescription|Scale|StartTime|EndTime
XX|AAA|00|BH1|34.9|-106.4|1671.0|145.0|58.0|0.0|Borehole, deep|3.4E9|2012-03-12T20:28:00|2599-12-31T23:59:59
XX|AAA|00|BHZ|34.9|-106.4|1671.0|145.0|0.0|90.0|Borehole, deep|3.4E9|2012-03-12T20:28:00|
"""

MODEL_TABLE = """\
top_km,vp,vs
0.0,4.74,2.74
1.5,5.35,3.092
32.0,7.8,4.509
"""

ND = """\
# depth vp vs density
0.0 1.5 0.0 1.0
2.0 1.5 0.0 1.0
2.0 5.8 3.4 2.7
20.0 5.8 3.4 2.7
mantle
20.0 8.0 4.4 3.3
120.0 8.25 4.7 3.4
outer-core
120.0 8.0 0.0 9.9
"""

STATION0 = """\
RESET TEST(02)=9.0

  AAA 4315.00S17030.00E  60
 FIVER43 7500N  6 3000W1190
- DEEP10 0.00N 20 0.00E4682

  5.500     0.00          !a comment
  8.000    35.00  4.500N

10.0 1100.2200. 1.75
ABC
"""

GTSRCE = """\
# label type lat lon z elev
GTSRCE XX_AAA_-- LATLON 61.25 -149.5 0.1 0.39
LOCSRCE BBB LATLONDM 43 30.0 S 5 15.0 E 0 0.2
GTSRCE CCC LATLONDS 10 30 36 N 20 0 18 W 0 0
GTSRCE GRID XYZ 1 2 0 0
"""

HYPO71_PRINTOUT = """\
 ***** PROGRAM: HYPO71PC *****

    L     STN     LAT     LONG    ELV DELAY     FMGC  XMGC KL  PRR  CALR IC      DATE HRMN
    1    AAA  4015.00N  12 3.00E   50  0.00     0.00   0.00 0 0.00   0.00 0          0   0
    2    BBBB  5 6.00S 12130.00W 1065  0.00     0.00   0.00 0 0.00   0.00 0          0   0

       CRUSTAL MODEL 1
     VELOCITY     DEPTH
        4.500     0.000
        6.300    11.000

KS Z XNEAR XFAR  POS   IQ  KMS  KFM
 0  5.  20.  50. 1.80    3    0   12

  DATE    ORIGIN    LAT N    LONG W    DEPTH    MAG NO DM GAP M  RMS  ERH  ERZ Q SQD
 211231 2359 32.50 40-30.00 121-45.00   9.25   2.10 12  3 101 1 0.11  0.5  0.7 B A|C
"""

HYPODD = "AAA 35.25 -117.5 670\nB921 -5.0 17.25\n"

GRID_TABLE = "station,x,y,z\nG1,512100,7011200,-500\nG2,512400,7011200,-520\n"

LAYER_STATEMENTS = """\
# depth Vp grad Vs grad density grad
LAYER 0.0 4.2 0.0 2.4 0.0 2.7 0.0
LAYER 4.0 6.1 0.0 3.5 0.0 2.7 0.0
"""

VELEST_MODEL = """\
 A minimum 1-D model
 2        vel,depth,vdamp,phase (f5.2,5x,f7.2,2x,f7.3,3x,a1)
 4.20       -2.00    1.000   P-VELOCITY MODEL
 6.10        4.00    1.000
 3
 2.40       -2.00    1.000   S-VELOCITY MODEL
 3.00        1.00    1.000
 3.50        4.00    1.000
"""

SACPZ = """\
* NETWORK   (KNETWK): XX
* STATION    (KSTNM): AAA
* LOCATION   (KHOLE):
* CHANNEL   (KCMPNM): HHZ
* START             : 2012-03-12T20:28:00
* INPUT UNIT        : M
ZEROS 3
POLES 2
 -4.44 +4.44
 -4.44 -4.44
CONSTANT 2.0e+8
"""


def stationxml(unit="M/S", kind="LAPLACE (RADIANS/SECOND)", pole=4.44, elevation=500, depth=0, dates=""):
    """A 1 Hz geophone of 2e8 counts a unit at 10 Hz."""
    units = f"<InputUnits><Name>{unit}</Name></InputUnits><OutputUnits><Name>COUNTS</Name></OutputUnits>"
    roots = [("Zero", 0, 0), ("Zero", 0, 0), ("Pole", -pole, pole), ("Pole", -pole, -pole)]
    listed = "".join(f"<{n} number='0'><Real>{re}</Real><Imaginary>{im}</Imaginary></{n}>" for n, re, im in roots)
    gain, place = "<Value>2e8</Value><Frequency>10</Frequency>", "<Latitude>35.5</Latitude><Longitude>-117</Longitude>"
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" schemaVersion="1.1">
<Source>test</Source><Created>2020-01-01T00:00:00</Created><Network code="XX">
<Station code="AAA" {dates}>{place}<Elevation>500</Elevation><Site><Name>A</Name></Site>
<Channel code="HHZ" locationCode="">{place}<Elevation>{elevation}</Elevation><Depth>{depth}</Depth>
<Azimuth>0</Azimuth><Dip>90</Dip><Response><InstrumentSensitivity>{gain}{units}</InstrumentSensitivity>
<Stage number="1"><PolesZeros>{units}<PzTransferFunctionType>{kind}</PzTransferFunctionType>
<NormalizationFactor>1</NormalizationFactor><NormalizationFrequency>10</NormalizationFrequency>{listed}</PolesZeros>
<StageGain>{gain}</StageGain></Stage></Response></Channel></Station></Network></FDSNStationXML>
"""
