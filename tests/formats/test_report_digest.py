from seisviewer.formats.report import ReportLine
from seisviewer.formats.report_digest import Digest, digest_of


def test_lines_are_grouped_by_cause_and_named_from_the_common_folder():
    report = [
        ReportLine("/data/a/Z.sac", True, "SAC: XX.A..Z, today"),
        ReportLine("/data/a/Z.sac", True, "is upside down", warning=True),
        ReportLine("/data/picks.csv", True, "Picks CSV: 2 picks"),
        ReportLine("/data/picks.csv", True, "not used: the column x"),
        ReportLine("/data/picks.csv", False, "line 3: no time"),
        ReportLine("/data/picks.csv", False, "line 9: no time"),
        ReportLine("/data/b.nd", False, "that of /data/a/m.csv is used"),
        ReportLine("XX.B", False, "no data"),
    ]
    assert digest_of(report) == Digest(
        "/data",
        skipped={
            "no time": ["picks.csv, line 3", "picks.csv, line 9"],
            "that of a/m.csv is used": ["b.nd"],
            "no data": ["XX.B"],
        },
        warnings={"is upside down": ["a/Z.sac"]},
        read={"SAC": ["a/Z.sac: XX.A..Z, today"], "Picks CSV": ["picks.csv: 2 picks"]},
        notes={"not used: the column x": ["picks.csv"]},
    )


def test_files_with_only_the_root_in_common_keep_their_whole_paths():
    report = [ReportLine(path, False, "is 1/2 empty") for path in ("/a/x", "/b/x")]
    assert digest_of(report).skipped == {"is 1/2 empty": ["/a/x", "/b/x"]}
