"""Kazakhstan's business and individual identification numbers (BIN, IIN)."""

import re

_WEIGHTS = ((1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11), (3, 4, 5, 6, 7, 8, 9, 10, 11, 1, 2))


def bin_check_digit(first_eleven: str) -> int | None:
    """None for the numbers that are never issued, whose second weighting also leaves 10."""
    for weights in _WEIGHTS:
        remainder = sum(int(digit) * weight for digit, weight in zip(first_eleven, weights, strict=True)) % 11
        if remainder < 10:
            return remainder
    return None


def is_valid_bin(number: str) -> bool:
    return bool(re.fullmatch("[0-9]{12}", number)) and bin_check_digit(number[:11]) == int(number[11])
