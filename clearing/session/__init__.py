"""The clearing session (CR 18), a step to a module. `run.py` puts them in order."""
