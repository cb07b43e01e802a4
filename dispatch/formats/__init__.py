"""Where Django's formats for a language are replaced by our own."""
