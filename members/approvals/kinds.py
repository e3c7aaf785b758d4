"""What can be approved. An app registers its kinds from its `extensions.py`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, TypeVar

from core import texts
from core.rules.text import Text, Value, Words
from core.web import Block
from members.approvals.models import Approval
from members.models import Account

# As they come back from JSON, where Decimals and dates are strings.
Terms = TypeVar("Terms", bound=Mapping[str, object])
_End = TypeVar("_End", bound=Account | Words, covariant=True)


@dataclass(frozen=True)
class Move(Generic[_End]):
    """`source` and `target` are ledger accounts, or words."""

    source: _End
    target: _End
    amount: Decimal


@dataclass(frozen=True)
class Effect:
    """All that the approver is shown. Labels and values are whatever a Text may hold."""

    title: Words
    facts: Sequence[tuple[Value, Value]] = ()
    moves: Sequence[Move[Account | Words]] = ()

    def stored(self) -> dict[str, object]:
        return {
            "title": texts.store(self.title),
            "facts": [[texts.store(label), texts.store(value)] for label, value in self.facts],
            "moves": [
                [_stored_end(move.source), _stored_end(move.target), f"{move.amount:.2f}"]
                for move in self.moves
            ],
        }


def _stored_end(end: Account | Words) -> object:
    return texts.store(account_words(end) if isinstance(end, Account) else end)


def account_words(account: Account) -> Text:
    """Unlike `str(account)`, the same whatever the language of the one who stores it."""
    kind = Account.Kind(account.kind).label
    if account.member is None:
        return Text(kind)
    owner = f"{account.member.name} ({account.member.code}) {account.fund}".strip()
    return Text("%(kind)s: %(owner)s", kind=kind, owner=owner)


@dataclass(frozen=True)
class Kind(Generic[Terms]):
    """`describe(terms)` writes nothing, and raises a Refusal if the change can't be made.

    It runs on preparing and again on approving, and the two effects must be equal. `apply` makes the
    change, and `drop` is told of a rejection or a withdrawal. All three run with the books locked.
    `forecast` adds figures that may move while the approval waits, such as members' margins.
    Where `describing_takes_locks`, as when it tries the change and undoes it, a page that only shows the
    approval does not describe it again.
    """

    code: str
    label: Words
    roles: Sequence[str]
    describe: Callable[[Terms], Effect]
    apply: Callable[[Approval], object]
    drop: Callable[[Approval], object] = lambda approval: None
    forecast: Callable[[Terms], Sequence[Block]] = lambda terms: ()
    describing_takes_locks: bool = False

    def __post_init__(self) -> None:
        if KINDS.setdefault(self.code, self) is not self:
            raise ValueError(f"Two kinds of approval are named {self.code}")


KINDS: dict[str, Kind] = {}
