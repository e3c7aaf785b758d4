from members.seals import four_eyes  # noqa: F401  (it registers its kinds of approval)
