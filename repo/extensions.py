from members.seals.kinds import STANDING
from repo import seals
from repo.corrections import depository, issuers  # noqa: F401  (each registers its kinds of approval)

STANDING[seals.KIND] = seals.standing
