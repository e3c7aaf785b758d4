import pytest
from django.db import connection

from kase_portal.runtime import first_use
from kase_portal.runtime.database import connected_to
from kase_portal.runtime.folder import DataFolder
from kase_portal.runtime.scratch import scratch_server


def test_an_interrupted_build_starts_afresh_and_a_finished_one_is_kept(
    tmp_path, monkeypatch, django_db_blocker
):
    folder, builds = DataFolder(tmp_path, demo=True), []
    folder.create()

    def build(name):
        builds.append(name)
        connection.cursor().execute(f"CREATE TABLE build_{len(builds)} ()")
        if len(builds) == 1:
            raise KeyboardInterrupt

    def start():
        first_use.discard_unfinished_demo(folder, server)
        first_use.build_demo(folder, print)

    monkeypatch.setattr(first_use, "get_commands", lambda: {"build_demo"})
    monkeypatch.setattr(first_use, "call_command", build)
    with scratch_server() as server, django_db_blocker.unblock(), connected_to(server.url("kase_demo")):
        with pytest.raises(KeyboardInterrupt):
            start()
        start()
        start()
        assert connection.introspection.table_names() == ["build_2"]
