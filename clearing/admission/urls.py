from django.urls import path

from clearing.admission import applications, clients, leaving
from clearing.admission.models import Application, ClientRequest, Departure
from clearing.admission.pages import clients as client_pages
from clearing.admission.pages import membership, public
from members.paperwork.pages import paper_urls

urlpatterns = [
    path("apply/", public.Apply.as_view(), name="apply"),
    path("apply/<uuid:token>/", public.Follow.as_view(), name="follow"),
    path("apply/<uuid:token>/pdf/", public.FollowPdf.as_view(), name="follow_pdf"),
    path("apply/<uuid:token>/cancel/", public.Withdraw.as_view(), name="follow_cancel"),
    path("membership/", membership.Membership.as_view(), name="membership"),
    path("membership/applications/new/", membership.NewApplication.as_view(), name="new_application"),
    *paper_urls("membership/applications/", Application, applications.sign, page=membership.ApplicationPage),
    path("membership/leaving/new/", membership.NewDeparture.as_view(), name="new_departure"),
    *paper_urls(
        "membership/leaving/",
        Departure,
        leaving.sign,
        page=membership.DeparturePage,
        sign_page=membership.SignDeparture,
    ),
    path("clients/", client_pages.Clients.as_view(), name="clients"),
    path("clients/new/", client_pages.NewClient.as_view(), name="new_client"),
    path("clients/file/", client_pages.FromFile.as_view(), name="client_file"),
    path("clients/file/example/", client_pages.Example.as_view(), name="client_example"),
    path("clients/<int:pk>/", client_pages.ClientPage.as_view(), name="client"),
    path("clients/<int:pk>/strike-off/", client_pages.StrikeOff.as_view(), name="strike_off"),
    path("clients/requests/", client_pages.Requests.as_view(), name="client_requests"),
    *paper_urls("clients/requests/", ClientRequest, clients.sign),
]
