"""Calls a service for a page, and tells the user how it went."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransition
from django_stubs_ext import StrOrPromise

from core import texts
from core.refusals import Conflict
from core.rules.text import Text, Words


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """A transaction, in which a stale save is a Refusal like any other."""
    try:
        with transaction.atomic():
            yield
    except ConcurrentTransition as error:
        message = _("Someone else has just changed this record. Look at it again before you go on.")
        raise Conflict("changed_meanwhile", message) from error


def form_key(request: HttpRequest) -> str:
    """The caller's key for a service: the same when a form is sent twice, new each time it is opened."""
    sent = request.POST.get("_key", "")
    return sent if len(sent) == 32 and sent.isascii() and sent.isalnum() else uuid4().hex


def succeeded(request: HttpRequest, result: Any, message: Words, url: StrOrPromise) -> HttpResponseBase:
    """A service's result may be a response to send, or words to show in place of `message`."""
    if isinstance(result, HttpResponseBase):
        return result
    messages.success(request, texts.show(result if isinstance(result, str | Promise | Text) else message))
    return redirect(str(url))
