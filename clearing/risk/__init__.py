"""What-if margin, stress tests and back-tests."""
