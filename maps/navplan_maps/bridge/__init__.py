"""The design for a ship's bridge, a launch's plotter and Google Earth. All of it is in WGS 84."""
