"""Runs the product: the data folder, the embedded servers and the processes that `start` watches."""
