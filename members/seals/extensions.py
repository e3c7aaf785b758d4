from members.seals import approvals  # noqa: F401  (it registers its kinds of approval)
