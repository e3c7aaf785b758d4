import pytest
from django.contrib.auth import get_user_model
from django.db import connection

from kase_portal.runtime.scratch import scratch_database

User = get_user_model()


def names():
    return list(User.objects.values_list("username", flat=True))


@pytest.mark.django_db
def test_each_copy_is_clean_and_the_database_in_use_is_left_alone(settings):
    settings.EMAIL_ENABLED = True
    User.objects.create(username="live")
    with scratch_database() as scratch:
        assert names() == []
        assert not settings.EMAIL_ENABLED
        User.objects.create(username="outer")
        with scratch.clean_copy():
            assert names() == []
            User.objects.create(username="inner")
        assert names() == ["outer"]
        left_behind = [scratch.server.home, scratch.server.socket_folder]
    assert names() == ["live"]
    assert not any(path.exists() for path in left_behind)


@pytest.mark.django_db
def test_searches_ignore_the_case_of_kazakh_letters():
    with connection.cursor() as cursor:
        cursor.execute("SELECT upper('Қазақ әліпбиі')")
        assert cursor.fetchone() == ("ҚАЗАҚ ӘЛІПБИІ",)
