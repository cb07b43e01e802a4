"""The dispatcher's board: one day, one version of its plan."""
