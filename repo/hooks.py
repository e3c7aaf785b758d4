"""How a service has a deal's consequences worked out, without importing what does that."""

from django.db.models import Q

from core.hooks import Hook
from core.rules.text import Words

# A fact about the deals that the filter picks has changed; the second argument says which, in a sentence.
facts_changed: Hook[[Q, Words], None] = Hook()
