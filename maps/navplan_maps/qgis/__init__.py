"""What makes the outputs open in QGIS ready to use: styles, and a project."""
