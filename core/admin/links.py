"""Addresses in the staff site."""

from typing import Any

from django.contrib.admin.utils import quote
from django.db.models import Model
from django.urls import reverse


def admin_url(row: Model, view: str = "change") -> str:
    """The row's page, or that of one of its service actions."""
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_{view}", args=[quote(row.pk)])


def list_url(model: type[Model], **filters: Any) -> str:
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist", query=filters)
