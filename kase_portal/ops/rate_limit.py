"""Counts requests by the minute: in the broker, which all web processes share, or here while it is away."""

import logging
import threading
import time
from collections import Counter

import redis

logger = logging.getLogger(__name__)

SECONDS_BEFORE_RETRY = 5


def redis_at(url: str, seconds: float) -> redis.Redis | None:
    """None for a broker of another kind."""
    if not url.startswith(("redis://", "rediss://")):
        return None
    try:
        return redis.Redis.from_url(url, socket_timeout=seconds, socket_connect_timeout=seconds, retry=None)
    except ValueError:
        logger.warning("Requests are counted in each process: the broker's URL has options for Celery alone")
        return None


class RequestCounter:
    def __init__(self, broker_url: str) -> None:
        self._shared = redis_at(broker_url, 0.25)
        self._retry_at = 0.0
        self._lock = threading.Lock()
        self._minute = 0
        self._local: Counter[str] = Counter()

    def count(self, client: str, minute: int) -> int:
        """Counts one more request, and returns the client's total for that minute."""
        with self._lock:
            if minute > self._minute:
                self._minute, self._local = minute, Counter()
            self._local[client] += 1
            here = self._local[client]
        return max(here, self._count_shared(f"kase:requests:{minute}:{client}", first=here == 1))

    def _count_shared(self, key: str, *, first: bool) -> int:
        if self._shared is None or time.monotonic() < self._retry_at:
            return 0
        try:
            total = self._shared.execute_command("INCR", key)
            if first or total == 1:
                self._shared.expire(key, 120)
        except redis.RedisError as error:
            self._retry_at = time.monotonic() + SECONDS_BEFORE_RETRY
            logger.warning("Requests are counted in each process until the broker is back: %s", error)
            return 0
        return total
