"""What a broken camera loses, and the calendar by which it does."""
