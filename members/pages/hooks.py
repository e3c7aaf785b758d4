"""What higher apps add to the pages about a member. Add to these from `panels.py` or `admin`."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from core.hooks import Hook
from core.rules.text import Input
from core.web import Block, Button
from members.models import Member

# Labels and values that tell a member where to send money.
payment_details: Hook[[], Iterable[Input]] = Hook()

# Shown on the staff's page of a member. A Button's `roles` hide it from the rest.
member_blocks: Hook[[Member], Iterable[Block]] = Hook()
# These come last on that page.
member_records: Hook[[Member], Iterable[Block]] = Hook()
member_buttons: Hook[[Member], Iterable[Button]] = Hook()

# Adds `margin`, `debt` and `initial_margin` to members, for the staff's list of them.
with_margins: Hook[[QuerySet[Member]], QuerySet[Any]] = Hook()
