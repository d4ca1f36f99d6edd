"""The report's figures, as SVG sized in points, which the HTML and the PDF both take as they are."""
