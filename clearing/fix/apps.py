from django.apps import AppConfig


class FixConfig(AppConfig):
    name = "clearing.fix"
    verbose_name = "FIX"
