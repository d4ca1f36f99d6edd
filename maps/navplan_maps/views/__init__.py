"""What the workbench shows, as JSON in the study's CRS. The browser draws it and computes no figure."""
