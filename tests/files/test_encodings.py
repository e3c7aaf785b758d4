import pytest

from core.files.encodings import decode
from core.refusals import Refusal


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("北京贸易有限公司", "gbk"),
        ("保證金", "big5"),
        ("증거금 납부", "euc_kr"),
        ("東京商事株式会社", "shift_jis"),
        ("東京商事株式会社", "euc_jp"),
    ],
)
def test_east_asian_text_is_not_misread_as_cyrillic(name, encoding):
    with pytest.raises(Refusal, match="encoding of line 2"):
        decode(f"name,code\n{name},1\n".encode(encoding))


@pytest.mark.parametrize("name", ["Цена", "ТОО «ДалаАстықСауда»", "Бағасы", "БАНК", "Покупатель АLFA"])
def test_short_cyrillic_text_is_still_read(name):
    assert decode(f"name\n{name},1\n".encode("kz1048")) == f"name\n{name},1\n"
