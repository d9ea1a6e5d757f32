"""CCSDS messages written as XML, with or without namespaces."""

from collections.abc import Iterator
from functools import lru_cache
from xml.parsers import expat

from ground_tools.errors import InputError
from ground_tools.orbit_data.readers.segments import KINDS, Row, Segment, check_kind

_MESSAGES = (*KINDS, "OCM", "AEM", "APM", "ACM", "CDM", "RDM", "TDM")
_BLOCKS = {*_MESSAGES, "SEGMENT", "STATEVECTOR", "COVARIANCEMATRIX"}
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
        self._open, self._line = "", 0
        self._attributes: dict[str, str] = {}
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
        self._open, self._attributes = tag, attributes
        self._line = self._parser.CurrentLineNumber + self._blank_lines
        self._text.clear()
        if (name := _plain(tag)) in _BLOCKS:
            self._open = ""
            self._start_block(name)

    def _end(self, tag: str) -> None:
        if tag != self._open:
            self._end_block(_plain(tag))
        elif self._target:
            value = "".join(self._text).strip()
            if "units" in self._attributes:
                value += f" [{self._attributes['units']}]"
            self._target.add(_plain(tag), value, self._line)

    def _start_block(self, name: str) -> None:
        if name in _MESSAGES:
            self._target = self._header = Segment(check_kind(name, self._line), self._line)
        elif name == "SEGMENT" and self._header:
            self._target = self._segment = self._header.next_of_message(self._line)
        elif name == "STATEVECTOR" and self._segment and self._segment.kind == "OEM":
            self._target = Segment("stateVector", self._line)
        elif name == "COVARIANCEMATRIX":
            self._target = None

    def _end_block(self, name: str) -> None:
        target, segment = self._target, self._segment
        if name == "COVARIANCEMATRIX":
            self._target = segment
        elif name == "SEGMENT" and segment:
            self._finished.append(segment)
            self._target = self._segment = None
        elif name == "STATEVECTOR" and segment and target and target is not segment:
            state_km = map(repr, target.state_km())
            segment.rows.append(Row(target.line_of("EPOCH"), [target.text("EPOCH"), *state_km]))
            self._target = segment
