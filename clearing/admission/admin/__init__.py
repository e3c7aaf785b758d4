"""The staff's pages for admission, clients, suspension and leaving. Each module registers its own."""

from clearing.admission.admin import applications, direct, leaving  # noqa: F401
