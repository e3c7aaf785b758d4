"""What the online forms of the clearing rules share: who prepares and signs, pages, PDF, admin and API."""
