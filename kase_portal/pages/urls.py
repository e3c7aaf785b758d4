from django.urls import path

from core.clauses.pages import ClausePage, Contents
from core.web.language import set_language
from kase_portal.demo.controls import Control, NextEvent
from kase_portal.pages.home import Frame, MemberHome, PublicHome, first_page
from kase_portal.search.pages import SearchPage

urlpatterns = [
    path("", first_page(MemberHome.as_view()), name="home"),
    path("frame/", Frame.as_view(), name="frame"),
    path("search/", SearchPage.as_view(), name="search"),
    path("public/", PublicHome.as_view(), name="public"),
    path("rules/", Contents.as_view(), name="rules"),
    path("rules/<str:document>/<str:clauses>/", ClausePage.as_view(), name="clause"),
    path("language/", set_language, name="set_language"),
    path("demo/", Control.as_view(), name="demo_control"),
    path("demo/next/", NextEvent.as_view(), name="demo_next"),
]
