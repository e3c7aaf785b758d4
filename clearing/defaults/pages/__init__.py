"""What members see of defaults, and the blocks that the staff's pages share with them."""
