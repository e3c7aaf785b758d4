from core.loads.models import Load


def unfinished(*kinds: str) -> bool:
    """Whether a file of one of these kinds is being checked or loaded, or awaits confirmation.

    None stays so for ever: a preview lapses, and a load that keeps dying is failed.
    """
    return Load.objects.filter(kind__in=kinds, state__in=Load.UNFINISHED).exists()
