"""What a statement says, and how its lines are understood and told apart."""
