"""Changes to the terms of contracts that members can already trade."""
