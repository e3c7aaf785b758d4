"""The correspondent account's statements, suspense and reconciliation."""
