"""Files that staff and outside systems hand in, with their preview and progress."""
