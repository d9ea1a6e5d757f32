"""An XTCE 1.2 description of the link (CCSDS 660.0-B-2), for ground systems to read it by.

It describes the space packet, without the marker before it. Few parsers take arrays, so each row
has a container of its own, which extends the row before if the packet is long enough to hold it.
"""

import struct
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from hil_sim.link.layouts import LAYOUTS, MAX_TEXT_BYTES, Apid, Field, Layout

_NAMESPACE = "http://www.omg.org/spec/XTCE/20180204"
_HEADER_BITS = {
    "VERSION": 3,
    "TYPE": 1,
    "SEC_HDR_FLG": 1,
    "PKT_APID": 11,
    "SEQ_FLGS": 2,
    "SRC_SEQ_CTR": 14,
    "PKT_LEN": 16,
}
_ROOT = "CCSDSPacket"
# PKT_LEN counts the checksum's two bytes, less one.
_LENGTH_OVER_BODY = 1


def xtce_text(deputies: int) -> str:
    """For a formation of up to this many deputies."""
    system = Element("SpaceSystem", name="FormationGuidance", xmlns=_NAMESPACE)
    description = _Description(SubElement(system, "TelemetryMetaData"))
    for apid, layout in LAYOUTS.items():
        description.add_packet(apid, layout, _most_rows(apid, layout, deputies))
    ElementTree.indent(system)
    return ElementTree.tostring(system, "unicode", xml_declaration=True) + "\n"


def _most_rows(apid: Apid, layout: Layout, deputies: int) -> int:
    by_formation = {Apid.NAVIGATION: deputies + 1, Apid.TELECOMMAND: deputies, Apid.GOAL: deputies}
    return by_formation.get(apid, layout.most_rows)


class _Description:
    def __init__(self, metadata: Element) -> None:
        self._types, self._parameters, self._containers = (
            SubElement(metadata, tag)
            for tag in ("ParameterTypeSet", "ParameterSet", "ContainerSet")
        )
        for name, bits in {**_HEADER_BITS, "CRC": 16}.items():
            kind = self._parameter(name, "Integer", signed="false")
            SubElement(kind, "IntegerDataEncoding", sizeInBits=str(bits), encoding="unsigned")
        self._container(_ROOT, list(_HEADER_BITS), abstract="true")

    def add_packet(self, apid: Apid, layout: Layout, rows: int) -> None:
        name, is_kind = apid.name, ("PKT_APID", "==", apid.value)
        entries = [self._field(f"{name}_{field.name}", field) for field in layout.fields]
        length = layout.head_struct.size + _LENGTH_OVER_BODY
        if layout.has_text:
            entries.append(self._text(f"{name}_text", length))
        if not rows:
            self._container(
                name, [*entries, "CRC"], _ROOT, is_kind, shortDescription=layout.summary
            )
            return
        base = f"{name}_HEAD"
        self._container(
            base, entries, _ROOT, is_kind, shortDescription=layout.summary, abstract="true"
        )
        for row in range(rows + 1):
            self._container(f"{name}_OF_{row}", ["CRC"], base, ("PKT_LEN", "==", length))
            if row < rows:
                entries = [self._field(f"{name}_{row}_{field.name}", field) for field in layout.row]
                is_longer = "PKT_LEN", ">", length
                self._container(f"{name}_ROW_{row}", entries, base, is_longer, abstract="true")
                base, length = f"{name}_ROW_{row}", length + layout.row_struct.size

    def _parameter(self, name: str, kind: str, unit: str = "", **attributes: str) -> Element:
        """Gives its type, for the encoding to be added to."""
        SubElement(self._parameters, "Parameter", name=name, parameterTypeRef=f"{name}_Type")
        result = SubElement(self._types, f"{kind}ParameterType", attributes, name=f"{name}_Type")
        if unit:
            SubElement(SubElement(result, "UnitSet"), "Unit").text = unit
        return result

    def _field(self, name: str, field: Field) -> str:
        bits = str(8 * struct.calcsize(">" + field.code))
        if field.code == "d":
            kind = self._parameter(name, "Float", field.unit, sizeInBits=bits)
            SubElement(kind, "FloatDataEncoding", sizeInBits=bits, encoding="IEEE754_1985")
        elif field.code.endswith("s"):
            encoding = SubElement(self._parameter(name, "Binary"), "BinaryDataEncoding")
            SubElement(SubElement(encoding, "SizeInBits"), "FixedValue").text = bits
        else:
            if field.labels or field.code == "?":
                kind = self._parameter(name, "Enumerated" if field.labels else "Boolean")
            else:
                kind = self._parameter(name, "Integer", field.unit, signed="false")
            SubElement(kind, "IntegerDataEncoding", sizeInBits=bits, encoding="unsigned")
            if field.labels:
                labels = SubElement(kind, "EnumerationList")
                for value, label in field.labels:
                    SubElement(labels, "Enumeration", value=str(value), label=label)
        return name

    def _text(self, name: str, length_without: int) -> str:
        encoding = SubElement(
            self._parameter(name, "String"), "StringDataEncoding", encoding="UTF-8"
        )
        variable = SubElement(encoding, "Variable", maxSizeInBits=str(8 * MAX_TEXT_BYTES))
        size = SubElement(variable, "DynamicValue")
        SubElement(size, "ParameterInstanceRef", parameterRef="PKT_LEN")
        SubElement(size, "LinearAdjustment", slope="8", intercept=str(-8 * length_without))
        return name

    def _container(
        self,
        name: str,
        entries: list[str],
        base: str | None = None,
        condition: tuple[str, str, int] | None = None,
        **attributes: str,
    ) -> None:
        container = SubElement(self._containers, "SequenceContainer", attributes, name=name)
        entry_list = SubElement(container, "EntryList")
        for entry in entries:
            SubElement(entry_list, "ParameterRefEntry", parameterRef=entry)
        if base and condition:
            parameter, operator, value = condition
            extends = SubElement(container, "BaseContainer", containerRef=base)
            SubElement(
                SubElement(extends, "RestrictionCriteria"),
                "Comparison",
                parameterRef=parameter,
                comparisonOperator=operator,
                value=str(value),
            )
