"""What members and risk staff see."""
