from clearing.defaults.admin import cases, funds, market  # noqa: F401  (each registers its pages)
