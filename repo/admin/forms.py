from typing import Any

from django.urls import reverse

from core.web import Button


def upload_button(label: Any, kind: str, roles: list[Any]) -> Button:
    return Button(label, f"{reverse('admin:load_upload')}?kind={kind}", icon="upload", roles=roles)


def list_button(label: Any, model: str) -> Button:
    return Button(label, reverse(f"admin:repo_{model}_changelist"))
