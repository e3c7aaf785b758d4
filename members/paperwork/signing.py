"""One person prepares a request and another signs it (CR 5.11)."""

from collections.abc import Callable
from decimal import Decimal
from hashlib import sha256
from typing import TypeVar

from django.db import transaction
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.keys import first_use
from core.refusals import Forbidden, Refusal
from core.roles import SIGNATORIES, Role, has_role, require_role
from core.rules.text import Text, Words
from core.states import advance, lock
from core.validation import save_valid
from members import ledger
from members.models import Member, User
from members.notices import notify
from members.paperwork.models import Paper, name_of

PREPARERS = (Role.OPERATOR, *SIGNATORIES)

Request = TypeVar("Request", bound=Paper)


@transaction.atomic
def prepare(paper: Request, user: User | None, content: object, complete: Callable[[], object]) -> Request:
    """Saves a draft, and has `complete` check it and add its lines. No `user` means the exchange itself.

    A known key returns the first draft, or is a conflict if `content` (what was asked for) differs.
    """
    if user:
        require_own(paper, user)
        require_role(user, *PREPARERS)
    ledger.lock_books()
    paper.member, paper.prepared_by = lock(paper.member), user
    paper.digest = digest_of(content)
    if known := first_use(
        type(paper)._default_manager.filter(member=paper.member), paper.key, digest=paper.digest
    ):
        return known
    save_valid(paper)
    complete()
    audit.record("prepare", paper, _("Prepared"))
    return paper


def add_signature(paper: Request, user: User | None) -> Request:
    """Returns a locked copy, whose `signed_at` is set once no signature is missing.

    Call it in a transaction. With no `user` the signatures are taken as given.
    """
    ledger.lock_books()
    paper = lock(paper)
    if user:
        require_own(paper, user)
    require_draft(paper)
    if user:
        setattr(paper, place_to_sign(paper, user), user)
        audit.record("sign", paper, Text(_("Signed by %(name)s"), name=name_of(user)))
    if not user or (paper.signed_by and (paper.cosigned_by or not paper.TWO_SIGNATURES)):
        paper.signed_at = clock.now()
    paper.save()
    return paper


def require_draft(paper: Paper) -> None:
    if not paper.is_draft:
        raise Refusal("wrong_state", _("%(number)s is not waiting for a signature."), number=paper.number)


def place_to_sign(paper: Paper, user: User) -> str:
    """The field that this user's signature would fill."""
    require_role(user, *SIGNATORIES)
    if not paper.TWO_SIGNATURES:
        if user == paper.prepared_by:
            raise Forbidden("own_draft", _("You prepared this, so someone else must sign it."), paper.CLAUSE)
        return "signed_by"
    if user not in (paper.signed_by, paper.cosigned_by):
        for field, role in (("signed_by", Role.FIRST_SIGNATORY), ("cosigned_by", Role.SECOND_SIGNATORY)):
            if getattr(paper, field) is None and has_role(user, role):
                return field
    message = _("This needs a first and a second signatory. The missing signature is someone else's.")
    raise Forbidden("other_signatory", message, paper.CLAUSE)


def may_sign(paper: Paper, user: User) -> bool:
    try:
        return paper.is_draft and bool(place_to_sign(paper, user))
    except Forbidden:
        return False


def who_may_cancel(paper: Paper) -> tuple[Role, ...]:
    """What a signatory handed in, only a signatory takes back."""
    return PREPARERS if paper.is_draft else SIGNATORIES


@transaction.atomic
def cancel(paper: Request, user: User) -> Request:
    ledger.lock_books()
    paper = lock(paper)
    require_own(paper, user)
    require_role(user, *who_may_cancel(paper))
    return advance(paper, "cancel")


@transaction.atomic
def refuse(paper: Request, reason: Words, *more: object) -> Request:
    """The exchange turns a request down, and tells the member why. `more` goes to the transition."""
    ledger.lock_books()
    paper = advance(paper, "refuse", reason, *more, note=reason)
    tell(paper, Text(_("%(number)s is refused"), number=paper.number), reason)
    return paper


def tell(paper: Paper, subject: Words, body: Words) -> None:
    member: Member | None = paper.member
    if member:
        notify(member, paper._meta.model_name or "", subject, body, clause=paper.CLAUSE, link=paper.url())


def require_own(paper: Paper, user: User) -> None:
    if user.member_id is None or user.member_id != paper.member_id:
        raise Forbidden("other_member", _("Only the member's own users can do this."))


def digest_of(content: object) -> str:
    return sha256(repr(_plain(content)).encode()).hexdigest()


def _plain(content: object) -> object:
    """The same for the same request, however its numbers were written."""
    match content:
        case Model():
            return content.pk
        case dict():
            return sorted((name, _plain(value)) for name, value in content.items())
        case list() | tuple():
            return [_plain(item) for item in content]
        case Decimal():
            return f"{content.normalize():f}"
    return str(content)
