"""Formats whose records name their own fields: JSON of several kinds, KML and shapefiles."""
