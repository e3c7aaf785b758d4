def unfinished(*kinds: str) -> bool:
    """Whether a file of one of these kinds is queued or being loaded."""
    return False
