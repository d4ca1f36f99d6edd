"""Wind, currents and waves: what is known at the control points, and what it means on a given bearing."""
