"""The trading day: morning parameters, order checks and moving price limits."""
