"""Writes the same payments in each format."""

from dataclasses import dataclass
from decimal import Decimal

OURS = "KZ91990KZT0000000001"
ALFA, BETA = "991340770002", "051340000656"


@dataclass
class Pay:
    amount: int | str
    purpose: str = "Маржа"
    bin: str = ALFA
    iban: str = ""
    time: str = ""
    reference: str = ""
    reversal: bool = False
    status: str = "BOOK"
    number: str = ""


def total(pays):
    return sum(Decimal(pay.amount) for pay in pays if pay.status == "BOOK")


def amount_xml(amount):
    side = "DBIT" if Decimal(amount) < 0 else "CRDT"
    return f'<Amt Ccy="KZT">{abs(Decimal(amount))}</Amt><CdtDbtInd>{side}</CdtDbtInd>'


def detail_xml(pay, version=8):
    side = "Dbtr" if (Decimal(pay.amount) > 0) != pay.reversal else "Cdtr"
    party = f"<Nm>Фирма</Nm><Id><OrgId><Othr><Id>{pay.bin}</Id></Othr></OrgId></Id>"
    return f"""<TxDtls><Refs><AcctSvcrRef>{pay.reference}</AcctSvcrRef>
    <EndToEndId>{pay.number}</EndToEndId></Refs>
    {amount_xml(pay.amount) if version > 2 else f"<AmtDtls><TxAmt>{amount_xml(pay.amount)}</TxAmt></AmtDtls>"}
    <RltdPties><{side}>{f"<Pty>{party}</Pty>" if version > 6 else party}</{side}>
    <{side}Acct><Id><IBAN>{pay.iban}</IBAN></Id></{side}Acct></RltdPties>
    <RmtInf><Ustrd>{pay.purpose}</Ustrd></RmtInf></TxDtls>"""


def camt(*pays, opening=0, day="2025-04-07", version=8, batch=False):
    def entry(group):
        pay = group[0]
        when = f"<DtTm>{day}T{pay.time}:00+05:00</DtTm>" if pay.time else f"<Dt>{day}</Dt>"
        return f"""<Ntry>{amount_xml(sum(Decimal(each.amount) for each in group))}
        <RvslInd>{str(pay.reversal).lower()}</RvslInd>
        <Sts>{f"<Cd>{pay.status}</Cd>" if version > 6 else pay.status}</Sts><BookgDt>{when}</BookgDt>
        <NtryDtls>{"".join(detail_xml(each, version) for each in group)}</NtryDtls></Ntry>"""

    balances = "".join(
        f"<Bal><Tp><CdOrPrtry><Cd>{code}</Cd></CdOrPrtry></Tp>{amount_xml(sum_)}<Dt><Dt>{day}</Dt></Dt></Bal>"
        for code, sum_ in (("OPBD", opening), ("CLBD", opening + total(pays)))
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.{version:02}"><BkToCstmrStmt><Stmt>
<Acct><Id><IBAN>{OURS}</IBAN></Id><Ccy>KZT</Ccy></Acct>{balances}
{"".join(map(entry, [pays] if batch else [[pay] for pay in pays]))}</Stmt></BkToCstmrStmt></Document>"""


def one_c(*pays, opening=0, day="07.04.2025"):
    lines = ["1CClientBankExchange", "ВерсияФормата=2.0", f"РасчСчет={OURS}", "СекцияРасчСчет"]
    lines += [f"ДатаНачала={day}", f"ДатаКонца={day}", f"НачальныйОстаток={opening}"]
    lines += [f"КонечныйОстаток={opening + total(pays)}", "КонецРасчСчет"]
    for pay in pays:
        they, we = ("Плательщик", "Получатель")[:: 1 if (Decimal(pay.amount) > 0) != pay.reversal else -1]
        amount = abs(Decimal(pay.amount)) * (-1 if pay.reversal else 1)
        lines += ["СекцияДокумент=Выписка", f"ДатаОперации={day}", f"Сумма={amount}", f"Номер={pay.number}"]
        lines += [f"{they}Наименование=Фирма", f"{they}БИН_ИИН={pay.bin}", f"{they}ИИК={pay.iban}"]
        lines += [f"{we}ИИК={OURS}", f"НазначениеПлатежа={pay.purpose}", "КонецДокумента"]
    return "\r\n".join([*lines, "КонецФайла", ""])


def table(*pays, opening=0, day="07.04.2025"):
    lines = [f"Выписка по счету {OURS}", "Валюта: KZT", f"Входящий остаток;{opening}"]
    lines.append("Дата;Время;Дебет;Кредит;Контрагент;БИН;ИИК;Назначение платежа;Референс")
    for pay in pays:
        sums = f";{pay.amount}" if Decimal(pay.amount) > 0 else f"{-Decimal(pay.amount)};"
        if pay.reversal:
            sums = f";{pay.amount}" if Decimal(pay.amount) < 0 else f"{-Decimal(pay.amount)};"
        lines.append(f"{day};{pay.time};{sums};Фирма;{pay.bin};{pay.iban};{pay.purpose};{pay.reference}")
    return "\n".join([*lines, f"Исходящий остаток;{opening + total(pays)}", ""])


def mt940(*pays, opening=0, day="250407"):
    def figure(amount, before="", reversal=False):
        mark = "C" if (Decimal(amount) >= 0) != reversal else "D"
        return f"{'R' * reversal}{mark}{before}{abs(Decimal(amount)):.2f}".replace(".", ",")

    lines = [":20:1", f":25:{OURS}", ":28C:1", f":60F:{figure(opening, f'{day}KZT')}"]
    for pay in pays:
        references = (pay.number or "NONREF") + (f"//{pay.reference}" if pay.reference else "")
        lines.append(f":61:{day}{figure(pay.amount, reversal=pay.reversal)}NTRF{references}")
        details = f"/NAME/Фирма/IDN/{pay.bin}/IBAN/{pay.iban}/ASSIGN/{pay.purpose}"
        lines.append(":86:" + "\r\n".join(details[at : at + 65] for at in range(0, len(details), 65)))
    return "\r\n".join([*lines, f":62F:{figure(opening + total(pays), f'{day}KZT')}", "-", ""])


FORMATS = [camt, one_c, table, mt940]
