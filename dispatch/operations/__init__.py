"""Running unattended: the worker's runs, the morning plan, health, backups, and the processes themselves."""
