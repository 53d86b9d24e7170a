"""The index of a long archive, kept in a temporary file so that memory does not grow with its length."""

import pickle
import sqlite3
from collections.abc import Sequence
from pathlib import Path

from seisviewer.association.detection.scanning import cells
from seisviewer.formats.contents import Wanted, read_contents
from seisviewer.formats.report import ReportLine
from seisviewer.formats.walking import list_files
from seisviewer.formats.waveforms.blocks import Block
from seisviewer.model.codes import ChannelId
from seisviewer.model.progress import Progress, no_progress
from seisviewer.model.times import SECOND, Span

# Sections are counted from 1970, so that what a chunk sees never depends on how the work is split.
_SECTION = 6 * 3600 * SECOND
_MARGIN_S = 3600.0


class DiskIndex:
    """`describing` are the files that may tell of stations or a model: one for each channel, and all but waveforms."""

    def __init__(self, paths: Sequence[Path], span: Span | None = None, progress: Progress = no_progress) -> None:
        self.files: list[Path] = []
        self.describing: list[Path] = []
        self.report: list[ReportLine] = []
        self._span = span
        self._channels: set[ChannelId] = set()
        self._sections: set[Span] = set()
        self._unpacked: list[object] = []
        # SQLite deletes a database without a name however the process ends.
        self._database = sqlite3.connect("")
        self._database.executescript(
            "CREATE TABLE blocks (section INTEGER, body BLOB); CREATE INDEX s ON blocks (section)"
        )
        files = list_files(paths, self.report, progress)
        for number, file in enumerate(files):
            progress(number / len(files), f"Indexing {file.name}")
            self._add(file)

    def close(self) -> None:
        self._database.close()
        self._unpacked.clear()

    @property
    def sections(self) -> list[Span]:
        """Those with data in the wanted span, and cut to it."""
        return [section.within(self._span or section) for section in sorted(self._sections)]

    def blocks(self, section: Span) -> list[Block]:
        """All that detection within `section` may read."""
        query = "SELECT body FROM blocks WHERE section = ? ORDER BY rowid"
        rows = self._database.execute(query, (section.start // _SECTION,))
        return [block for (body,) in rows for block in pickle.loads(body)]

    def _add(self, file: Path) -> None:
        contents = read_contents([file], Wanted.WAVEFORMS, no_progress)
        blocks = [block for each in contents.waveform_files for block in each.blocks]
        self.report += contents.report
        channels = {block.channel for block in blocks}
        if not channels <= self._channels or not (blocks or contents.report):
            self.describing.append(file)
        self._channels |= channels
        if any(block.source.path != file.absolute() for block in blocks):
            self._unpacked.append(contents.scratch)
        by_section: dict[Span, list[Block]] = {}
        for block in blocks:
            if self._span is None or block.span.overlaps(self._span):
                self._sections.update(cells(block.span.within(self._span or block.span), _SECTION))
            for section in cells(block.span.padded(_MARGIN_S, _MARGIN_S), _SECTION):
                if self._span is None or section.overlaps(self._span):
                    by_section.setdefault(section, []).append(block)
        if by_section:
            self.files.append(file.absolute())
        rows = ((section.start // _SECTION, pickle.dumps(own)) for section, own in by_section.items())
        with self._database:
            self._database.executemany("INSERT INTO blocks VALUES (?, ?)", rows)
