"""XML without namespaces, within the limits on files."""

import re
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from django.utils.translation import gettext_lazy as _

from core.files import encodings, limits
from core.files.source import ENCODINGS, Source
from core.refusals import Refusal

MOST_ELEMENTS = 500_000


def parse(source: Source) -> tuple[Element, dict[Element, int]]:
    """The root, and the line on which each element starts."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    lines: dict[Element, int] = {}
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > limits.XML_DEPTH or len(lines) >= MOST_ELEMENTS:
            message = _("The XML has more than %(depth)s levels or %(count)s elements.")
            raise limits.TooLarge("xml_too_large", message, depth=limits.XML_DEPTH, count=MOST_ELEMENTS)
        lines[builder.start(name.rpartition(":")[2], attributes)] = parser.CurrentLineNumber

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    def refuse_doctype(*_declaration: object) -> None:
        raise Refusal("xml_doctype", _("A statement may have no DTD and no entities of its own."))

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse_doctype
    try:
        parser.Parse(_text_of(source).lstrip("\ufeff \t\r\n").rstrip("\x1a\0"), True)
    except expat.ExpatError as error:
        message = _("The XML is damaged or cut short at line %(line)s.")
        raise Refusal("broken_xml", message, line=str(error.lineno)) from error
    return builder.close(), lines


def _text_of(source: Source) -> str:
    """An editor changes the encoding and leaves the declaration, so that is heeded last."""
    try:
        return encodings.decode(source.data, source.options.encoding)
    except Refusal:
        declared = re.search(rb"encoding=.([\w-]+)", source.data[:100])
        name = declared[1].decode().lower().replace("windows-", "cp") if declared else ""
        if name not in {*dict(ENCODINGS), "iso-8859-1"}:
            raise
        return encodings.decode(source.data, name)
