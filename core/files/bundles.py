"""Several named tables that come as one: the files of a folder, packed as a ZIP, or a workbook's sheets."""

import io
import os
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePosixPath

from django.core.files.base import ContentFile
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from core.files import cells, limits
from core.files.faults import excerpt, printable
from core.files.grids import grids_of
from core.files.source import Source
from core.files.workbook import Sheet
from core.refusals import Refusal

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
_MOST_FILES = 100
_MOST_BYTES = 64 * limits.MEGABYTE


def table_files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if _is_table(file.name) and file.is_file())


def pack_folder(folder: Path) -> bytes:
    files = table_files(folder)
    _check_sizes([file.stat().st_size for file in files])
    return _pack((_name_of(file), file.read_bytes()) for file in files)


def _name_of(file: Path) -> str:
    """In an ASCII locale, or from an archive made on Windows, a name comes with bytes that are no letters."""
    return printable(os.fsencode(file.name).decode(errors="replace"))


def pack_uploads(files: "list[UploadedFile]", name: str) -> "ContentFile[bytes]":
    _check_sizes([file.size or 0 for file in files])
    return ContentFile(_pack((file.name or "", file.read()) for file in files), name)


def _pack(files: Iterable[tuple[str, bytes]]) -> bytes:
    """The same files always give the same bytes."""
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for number, (name, data) in enumerate(sorted(files)):
            # Each has a folder of its own, so that two of one name both arrive, and are refused as such.
            archive.writestr(zipfile.ZipInfo(f"{number}/{name}"), data)
    return output.getvalue()


def tables_of(source: Source) -> list[tuple[str, Source]]:
    """Each table's name, and the source from which `Table` reads it. Blank ones are left out."""
    if not source.data.startswith(b"PK"):
        message = _("This must be a folder of tables, a ZIP archive of one, or an XLSX workbook.")
        raise Refusal("not_a_bundle", message)
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        if not any(name.lower().replace("\\", "/") == "xl/workbook.xml" for name in archive.namelist()):
            return _files(archive, source)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise Refusal("unreadable_file", _("The archive is damaged, or has a password.")) from error
    return _sheets(source)


def _files(archive: zipfile.ZipFile, source: Source) -> list[tuple[str, Source]]:
    parts = [(PurePosixPath(part.filename.replace("\\", "/")), part) for part in archive.infolist()]
    parts = [(path, part) for path, part in parts if _is_table(path.name) and not part.is_dir()]
    _check_sizes([part.file_size for _path, part in parts])
    for path, part in parts:
        # Only these are unpacked a piece at a time, within the size that the archive declares.
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            message = _("“%(name)s” is packed in an unusual way. Make an ordinary ZIP archive.")
            raise Refusal("unreadable_file", message, name=excerpt(path.name))
    options = replace(source.options, sheet="")
    return [
        (path.stem, replace(source, data=data, name=path.name, options=options))
        for path, part in parts
        if (data := archive.open(part).read(part.file_size)).strip()
    ]


def _sheets(source: Source) -> list[tuple[str, Source]]:
    def one(name: str) -> Source:
        # Every sheet is read as some table, so none is to be reported as passed over.
        return replace(source, options=replace(source.options, sheet=name), unread_sheets=[])

    first = grids_of(one(""))[0]
    assert isinstance(first, Sheet)
    filled = [
        sheet
        for sheet in (first, *first.others())
        if any(cells.clean(cell) for _number, row in sheet.filled_rows() for cell in row)
    ]
    for sheet in filled:
        if sheet.is_hidden:
            message = _("The sheet “%(name)s” is hidden, and is not empty. Show it, or delete it.")
            raise Refusal("unread_sheet", message, name=excerpt(sheet.name))
    return [(sheet.name, one(sheet.name)) for sheet in filled]


def _is_table(name: str) -> bool:
    """Not a hidden file, nor the lock that a spreadsheet keeps beside an open one."""
    return name.lower().endswith(_TABLE_SUFFIXES) and not name.startswith((".", "~$"))


def _check_sizes(sizes: list[int]) -> None:
    if len(sizes) > _MOST_FILES or sum(sizes) > _MOST_BYTES:
        message = _("A folder holds at most %(files)s tables, and %(limit)s MB in all.")
        raise limits.TooLarge(
            "file_too_large", message, files=_MOST_FILES, limit=_MOST_BYTES // limits.MEGABYTE
        )
