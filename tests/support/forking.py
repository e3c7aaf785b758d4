"""Runs a Python command line in a fork of a process that has imported our libraries already.

That halves the cost of a start. The fork has its own environment, and reads the settings and our code anew.
"""

import gc
import multiprocessing
import os
import runpy
import signal
import subprocess
import sys

LIBRARIES = [
    "celery.app.base",
    "celery.apps.beat",
    "celery.apps.worker",
    "celery.bin.celery",
    "celery.concurrency.prefork",
    "celery.worker.consumer",
    "django.contrib.admin",
    "django.contrib.postgres.fields",
    "django.core.management",
    "django.core.wsgi",
    "django.db.backends.postgresql.base",
    "django.db.migrations.executor",
    "django.test",
    "django.views.generic",
    "django_stubs_ext",
    "gunicorn.app.wsgiapp",
    "holidays",
    "jsonschema",
    "kombu.transport.redis",
    "num2words",
    "prometheus_client",
    "psutil",
    "psycopg",
    "pytest",
    "python_calamine",
    "redis",
    "segno",
    "typst",
    "xlsxwriter",
    "yaml",
]

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(LIBRARIES)


class Fork:
    """Used like `subprocess.Popen`. `command` is `python FILE …` or `python -P -m MODULE …`.

    `prelude` is Python code to run first.
    """

    def __init__(self, command, env, folder, stdout, stderr, prelude=""):
        self._command = command
        self._process = _context.Process(target=_run, args=(command, env, folder, stdout, stderr, prelude))
        self._process.start()
        self.pid = self._process.pid

    def poll(self):
        return self._process.exitcode

    def send_signal(self, how):
        if self.poll() is None:
            os.kill(self.pid, how)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            self._process.kill()
            raise subprocess.TimeoutExpired(self._command, timeout)
        return self.poll()


def _run(command, env, folder, stdout, stderr, prelude):
    from django.conf import settings

    from kase_portal.runtime.system import dies_with_parent

    gc.freeze()
    gc.set_threshold(100_000)
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    for number, path in ((1, stdout), (2, stderr)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND), number)
    # The fork server ends with the test run only if no fork holds its pipe open.
    os.closerange(sys.stdin.fileno() + 1, 256)
    os.closerange(3, sys.stdin.fileno())
    if follow_parent := dies_with_parent(signal.SIGTERM):
        follow_parent()
    assert not settings.configured, "One of LIBRARIES reads the settings as it is imported"

    exec(prelude, {})
    if command[1:3] == ["-P", "-m"]:
        sys.argv = command[3:]
        runpy.run_module(command[3], run_name="__main__", alter_sys=True)
    else:
        sys.argv = command[1:]
        runpy.run_path(command[1], run_name="__main__")
