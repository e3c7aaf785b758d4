"""Limits on requests, and access to the metrics."""

from . import environment as env

MEGABYTE = 2**20

MAX_REQUEST_BYTES = env.whole_number("KASE_MAX_REQUEST_MB", 300) * MEGABYTE
# JSON and forms are held in memory whole; uploaded files are not.
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * MEGABYTE

# For each client address. Nought means no limit.
PAGE_REQUESTS_PER_MINUTE = env.whole_number("KASE_PAGE_REQUESTS_PER_MINUTE", 6_000)
API_REQUESTS_PER_MINUTE = env.whole_number("KASE_API_REQUESTS_PER_MINUTE", 120_000)

METRICS_TOKEN = env.text("KASE_METRICS_TOKEN")
