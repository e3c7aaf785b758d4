"""The shipped sample, as tables that a test can change."""

import csv
import io

from core.files import bundles
from core.files.export import Sheet, workbook_bytes
from core.files.source import Source
from core.loads.services import load_now
from kase_portal.golive import SAMPLE

MORE = {
    "users": """member,username,email,roles,language
        M1,boss,boss@example.com,member_admin viewer,en
        M1,signer,signer@example.com,first_signatory,kk
        ,deputy,deputy@example.com,clearing risk membership,""",
    "bank-details": "member,iban,bank,bik,kbe\nM1,KZ64990KZT0000000002,Example Bank,TESTKZKA,14",
    "securities": "code,issuer,price\nBOND,Example Issuer,1000",
    "depository-accounts": "number,member,client,controller\nD1,M1,,\nD2,M2,,\nD3,M3,C1,Example Custodian",
    "repo-instruments": "code,term,haircut_pct,securities\nR7,7,10,BOND",
    "repos": """id,method,seller_account,buyer_account,security,quantity,opened_on,closing_date,\
opening_price,closing_price,coverage_pct,risk_level_pct,instrument,rate,compensation_held
        7,direct,D1,D2,BOND,1000,2025-04-01,2025-04-11,1000,1004,-10,5,,,-100000
        8,automatic,D3,D2,BOND,500,2025-04-08,2025-04-15,900,,,,R7,14.6,""",
    "compensation": "repo,day,amount\n7,2025-04-06,-100000",
}


def sample(**changes):
    """A change is a table's text, None to leave it out, or (old, new) to replace in it."""
    tables = {file.stem: file.read_text() for file in (SAMPLE / "opening").iterdir()}
    for name, change in changes.items():
        name = name.replace("_", "-")
        if isinstance(change, tuple):
            before = (MORE | tables)[name]
            assert change[0] in before
            change = before.replace(*change)
        tables[name] = change
    return {name: text for name, text in tables.items() if text is not None}


def as_workbook(tables):
    rows = {name: list(csv.reader(io.StringIO(text))) for name, text in tables.items()}
    return workbook_bytes(Sheet(name, table[0], table[1:]) for name, table in rows.items())


def write(tables, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def load(tables, folder, sender=None):
    return load_now("opening", Source(bundles.pack_folder(write(tables, folder)), "opening"), sender)
