"""The colours of the chart, which the map and the figures share."""

LAND = "#f1e2ae"
COAST = "#6b5d3a"
DRYING = "#b5cc9b"
CONTOUR = "#5b86a8"
MAGENTA = "#b5197f"
FAILS = "#c21f2b"
BUOYS = {"green": "#0f9147", "red": "#d7202a", "yellow": "#f2c500", "black": "#1b1b1b", "white": "#ffffff"}

# Each colour holds from its depth, or its thickness, to the next.
DEPTHS = {0: "#8cc3e8", 2: "#abd4f0", 5: "#c9e4f6", 10: "#e2f0fa", 15: "#f1f8fd", 20: "#ffffff"}
CONTOURS = (2, 5, 10, 15, 20, 30, 50, 100)
THICKNESS = ("#fff0a8", "#fdd570", "#fbab45", "#ee7a2b", "#c9491a", "#86290f")
ROSE = ("#c7e3f4", "#86bfe0", "#4a90c6", "#f2b134", "#e2711d", "#b3202c")
