from members.seals.kinds import STANDING
from repo import seals

STANDING[seals.KIND] = seals.standing
