"""Repo pages for members, controllers and the depository."""
