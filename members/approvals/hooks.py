"""Extension points. Add to them from an app's `extensions.py`."""

from core.hooks import Hook
from members.models import Member

# A manual posting has moved money on these members' accounts. The books are locked.
posted_by_hand: Hook[[list[Member]], None] = Hook()
# It has added to this member's margin. This comes before the other.
margin_added_by_hand: Hook[[Member], None] = Hook()
