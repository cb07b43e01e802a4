"""Data in and out. A file becomes a `Sheet`, its columns are matched to fields, and an importer stores its rows."""
