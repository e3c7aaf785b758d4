from members import hooks
from members.access import approvals, password_links  # noqa: F401  (approvals registers its kinds)

hooks.password_link.add(password_links.path_for)
