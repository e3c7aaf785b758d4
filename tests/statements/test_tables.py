"""Tables as banks export them. What is not certain is refused, and its column is named."""

from decimal import Decimal

import pytest

from clearing.statements import readers
from core.files.export import Sheet, workbook_bytes
from core.files.source import Source
from core.refusals import Refusal
from tests.statements.files import ALFA, OURS

THEIRS = "KZ47990KZT0000007001"


def text(header, *rows, above=""):
    """Every table also has a date, a BIN and a purpose."""
    lines = [f"07.04.2025;{ALFA};Маржа;{row}" for row in rows]
    return "\n".join([above, f"Дата;БИН;Назначение платежа;{header}", *lines])


def read(written):
    return readers.read(Source(written.encode()))


@pytest.mark.parametrize(
    ("written", "amounts"),
    [
        (text("Сумма;Вид операции", "5;Приход", "7;Расход"), [5, -7]),
        (text("Сомасы;Операция түрі", "5;Кіріс", "7;Есептен шығару"), [5, -7]),
        (text("Amount;Dr/Cr", "5;CR", "7;DR"), [5, -7]),
        (text("Сумма;Операция", "5;Входящий перевод", "7;Исходящий перевод"), [5, -7]),
        (text("Дебет;Кредит", "-7;", ";5"), [-7, 5]),
        (text("Дебет;Кредит", "7;", "-7;", ";-5"), [-7, 7, -5]),
        (text("Шығыс / Дебет;Кіріс / Кредит", "7;0,00", "-;5"), [-7, 5]),
        (text("Сумма (млн тенге)", "0,25"), [250_000]),
        (text("Сомасы, мың теңге", "2"), [2000]),
        (text("Сумма в тиынах", "150"), [Decimal("1.50")]),
        (text("Amount, KZT '000", "2"), [2000]),
        (text("Сумма", "2", above="Выписка (в тысячах тенге)"), [2000]),
        (text("Сумма", "2") + "\nСуммы указаны в тыс. тенге", [2000]),
        (text("Сумма", "2", above="Клиент: ТОО Миллион"), [2]),
        (text("Сумма", "2", above="Шот валютасы / Валюта счета: 398 - Казахстанский тенге"), [2]),
        (text("Сумма;Состояние", "1;Исполнен", "2;Не исполнен", "3;Орындалмады", "4;В обработке"), [1]),
        (text("Сумма;Филиал;Курс;Эквивалент", "5,00;Алматы;1,00;5,00"), [5]),
        (text("Сумма;Статус ПП", "5;Отклонен", "6;Зачислено на счет"), [6]),
        (text("Сумма;Вид банковской операции", "5;Списание"), [-5]),
        (text("Сумма;Знак", "5;-", "6;+"), [-5, 6]),
        (text("Сумма;Тип", "5;Зачисление", "5;Сторно зачисления"), [5, -5]),
        (text("Debit;Credit;Type;Country", "7;;Credit transfer;KZ"), [-7]),
        (text("Сумма", "2", above="Ед. изм.: тыс."), [2000]),
        (text("Дебет;Кредит", ";5", above="Заблокировано: 0,00\nКурс USD: 520"), [5]),
        (text("Дебет;Кредит", ";5") + "\n07.04.2025;;Итого за день;0;5", [5]),
        (text("Дебет;Кредит", ";5") + "\nЖиыны;;;0;5\nҚұжаттар саны;;;0;1\nБанк;;;Стр. 1", [5]),
        (text("Дебет;Кредит", ";5") + "\nИтого;;;0;5\n;;;0;1\nДоступный остаток;;;;105,00", [5]),
        (text("Сумма;Сумма комиссии", "5;0,00"), [5]),
        (text("Сумма", "5", above="Входящий остаток;Исходящий остаток\n10;15"), [5]),
        (
            text(
                "Сумма", "5", above="Остаток на начало 07.04.2025: 1 000,00 KZT, остаток на конец: 1 005,00"
            ),
            [5],
        ),
    ],
)
def test_direction_scale_and_status(written, amounts):
    assert [line.amount for line in read(written).movements] == amounts


@pytest.mark.parametrize(
    ("written", "named"),
    [
        (text("Сумма;Тип операции", "5;Перевод"), "Тип операции"),
        (text("Сумма;Д/К", "5;X"), "Д/К"),
        (text("Сумма", "5").replace("Маржа", "Возврат маржи, поручение TR-000001-1"), "came in or went out"),
        (text("Дебет;Кредит", "7;", "-5;"), "Дебет"),
        (text("Кредит;Тип", "5;Списание"), "came in or went out"),
        (text("Сумма, USD", "5"), "USD"),
        (text("Сумма", "5", above="Выписка по счету в долларах США"), "ДОЛЛАР"),
        (text("Сумма", "5", above="Валюта счёта;;840"), "840"),
        (text("Сумма, $", "5"), "$"),
        (text("Сумма;Валюта", "5;€"), "€"),
        (text("Сумма", "5", above="Выписка в USD по курсу НБ РК"), "USD"),
        (text("Сумма", "5", above="Реестр исходящих платежей"), "came in or went out"),
        (text("Amount;Type", "5;Credit transfer"), "came in or went out"),
        (text("Сумма;Флаг", "5;1"), "came in or went out"),
        (text("Сумма;Ответ банка", "5;Отказано"), "Ответ банка"),
        (text("Сумма;Примечание", "5;Платеж не исполнен из-за недостатка средств"), "Примечание"),
        (text("Сумма;Множитель", "5;1000"), "Множитель"),
        (text("Кредит", "5").replace("платежа;Кредит", "платежа;Кредит\nОперации в обработке"), "обработке"),
        (text("Дебет;Кредит", ";5") + text("Кредит;Дебет", ";7"), "Another table"),
        (text("Сумма;Код валюты", "5;978"), "978"),
        (text("Сумма;Статус", "5;Принят"), "Статус"),
        (text("Сумма;Статус", "5;Исполнен", "6;"), "Статус"),
        (text("Сумма;Отметка", "5;Аннулирован"), "Отметка"),
        (text("Сумма;Сторно", "5;Да"), "Сторно"),
        (text("Сумма;Дата отмены", "5;08.04.2025"), "Дата отмены"),
        (text("Сумма;Проведен", "5;0"), "Проведен"),
        (text("Сумма;Сумма в тенге", "5;2600"), "Сумма в тенге"),
        (text("Сумма;S/H", "5;S"), "S/H"),
        (text("Сумма;Ед.", "5;EUR"), "Ед."),
        (text("Сумма;Эквивалент", "5,00;2600,00"), "Эквивалент"),
        (text("Сумма", "5", above="Входящий остаток;Исходящий остаток\n10;16"), "does not add up"),
        (text("Дебет;Кредит", ";5") + "\nИтого операций;;;0;2", "Кредит"),
    ],
)
def test_what_is_not_certain_is_refused_by_name(written, named):
    with pytest.raises(Refusal) as caught:
        read(written)
    assert named in str(caught.value)


@pytest.mark.parametrize(
    "written",
    [
        '"Күні\nДата";"Дебет";"Кредит";"Контрагенттің атауы / Контрагент";Төлем мақсаты Назначение\n'
        f"07.04.2025;;5;АО Пример, БИН {ALFA};Маржа\n07.04.2025;7;;АО Пример (БСН: {ALFA});Вывод",
        "Дата;Дебет;Кредит;Корреспондент (Наименование, БИК, ИИК, БИН);Назначение\n"
        f"07.04.2025;;5;АО Пример KZ00990S000000007001,{ALFA};Маржа\n07.04.2025;7;;АО БИН{ALFA};Вывод",
        f"Счет {OURS}\nДата;Сумма;Плательщик;;Получатель;;Назначение\n;;БИН;Счет;БИН;Счет;\n"
        f"07.04.2025;5;{ALFA};{THEIRS};1;{OURS};Маржа\n07.04.2025;7;1;{OURS};{ALFA};{THEIRS};Вывод",
        "Дата документа;Дата проводки;Дебет;Кредит;БИН отправителя;БИН получателя;Банк;Детали платежа\n"
        f"01.04.2025;07.04.2025;;5;{ALFA};1;Банк;Маржа\n01.04.2025;07.04.2025;7;;1;{ALFA};Банк;Вывод",
    ],
)
def test_layouts_of_banks(written):
    found = [(line.day.day, line.amount, line.bin) for line in read(written).movements]
    assert found == [(7, 5, ALFA), (7, -7, ALFA)]


def test_a_purpose_that_runs_on_to_the_next_row():
    assert read(text("Сумма", "5") + "\n;;штраф;").movements[0].purpose == "Маржа штраф"


def test_a_bin_with_thousands_marks():
    assert read(text("Сумма", "5").replace(ALFA, f"{int(ALFA):,}")).movements[0].bin == ALFA


def test_an_account_named_between_the_lines_is_heeded():
    written = text("Кредит", "5", above=f"Счет {OURS}") + text("Кредит", "7", above=f"\nСчет {THEIRS}")
    assert read(written).accounts == {OURS, THEIRS}


def test_a_cover_sheet_gives_the_currency():
    lines = Sheet("A", ["Дата", "Сумма", "БИН", "Назначение"], [["07.04.2025", 5, ALFA, "Маржа"]])
    with pytest.raises(Refusal, match="USD"):
        readers.read(Source(workbook_bytes([lines, Sheet("B", [], [["Валюта", "USD"]])])))


def test_lines_on_a_second_sheet_stop_the_load():
    row = ["07.04.2025", 5, ALFA, "Маржа"]
    book = workbook_bytes([Sheet("A", ["Дата", "Сумма", "БИН", "Назначение"], [row]), Sheet("B", [], [row])])
    with pytest.raises(Refusal, match="“B”"):
        readers.read(Source(book))
