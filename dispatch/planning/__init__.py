"""From the day as it stands to a published plan: compose, search, versions, replan and compare."""
