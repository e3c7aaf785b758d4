"""Notices to members. They are stored with the event that causes them, so none can be lost."""

from collections.abc import Iterable

from django.conf import settings
from django.db.models import Count, QuerySet

from core import texts
from core.compiled import compiled
from core.queueing import enqueue
from core.rules.text import Words
from members.models import Member, Notice, NoticeEmail, User
from members.notice_kinds import Topic, topic_of
from members.tasks import send_emails


def notify(
    member: Member, kind: str, subject: Words, body: Words, *, clause: str = "", link: str = ""
) -> Notice:
    """`subject` and `body` are Texts or lazy strings; `link` is a path in the portal."""
    return notify_all([member], kind, subject, body, clause=clause, link=link)[0]


def notify_all(
    members: Iterable[Member], kind: str, subject: Words, body: Words, *, clause: str = "", link: str = ""
) -> list[Notice]:
    words = {"subject": texts.store(subject), "body": texts.store(body)}
    notices = Notice.objects.bulk_create(
        Notice(member=member, kind=kind, clause=clause, link=link, **words) for member in members
    )
    if settings.EMAIL_ENABLED:
        by_member = {notice.member_id: notice for notice in notices}
        readers = User.objects.filter(member__in=by_member, is_active=True).exclude(email="")
        if topic := topic_of(kind, clause, link):
            readers = readers.exclude(unmailed_topics__contains=[topic])
        NoticeEmail.objects.bulk_create(
            NoticeEmail(notice=by_member[user.member_id], user=user) for user in readers if user.member_id
        )
        enqueue(send_emails)
    return notices


def unread(user: User) -> QuerySet[Notice]:
    if user.member_id is None:
        return Notice.objects.none()
    return _unread(user.member_id, user)


def unread_count(user: User) -> int:
    return sum(_count_unread(user.member_id, user)) if user.member_id else 0


@compiled
def _count_unread(member_id: int, user: User) -> QuerySet[Notice, int]:
    return (
        _unread(member_id, user)
        .order_by()
        .values("member")
        .annotate(count=Count("pk"))
        .values_list("count", flat=True)
    )


def _unread(member_id: int, user: User) -> QuerySet[Notice]:
    return Notice.objects.filter(member_id=member_id).exclude(read_by=user)


def mark_read(user: User, notices: Iterable[Notice]) -> None:
    user.read_notices.add(*notices)


def choose_mail(user: User, wanted: Iterable[str]) -> None:
    """Which routine topics are mailed to the user. All other notices always are."""
    user.unmailed_topics = sorted(set(Topic.values) - set(wanted))
    user.save(update_fields=["unmailed_topics"])
