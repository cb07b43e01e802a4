"""Bad days, each standing for its kind. A step is ten minutes, and a camera loses 1 a minute."""
