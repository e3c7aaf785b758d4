from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("repo/deals/<int:pk>/", RedirectView.as_view(url="/"), name="deal"),
    path("repo/offers/<int:pk>/", RedirectView.as_view(url="/"), name="offer"),
]
