from core.files.source import Source
from core.loads import services
from tests.files.samples import HEADER


def trade(
    trade_id, price="501.25", quantity=2, buyer="ALFA/C1", seller="BETA", series="F_USDKZT2506", day="07"
):
    return f"{trade_id},2025-04-{day} 10:30:00,{series},{buyer},{seller},{quantity},{price}\n"


def trades(*rows):
    return HEADER + "".join(rows)


def load(content, kind="trades"):
    return services.load_now(kind, Source(content.encode(), f"{kind}.csv"))


def faults_of(load):
    return [(fault["row"], fault["column"], fault["code"]) for fault in load.faults]
