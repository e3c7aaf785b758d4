from members import hooks
from members.access import changes, password_links  # noqa: F401  (changes registers its kinds of approval)

hooks.password_link.add(password_links.path_for)
