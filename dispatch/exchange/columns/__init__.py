"""Finds a file's table, and which of its columns holds which field: by their headers, and by their cells."""
