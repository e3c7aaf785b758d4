"""What happens between the legs: revaluation, compensation, amendments and early closing."""
