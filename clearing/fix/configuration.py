"""Reads a QuickFIX settings file, with the few keys that are ours. docs/fix.md lists them."""

import re
import sys
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

import quickfix
from django.core.exceptions import ImproperlyConfigured

from clearing.fix.messages import Tag
from clearing.fix.reading import Dialect, Place

_ENCODINGS = {"auto": "", "utf-8": "utf-8", "windows-1251": "cp1251", "cp1251": "cp1251"}
_TLS_KEYS = ("ClientCertificateFile", "CertificationAuthoritiesFile", "CertificationAuthoritiesDirectory")
_RESETS = ("ResetOnLogon", "ResetOnLogout", "ResetOnDisconnect")
_ONLY_FIX_44 = {"BeginString": "FIX.4.4", "ConnectionType": "initiator"}


@dataclass(frozen=True)
class SessionOptions:
    session_id: quickfix.SessionID
    dialect: Dialect
    requests_trades: bool
    store: Path
    keeps_log: bool
    logon: dict[int, str] = field(repr=False)

    @property
    def name(self) -> str:
        return self.session_id.toString()


@dataclass(frozen=True)
class Configuration:
    settings: quickfix.SessionSettings
    sessions: list[SessionOptions]


def read(file: Path, default_store: Path) -> Configuration:
    try:
        sections = _sections(file.read_bytes())
        settings, sessions = quickfix.SessionSettings(), []
        shared = _dictionary(sections[0])
        for section in sections[1:]:
            keys = _dictionary(section)
            keys.merge(shared)
            sessions.append(_session(keys, default_store))
            settings.set(sessions[-1].session_id, keys)
        if not sessions:
            raise ValueError("It has no [SESSION].")
        if len({session.keeps_log for session in sessions}) > 1:
            raise ValueError("Set FileLogPath for every session, or for none.")
        if sessions[0].keeps_log:
            # QuickFIX keeps a log of its own too, and looks for its folder among the defaults.
            settings.set(_dictionary({"FileLogPath": keys.getString("FileLogPath")}))
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot read {file}: {error.strerror}.") from error
    except (ValueError, quickfix.ConfigError) as error:
        raise ImproperlyConfigured(f"{file}: {error}") from error
    return Configuration(settings, sessions)


def _sections(content: bytes) -> list[dict[str, str]]:
    """The defaults, then each session. QuickFIX's own reader passes over a line that it can't read."""
    sections: list[dict[str, str]] = [{}]
    current = None
    for number, line in enumerate(map(str.strip, _decoded(content).splitlines()), 1):
        key, equals, value = map(str.strip, line.partition("="))
        if line.upper() == "[DEFAULT]":
            current = sections[0]
        elif line.upper() == "[SESSION]":
            sections.append(current := {})
        elif not line or line.startswith(("#", ";")):
            continue
        elif equals and current is not None:
            current[key] = value
        else:
            raise ValueError(f"Line {number} must be [DEFAULT], [SESSION], or Key=Value under one of them.")
    return sections


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1251", "replace")


def _dictionary(section: dict[str, str]) -> quickfix.Dictionary:
    keys = quickfix.Dictionary()
    for key, value in section.items():
        keys.setString(key, value)
    return keys


def _session(keys: quickfix.Dictionary, default_store: Path) -> SessionOptions:
    for key, needed in _ONLY_FIX_44.items():
        if _text(keys, key) != needed:
            raise ValueError(f"{key} must be {needed}, not {_text(keys, key)!r}.")
    if _flag(keys, "SocketUseSSL") or any(map(keys.has, _TLS_KEYS)):
        raise ValueError("The gateway does not speak TLS. Run it through a tunnel, such as stunnel.")
    requests_trades = _flag(keys, "RequestTrades", default=True)
    if not requests_trades and (resets := [key for key in _RESETS if _flag(keys, key)]):
        raise ValueError(f"With {resets[0]}=Y and RequestTrades=N, reports sent in an outage would be lost.")
    for key in ("SocketConnectHost", "SocketConnectPort", "HeartBtInt"):
        keys.getString(key)
    if not 0 < _number(keys, "SocketConnectPort", 0) < 2**16:
        raise ValueError("SocketConnectPort must be from 1 to 65535.")
    # Without a dictionary QuickFIX can't tell one side of a trade from the other.
    keys.setBool("UseDataDictionary", True)
    keys.setString("DataDictionary", _text(keys, "DataDictionary") or str(_standard_dictionary()))
    keys.setString("FileStorePath", _text(keys, "FileStorePath", str(default_store)))
    parts = (keys.getString(key) for key in ("BeginString", "SenderCompID", "TargetCompID"))
    return SessionOptions(
        quickfix.SessionID(*parts, _text(keys, "SessionQualifier")),
        _dialect(keys),
        requests_trades,
        Path(keys.getString("FileStorePath")),
        keys.has("FileLogPath"),
        {tag: _text(keys, tag.name) for tag in (Tag.Username, Tag.Password) if _text(keys, tag.name)},
    )


def _dialect(keys: quickfix.Dictionary) -> Dialect:
    if (encoding := _ENCODINGS.get(_text(keys, "TextEncoding", "auto").lower())) is None:
        raise ValueError("TextEncoding must be auto, utf-8 or windows-1251.")
    return Dialect(
        _number(keys, "TradeIdTag", Dialect.trade_id),
        _number(keys, "SeriesTag", Dialect.series),
        _place(keys, "AccountTag") or Dialect.account,
        _place(keys, "ClientTag"),
        encoding,
    )


def _place(keys: quickfix.Dictionary, key: str) -> Place | None:
    if not (written := _text(keys, key)):
        return None
    found = re.fullmatch(r"([1-9]\d*)(?::(\d+))?", written)
    if found is None or (int(found[1]) == Tag.PartyID) != bool(found[2]):
        raise ValueError(f"{key} must be a tag, such as 1, or 448 with a party's role, such as 448:4.")
    return Place(int(found[1]), found[2] or "")


def _text(keys: quickfix.Dictionary, key: str, default: str = "") -> str:
    return (keys.getString(key) if keys.has(key) else "") or default


def _number(keys: quickfix.Dictionary, key: str, default: int) -> int:
    if not (written := _text(keys, key, str(default))).isdecimal():
        raise ValueError(f"{key} must be a number, not {written!r}.")
    return int(written)


def _flag(keys: quickfix.Dictionary, key: str, *, default: bool = False) -> bool:
    if (written := _text(keys, key, "Y" if default else "N").upper()) not in ("Y", "N"):
        raise ValueError(f"{key} must be Y or N.")
    return written == "Y"


def _standard_dictionary() -> Path:
    """The FIX44.xml that came with QuickFIX."""
    packaged = (file for each in metadata.distributions(name="quickfix-py") for file in each.files or ())
    places = [Path(str(file.locate())) for file in packaged if file.name == "FIX44.xml"]
    for place in (*places, Path(sys.prefix, "share/quickfix/FIX44.xml")):
        if place.is_file():
            return place
    raise ValueError("Set DataDictionary to the path of a FIX44.xml.")
