from rest_framework.routers import SimpleRouter

from clearing.admission.api import members, public, staff

router = SimpleRouter()
router.register("applications", members.Applications, basename="application")
router.register("departures", members.Departures, basename="departure")
router.register("client-requests", members.ClientRequests, basename="client-request")
router.register("clients", members.Clients, basename="client")
router.register("public/applications", public.Applications, basename="public-application")
router.register("public/contract-types", public.ContractTypes, basename="public-contract-type")
router.register("staff/applications", staff.Applications, basename="staff-application")
router.register("staff/departures", staff.Departures, basename="staff-departure")
router.register("staff/client-requests", staff.ClientRequests, basename="staff-client-request")
router.register("staff/suspensions", staff.Suspensions, basename="staff-suspension")
urlpatterns = router.urls
