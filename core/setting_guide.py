"""Subjects and help for the rule settings. The settings come from every app, so the top one fills it."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

from django.utils.translation import gettext_lazy as _


@dataclass
class Guide:
    subjects: list[tuple[Any, list[str]]] = field(default_factory=list)
    help: dict[str, Any] = field(default_factory=dict)

    def subject_of(self, key: str) -> tuple[int, Any]:
        """Its place and its title."""
        for place, (title, beginnings) in enumerate(self.subjects):
            if key.partition(".")[0] in beginnings:
                return place, title
        return len(self.subjects), _("Other settings")

    def help_for(self, key: str) -> Any:
        return next((words for pattern, words in self.help.items() if fnmatchcase(key, pattern)), "")


guide = Guide()
