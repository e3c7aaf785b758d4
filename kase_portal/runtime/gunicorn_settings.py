"""Read by gunicorn."""

from kase_portal.settings.logs import LOGGING

worker_class = "gthread"
# Twice core.waiting.WAITING_PLACES, so that writers who wait for a lock leave half to readers.
threads = 20
preload_app = True
timeout = 120
graceful_timeout = 8
control_socket_disable = True
logconfig_dict = LOGGING


def post_worker_init(worker: object) -> None:
    from kase_portal.ops import lateness

    lateness.keep_watch()
