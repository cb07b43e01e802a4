"""Where data is entered. An administrator sees only their own regions."""
