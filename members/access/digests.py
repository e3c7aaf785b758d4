from hashlib import sha256


def digest_of(secret: str) -> str:
    """For random secrets of 80 bits or more, which need neither salt nor a slow hash."""
    return sha256(secret.encode(errors="replace")).hexdigest()
