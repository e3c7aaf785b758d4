from members.banking import four_eyes  # noqa: F401  (it registers its kind of approval)
