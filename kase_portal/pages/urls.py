from django.urls import path

from core.web.language import set_language
from kase_portal.demo.controls import Control
from kase_portal.pages.home import MemberHome, PublicHome, first_page

urlpatterns = [
    path("", first_page(MemberHome.as_view()), name="home"),
    path("public/", PublicHome.as_view(), name="public"),
    path("language/", set_language, name="set_language"),
    path("demo/", Control.as_view(), name="demo_control"),
]
