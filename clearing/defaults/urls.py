from django.urls import path

from clearing.defaults.pages import views

urlpatterns = [
    path("defaults/", views.OwnPart.as_view(), name="own_part"),
    path("defaults/<int:pk>/", views.OwnDefault.as_view(), name="default"),
]
