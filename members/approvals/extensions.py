from members.approvals import postings, setting_changes  # noqa: F401  (each registers its kind)
