from clearing.admission.models.applications import Application
from clearing.admission.models.clients import ClientLine, ClientRequest
from clearing.admission.models.departures import Departure

__all__ = ["Application", "ClientLine", "ClientRequest", "Departure"]
