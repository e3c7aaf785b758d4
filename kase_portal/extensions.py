from kase_portal.runtime.installation import key_beside_the_database
from members import hooks

hooks.other_secret_keys.add(key_beside_the_database)
