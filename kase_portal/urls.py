"""Gathers each app's `urls` (pages, namespaced by the app's label) and `api` (under /api/v1/)."""

from importlib import import_module

from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path
from django.utils.module_loading import module_has_submodule
from drf_spectacular.views import SpectacularSwaggerView

from core.api.schema import SchemaView
from kase_portal.search.api import Search


def _gather(module: str, *, namespaced: bool) -> list[URLResolver]:
    found = [
        (f"{app.name}.{module}", app.label)
        for app in apps.get_app_configs()
        if app.name in settings.PROJECT_APPS and module_has_submodule(app.module, module)
    ]
    return [
        path("", include((name, label) if namespaced else name))
        for name, label in found
        if hasattr(import_module(name), "urlpatterns")
    ]


api: list[URLPattern | URLResolver] = [
    path("schema/", SchemaView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerView.as_view(url_name="api:schema"), name="docs"),
    path("search/", Search.as_view(), name="search"),
    *_gather("api", namespaced=False),
]

urlpatterns = [
    path("admin/", admin.site.urls),
    path("api/v1/", include((api, "api"))),
    path("", include("kase_portal.ops.urls")),
    path("", include("kase_portal.pages.urls")),
    *_gather("urls", namespaced=True),
]

handler404 = "core.api.errors.not_found"
