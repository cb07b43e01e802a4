"""Reads single cells as people write them. Where a spelling is ambiguous, the rest of the file decides."""
