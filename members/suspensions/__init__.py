"""The Board's suspension of a member from every market: for arrears, or for not meeting the requirements.

Each market draws its own consequences from `Suspension.in_force`.
"""
