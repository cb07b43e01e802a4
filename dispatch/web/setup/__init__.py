"""The pages that set a region up: its technicians, its logins and its contract's terms."""
