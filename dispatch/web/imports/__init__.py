"""The import page: upload, check what will be stored, confirm, and undo."""
