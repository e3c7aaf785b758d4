"""A file of clients becomes one request, which a signatory then signs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from clearing.admission import clients
from clearing.admission.models import ClientLine, ClientRequest
from core.files import cells
from core.files.columns import Column
from core.files.limits import MEGABYTE, TooLarge
from core.files.source import Source
from core.files.tables import Table
from core.refusals import Refusal
from members.models import Client, Member, User
from members.paperwork import signing

MOST_BYTES = 2 * MEGABYTE

_ACTIONS = {
    ClientLine.Action.REGISTER.value: ["add", "регистрация", "зарегистрировать", "тіркеу"],
    ClientLine.Action.CANCEL.value: ["strike off", "аннулирование", "аннулировать", "жою", "күшін жою"],
}
_PERSONS = {
    Client.Person.LEGAL.value: ["legal person", "юридическое лицо", "юр. лицо", "ЮЛ", "заңды тұлға"],
    Client.Person.NATURAL.value: ["natural person", "физическое лицо", "физ. лицо", "ФЛ", "жеке тұлға"],
}
_FORMS = {
    Client.LegalForm.JOINT_STOCK.value: [
        "joint-stock company",
        "JSC",
        "акционерное общество",
        "АО",
        "акционерлік қоғам",
        "АҚ",
    ],
    Client.LegalForm.PARTNERSHIP.value: [
        *("limited liability partnership", "LLP", "товарищество с ограниченной ответственностью", "ТОО"),
        *("жауапкершілігі шектеулі серіктестік", "ЖШС"),
    ],
}
_ACTIVITIES = {
    Client.Activity.BANKING.value: ["банковская деятельность", "банковская", "банк қызметі"],
    Client.Activity.INSURANCE.value: ["страховая деятельность", "страховая", "сақтандыру қызметі"],
    Client.Activity.PENSION.value: [
        *("pension asset management", "управление активами пенсионного накопительного фонда"),
        *("управление пенсионными активами", "зейнетақы активтерін басқару"),
    ],
    Client.Activity.BROKERAGE.value: [
        *("broking and dealing", "брокерско-дилерская деятельность", "брокерско-дилерская"),
        "брокерлік-дилерлік қызмет",
    ],
    Client.Activity.PRODUCTION.value: [
        "производственная деятельность",
        "производственная",
        "өндірістік қызмет",
    ],
    Client.Activity.OTHER.value: ["other activity", "иная деятельность", "иная", "өзге қызмет"],
}
_RESIDENCY = {
    True: ["yes", "y", "1", "resident", "да", "иә", "резидент"],
    False: ["no", "n", "0", "non-resident", "нет", "жоқ", "нерезидент", "бейрезидент", "резидент емес"],
}


def _choice(spellings: Mapping[Any, list[str]], labels: Iterable[tuple[Any, Any]]) -> cells.Parser:
    """Also takes whatever the portal itself calls a value, in any language."""

    @cache
    def parser() -> cells.Parser:
        known = {value: list(words) for value, words in spellings.items()}
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                for value, label in labels:
                    known[value].append(str(label))
        return cells.choice(known)

    return lambda cell, style: parser()(cell, style)


def _code(cell: str, style: cells.Style) -> str:
    cells.check_length(cell, 50)
    return cells.code(cells.identifier(cell, style), style)


def _optional(name: str, parse: cells.Parser, *aliases: str, default: object = "") -> Column:
    return Column(name, parse, aliases, required=False, default=default)


# A file of cancellations has only `action` and `code`, and one of registrations needs neither.
COLUMNS = [
    _optional(
        "action", _choice(_ACTIONS, ClientLine.Action.choices), "request", "действие", "заявление", "әрекет"
    ),
    _optional(
        "code",
        _code,
        "trading code",
        "client code",
        "код",
        "код клиента",
        "торговый код",
        "коды",
        "сауда коды",
    ),
    _optional("name", cells.text_up_to(200), "client", "наименование", "название", "клиент", "атауы"),
    _optional(
        "person",
        _choice(_PERSONS, Client.Person.choices),
        "legal status",
        "статус клиента",
        "статус",
        "мәртебесі",
    ),
    _optional(
        "legal_form",
        _choice(_FORMS, Client.LegalForm.choices),
        "организационно-правовая форма",
        "ОПФ",
        "ұйымдық-құқықтық нысаны",
    ),
    _optional(
        "activity",
        _choice(_ACTIVITIES, Client.Activity.choices),
        "вид деятельности",
        "деятельность",
        "қызмет түрі",
    ),
    _optional(
        "resident",
        _choice(_RESIDENCY, [(True, _("Resident")), (False, _("Non-resident"))]),
        *("is_resident", "residency", "признак резидентства", "резидентство", "резидент", "резиденттік"),
        default=None,
    ),
]
EXAMPLE = [
    ["register", "C101", "Steppe Grain LLP", "legal", "partnership", "production", "yes"],
    ["register", "", "", "natural", "", "", "no"],
    ["cancel", "C7", "", "", "", "", ""],
]


@cache
def _columns() -> list[Column]:
    """With the headings that the portal's own pages and exports use."""
    headings = {
        "action": [_("Request")],
        "code": [_("Trading code"), _("Code")],
        "name": [_("Name")],
        "person": [_("Legal status")],
        "legal_form": [_("Legal form")],
        "activity": [_("Activity")],
        "resident": [_("Residency"), _("Resident")],
    }
    columns = COLUMNS
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            columns = [
                replace(each, aliases=(*each.aliases, *map(str, headings[each.name]))) for each in columns
            ]
    return columns


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TooLarge(
            "file_too_large", _("A file of clients can't exceed %(most)s MB."), most=MOST_BYTES // MEGABYTE
        )


def read(source: Source) -> Table:
    try:
        return Table(source.from_member(), _columns())
    except Refusal as refusal:
        if refusal.code == "no_header":
            # No single column is required, so the reader has none to name.
            refusal.text.values["names"] = ", ".join(column.name for column in COLUMNS)
        raise


def filled_rows(table: Table) -> Iterator[tuple[int, dict[str, Any]]]:
    """Every cell is optional, so the reader can't tell a row of spaces or bare separators from a client."""
    for number, row in table.rows():
        if any(value not in ("", None) for value in row.values()):
            yield number, {**row, "action": row["action"] or ClientLine.Action.REGISTER.value}


def listing(table: Table) -> Iterator[list[object]]:
    yield [column.name for column in COLUMNS]
    yield from (list(row.values()) for _number, row in filled_rows(table))


def prepare(member: Member, user: User | None, table: Table) -> ClientRequest:
    """The same rows give the same request again, unless it was taken back."""
    found = dict(islice(filled_rows(table), clients.MOST_LINES + 1))
    entries = [{"is_resident": row.pop("resident"), **row} for row in found.values()]
    stem = f"file:{signing.digest_of(entries)}"
    taken_back = ClientRequest.objects.filter(
        member=member, key__startswith=stem, state=ClientRequest.State.CANCELLED
    )
    return clients.prepare(
        member, user, key=f"{stem}:{taken_back.count()}", entries=entries, rows=list(found)
    )
