"""The two menus. Apps add their entries in `panels.py`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _

from core.roles import has_role
from core.rules.text import Words


def url_if_any(name: str, *args: Any) -> str:
    """The address of a page that a higher app provides, or nothing."""
    try:
        return reverse(name, args=args)
    except NoReverseMatch:
        return ""


def sign_in_url() -> str:
    return url_if_any("access:login") or reverse("admin:login")


@dataclass(frozen=True, eq=False)
class Group:
    """A group that is not `open` shows its entries when clicked, or when the page is one of them."""

    label: Words
    order: int
    open: bool = False


class MemberGroup:
    OVERVIEW = Group("", 0)
    CLEARING = Group(_("Clearing"), 10, open=True)
    MONEY = Group(_("Money"), 20, open=True)
    RISK = Group(_("Risk and limits"), 30, open=True)
    REPO = Group(_("Repo"), 40)
    FIRM = Group(_("Our firm"), 50)
    MARKET = Group(_("Market"), 60)


class StaffGroup:
    TODAY = Group("", 0)
    CLEARING = Group(_("Clearing"), 10)
    MONEY = Group(_("Money"), 20)
    MEMBERS = Group(_("Members"), 30)
    MARKET = Group(_("Market"), 40)
    RISK = Group(_("Risk and limits"), 50)
    DEFAULTS = Group(_("Risk and funds"), 60)
    REPO = Group(_("Repo"), 70)
    EXCHANGE = Group(_("Exchange"), 80)


@dataclass(frozen=True, eq=False)
class Task:
    """One line of a menu that stands for several entries, which are then its tabs, in this order."""

    label: Words
    group: Group
    icon: str
    url_names: Sequence[str]


@dataclass(frozen=True)
class Entry:
    label: Words
    url_name: str
    group: Group
    icon: str
    order: int
    roles: Sequence[str]
    visible: Callable[[Any], bool]
    task: Task | None = None

    @cached_property
    def url(self) -> str:
        return reverse(self.url_name)


@dataclass
class Section:
    group: Group
    entries: list[Entry] = field(default_factory=list)
    current: Entry | None = None

    @property
    def tabs(self) -> list[Entry]:
        task = self.current.task if self.current else None
        return [entry for entry in self.entries if entry.task is task] if task else []

    def lines(self) -> list[tuple[Entry, bool]]:
        """What the sidebar shows, and whether the page lies under it. A task leads to its first tab."""
        firsts: dict[Any, Entry] = {}
        for entry in self.entries:
            firsts.setdefault(entry.task or id(entry), entry)
        return [
            (replace(entry, label=entry.task.label, icon=entry.task.icon), entry in self.tabs)
            if entry.task
            else (entry, entry is self.current)
            for entry in firsts.values()
        ]


class Menu:
    def __init__(self, visible: Callable[[Any], bool]) -> None:
        self.entries: list[Entry] = []
        self.tasks: list[Task] = []
        self._visible = visible

    def add(
        self,
        label: Any,
        url_name: str,
        group: Group,
        *,
        icon: str = "table_rows",
        order: int = 50,
        roles: Sequence[str] = (),
        visible: Callable[[Any], bool] | None = None,
    ) -> None:
        """`icon` is a Material Symbols name. `visible(user)` replaces the menu's own test of its audience."""
        self.entries.append(Entry(label, url_name, group, icon, order, roles, visible or self._visible))

    def entries_for(self, user: Any) -> list[Entry]:
        # Entries share their tests, and a test may cost a query.
        passed = {test for test in {entry.visible for entry in self.entries} if test(user)}
        shown = (
            entry
            for entry in self._arranged()
            if entry.visible in passed and (not entry.roles or has_role(user, *entry.roles))
        )
        return sorted(shown, key=lambda entry: (entry.group.order, entry.order))

    def _arranged(self) -> list[Entry]:
        """An entry that no task names is the last tab of its nearest neighbour's task, if it has one."""
        places = {
            name: (task, 100 * line + tab)
            for line, task in enumerate(self.tasks)
            for tab, name in enumerate(task.url_names)
        }
        arranged = []
        for entry in self.entries:
            task, order = places.get(entry.url_name, (None, entry.order))
            if task is None and places:
                placed = [
                    each for each in self.entries if each.group is entry.group and each.url_name in places
                ]
                if distances := [(abs(each.order - order), each.url_name) for each in placed]:
                    task, order = places[min(distances)[1]]
                    order += 50
            arranged.append(replace(entry, task=task, group=task.group, order=order) if task else entry)
        return arranged


def sections(entries: Iterable[Entry], path: str) -> list[Section]:
    """Entries by group. The current one is that whose address is the longest start of `path`."""
    grouped: dict[Group, Section] = {}
    current, longest = None, 0
    roots = ("/", reverse("admin:index"))
    for entry in entries:
        grouped.setdefault(entry.group, Section(entry.group)).entries.append(entry)
        url = entry.url
        if (path == url if url in roots else path.startswith(url)) and len(url) > longest:
            current, longest = entry, len(url)
    if current:
        grouped[current.group].current = current
    return list(grouped.values())


member_menu = Menu(visible=lambda user: getattr(user, "member", None) is not None)
staff_menu = Menu(visible=lambda user: user.is_staff)
