"""The design for CAD and for the surveyor: a drawing, and a setting-out table."""
