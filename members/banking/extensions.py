from members.banking import approvals  # noqa: F401  (it registers its kind of approval)
