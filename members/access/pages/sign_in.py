"""Signing in: a password, then a one-time code. No session is a user's until both are right."""

import time
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, user_login_failed, views
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from core import audit
from core.queueing import enqueue
from core.web.navigation import url_if_any
from members.access import gate, lockout, second_factor, tokens
from members.access.forms import CodeForm, ForgottenPasswordForm, SignInForm
from members.access.password_links import link_tokens
from members.access.sessions import HALFWAY_KEY
from members.access.tasks import send_password_resets
from members.models import User

# By the wall clock, like the codes themselves: the demo moves the exchange's.
SECONDS_FOR_THE_CODE = 300


def _open_session(request: HttpRequest, user: User) -> None:
    login(request, user, "django.contrib.auth.backends.ModelBackend")
    audit.record("sign_in", user, _("Signed in"), address=lockout.client_address(request))


class SignIn(views.LoginView):
    template_name = "access/sign_in.html"
    authentication_form = SignInForm
    extra_context = {"title": _("Sign in"), "submit_label": _("Sign in")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(application=url_if_any("admission:apply"), **kwargs)

    def form_valid(self, form: Any) -> HttpResponse:
        user, onward = form.get_user(), self.get_success_url()
        if second_factor.device_of(user) is None:
            _open_session(self.request, user)
            return redirect(onward)
        self.request.session.flush()
        self.request.session[HALFWAY_KEY] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": time.time() + SECONDS_FOR_THE_CODE,
            "onward": onward,
        }
        return redirect("access:code")


class EnterCode(FormView[CodeForm]):
    template_name = "access/form.html"
    form_class = CodeForm
    extra_context = {"title": _("Enter your code"), "submit_label": _("Sign in")}

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        halfway = request.session.get(HALFWAY_KEY, {})
        user = User.objects.filter(pk=halfway.get("user"), is_active=True).first()
        if (
            user is None
            or halfway["until"] < time.time()
            or halfway["password"] != user.get_session_auth_hash()
            or second_factor.device_of(user) is None
        ):
            return redirect("access:login")
        self.user, self.credentials = user, {"username": user.username}
        if not AxesProxyHandler.is_allowed(request, self.credentials):
            return lockout.locked_out_page(request)
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, object]:
        return {**super().get_form_kwargs(), "user": self.user}

    def form_valid(self, form: CodeForm) -> HttpResponse:
        onward = self.request.session.pop(HALFWAY_KEY)["onward"]
        _open_session(self.request, self.user)
        gate.note_device(self.request)
        return redirect(onward)

    def form_invalid(self, form: CodeForm) -> HttpResponse:
        user_login_failed.send(__name__, credentials=self.credentials, request=self.request)
        return super().form_invalid(form)


class ForgottenPassword(FormView[ForgottenPasswordForm]):
    template_name = "access/forgotten.html"
    form_class = ForgottenPasswordForm
    extra_context = {"title": _("Forgotten password"), "submit_label": _("Send me a link")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(email_enabled=settings.EMAIL_ENABLED, **kwargs)

    def form_valid(self, form: ForgottenPasswordForm) -> HttpResponse:
        enqueue(send_password_resets, form.cleaned_data["email"])
        messages.success(self.request, _("If a user has this address, a link is on its way to it."))
        return redirect("access:login")


class SetPassword(views.PasswordResetConfirmView):
    """Signs nobody in, and leaves the second factor as it is."""

    template_name = "access/set_password.html"
    title = _("Choose your password")
    token_generator = link_tokens
    success_url = reverse_lazy("access:login")
    extra_context = {"submit_label": _("Save the password")}

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        with audit.acting_as(form.user.username):
            audit.record("set_password", form.user, _("Password chosen through a link"))
            tokens.revoke_all(form.user)
        messages.success(
            self.request, _("Your password is saved. Sign in as %(name)s.") % {"name": form.user}
        )
        return response
