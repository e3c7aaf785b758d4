"""The market pages, and a member's room."""
