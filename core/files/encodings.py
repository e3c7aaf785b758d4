"""Tells how a text file is encoded: Unicode, Windows-1251 or its Kazakh variant KZ-1048, or DOS 866."""

import codecs
import re
from contextlib import suppress

from django.utils.translation import gettext_lazy as _

from core.files.limits import MEGABYTE
from core.refusals import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# KZ-1048 has every Russian letter where Windows-1251 has it, so it reads both.
_CODE_PAGES = ("kz1048", "cp866")
_LOWER, _UPPER = "а-яёәғқңөұүһі", "А-ЯЁӘҒҚҢӨҰҮҺІ"
_UNLIKELY = re.compile(
    rf"[^\x00-\x7f{_LOWER}{_UPPER}«»№–—“”„’…°\xa0]"
    rf"|(?<=[A-Za-z])[{_LOWER}{_UPPER}]|[{_LOWER}{_UPPER}](?=[A-Za-z])|(?<=[{_LOWER}])[{_UPPER}]"
)
_UTF8_WORD = re.compile(rb"(?:[\xd0-\xd3][\x80-\xbf]){4}")
_LOOK_ALIKE_IN_A_CODE = re.compile("(?<=[A-Z])[АВЕКМНОРСТХІ]{1,9}|[АВЕКМНОРСТХІ]{1,9}(?=[A-Z])")
_EAST_ASIAN = ("gb2312", "big5", "euc_kr", "euc_jp", "shift_jis")
_EAST_ASIAN_TEXT = re.compile("[\x00-\x7f\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff5e]*")


def decode(data: bytes, encoding: str = "") -> str:
    """The text of a file, without its byte-order mark. Refuses what it would have to guess."""
    return data.decode(detect(data, encoding))


def detect(data: bytes, stated: str = "") -> str:
    """An encoding in which the whole of `data` can be read. What the file marks goes before `stated`."""
    encoding = _marked(data) or stated
    if not encoding and data.isascii():
        return "utf-8"
    offset = _first_unreadable(data, encoding or "utf-8")
    if offset is None:
        return encoding or "utf-8"
    if not encoding and not _UTF8_WORD.search(data[: offset + MEGABYTE]):
        sample = data[max(offset - 1, 0) : offset + MEGABYTE // 16]
        doubts = {page: len(_UNLIKELY.findall(sample.decode(page, "replace"))) for page in _CODE_PAGES}
        best = min(doubts, key=doubts.__getitem__)
        is_likely = doubts[best] * 4 <= sum(byte > 127 for byte in sample)
        is_odd = _UNLIKELY.search(_LOOK_ALIKE_IN_A_CODE.sub("A", sample.decode(best, "replace")))
        is_foreign = is_odd and _reads_as_east_asian(data[: offset + MEGABYTE // 16])
        if is_likely and not is_foreign and _first_unreadable(data, best) is None:
            return best
    raise Refusal(
        "unknown_encoding",
        _("The encoding of line %(line)s can't be told. Save the file as UTF-8, or state its encoding."),
        line=str(data.count(b"\n", 0, offset) + 1),
    )


def _reads_as_east_asian(start: bytes) -> bool:
    """Its pairs of bytes pass for Cyrillic letters, but one Cyrillic word of odd length breaks the pairs."""
    for encoding in _EAST_ASIAN:
        with suppress(UnicodeDecodeError):
            if _EAST_ASIAN_TEXT.fullmatch(codecs.getincrementaldecoder(encoding)().decode(start)):
                return True
    return False


def _marked(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every other byte of Latin or Cyrillic text is 0 or 4.
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        high = data[start:400:2]
        if high and (high.count(0) + high.count(4)) * 10 > len(high) * 8:
            return encoding
    return ""


def _first_unreadable(data: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), MEGABYTE):
        try:
            decoder.decode(data[start : start + MEGABYTE], start + MEGABYTE >= len(data))
        except UnicodeDecodeError as error:
            return start + error.start
    return None
