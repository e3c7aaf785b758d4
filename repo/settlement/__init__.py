"""The two legs: instructions to the depository, its reports, and what a failure costs."""
