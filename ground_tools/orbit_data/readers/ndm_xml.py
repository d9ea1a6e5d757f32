"""CCSDS messages written as XML, with or without namespaces."""

from collections.abc import Iterator
from functools import lru_cache
from xml.parsers import expat

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers.segments import KINDS, STATE_KEYS, Row, Segment, check_kind

_MESSAGES = (*KINDS, "OCM", "AEM", "APM", "ACM", "CDM", "RDM", "TDM")
_CHUNK_CHARACTERS = 2**20
_ENDS_TOO_SOON = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


def segments_in(text: str) -> Iterator[Segment]:
    # A declaration must come first, so the parser does not see the blank lines above it.
    body = text.lstrip()
    reader = _Reader(blank_lines=text.count("\n", 0, len(text) - len(body)))
    for start in range(0, len(body), _CHUNK_CHARACTERS):
        end = start + _CHUNK_CHARACTERS
        yield from reader.read(body[start:end], is_last=end >= len(body))


@lru_cache(maxsize=1024)
def _plain(tag: str) -> str:
    return tag.rpartition(":")[2].upper()


class _Reader:
    """Expat alone tells on which line an element is."""

    def __init__(self, blank_lines: int) -> None:
        self._blank_lines = blank_lines
        self._header: Segment | None = None
        self._segment: Segment | None = None
        # Where values go: the header, the segment, a point of an ephemeris, or nowhere.
        self._target: Segment | None = None
        self._finished: list[Segment] = []
        self._text: list[str] = []
        self._open, self._unit, self._line = "", "", 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_entity

    def read(self, chunk: str, *, is_last: bool) -> list[Segment]:
        try:
            self._parser.Parse(chunk, is_last)
        except expat.ExpatError as error:
            fault = "is cut short" if error.code in _ENDS_TOO_SOON else "is not valid XML"
            line = error.lineno + self._blank_lines
            raise InputError(f"line {line}: {fault}: {expat.ErrorString(error.code)}") from None
        finished, self._finished = self._finished, []
        return finished

    def _refuse_entity(self, *_: object) -> None:
        line = self._parser.CurrentLineNumber + self._blank_lines
        raise InputError(f"line {line}: declares an XML entity, which no orbit message does")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open = name = _plain(tag)
        self._line = line = self._parser.CurrentLineNumber + self._blank_lines
        self._unit = attributes.get("units", "")
        self._text.clear()
        if name in _MESSAGES:
            self._target = self._header = Segment(check_kind(name, line), line)
        elif name == "SEGMENT" and self._header:
            self._target = self._segment = self._header.next_of_message(line)
        elif name == "STATEVECTOR" and self._segment and self._segment.kind == "OEM":
            self._target = Segment("stateVector", line)
        elif name == "COVARIANCEMATRIX":
            self._target = None

    def _end(self, tag: str) -> None:
        name, target, segment = _plain(tag), self._target, self._segment
        if name == "COVARIANCEMATRIX":
            self._target = segment
        elif name == "SEGMENT" and segment:
            self._finished.append(segment)
            self._target = self._segment = None
        elif name == "STATEVECTOR" and segment and target and target is not segment:
            cells = [target.text(key).removesuffix(_unit_of(key)) for key in ("EPOCH", *STATE_KEYS)]
            segment.rows.append(Row(target.line, cells))
            self._target = segment
        elif name == self._open and target:
            value = "".join(self._text).strip()
            target.add(name, f"{value} [{self._unit}]" if self._unit else value, self._line)


def _unit_of(key: str) -> str:
    return " [km/s]" if key.endswith("_DOT") else " [km]"
