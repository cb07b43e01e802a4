"""Backups. Each is one SQLite file, whichever database it was taken from, and restores into either."""

from dispatch.operations.backup.restoring import put_aside, replace_with, staged
from dispatch.operations.backup.saving import backup, backup_daily

__all__ = ["backup", "backup_daily", "put_aside", "replace_with", "staged"]
