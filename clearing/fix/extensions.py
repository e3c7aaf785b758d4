from clearing import hooks
from clearing.fix import links

hooks.session_held.add(links.holds)
