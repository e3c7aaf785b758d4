"""What a certificate says, and the files in which it says it."""
