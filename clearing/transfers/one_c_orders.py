"""Payment orders in the 1C client-bank exchange format, with the fields of Kazakhstan's banks."""

from clearing.transfers.file_contents import Contents, Party
from clearing.transfers.models import PaymentFile
from core.clock import ALMATY
from core.files.faults import printable


def write(file: PaymentFile, contents: Contents) -> bytes:
    """In UTF-8, since Windows-1251 lacks the Kazakh letters."""
    made, day = file.made_at.astimezone(ALMATY), f"{file.day:%d.%m.%Y}"
    lines = [
        "1CClientBankExchange",
        *_fields(
            ВерсияФормата="2.00",
            Кодировка="UTF-8",
            Отправитель=contents.payer.name,
            Получатель=contents.payer.bank_name,
            ДатаСоздания=f"{made:%d.%m.%Y}",
            ВремяСоздания=f"{made:%H:%M:%S}",
            ДатаНачала=day,
            ДатаКонца=day,
            РасчСчет=contents.payer.iban,
        ),
    ]
    for item in contents.for_bank:
        _prefix, order, line = item.reference.split("-")
        lines += [
            *_fields(СекцияДокумент="ПлатежноеПоручение", НомерДокумента=f"{int(order)}{int(line):02d}"),
            *_fields(ДатаДокумента=day, Сумма=f"{item.amount:.2f}", Валюта="KZT"),
            *_party("Плательщик", contents.payer),
            *_party("Получатель", item.payee),
            *_fields(
                НазначениеПлатежа=item.purpose,
                КодНазначенияПлатежа=contents.purpose_code,
                ДатаВалютирования=day,
            ),
            "КонецДокумента",
        ]
    return "\r\n".join([*lines, "КонецФайла", ""]).encode()


def _party(side: str, party: Party) -> list[str]:
    lines = _fields(
        Наименование=party.name,
        БИН_ИИН=party.bin,
        КБЕ=party.kbe,
        ИИК=party.iban,
        БанкНаименование=party.bank_name,
        БанкБИК=party.bik,
    )
    return [side + line for line in lines]


def _fields(**values: str) -> list[str]:
    """A line break in a name would start a field of its own."""
    return [f"{name}={printable(value)}" for name, value in values.items()]
