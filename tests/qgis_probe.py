"""Run by QGIS's own Python: opens each source and prints what QGIS makes of it, as JSON."""

import json
import sys


def main():
    from qgis import core

    app = core.QgsApplication([], False)
    app.initQgis()
    warnings = []
    app.messageLog().messageReceived.connect(lambda message, *_: warnings.append(message))
    utm, layers = core.QgsCoordinateReferenceSystem("EPSG:31982"), {}
    for source in sys.argv[1:]:
        layer = core.QgsVectorLayer(source, "layer", "ogr")
        move, box = core.QgsCoordinateTransform(layer.crs(), utm, core.QgsProject.instance()), None
        for feature in layer.getFeatures():
            shape = feature.geometry()
            shape.transform(move)
            box = box or shape.boundingBox()
            box.combineExtentWith(shape.boundingBox())
        layers[source] = {
            "valid": layer.isValid(),
            "crs": layer.crs().authid(),
            "count": layer.featureCount(),
            "fields": [name for name in layer.fields().names() if name not in ("fid", "id")],
            "bounds": box and [box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()],
            "first": {
                key: value
                for key, value in zip(layer.fields().names(), next(layer.getFeatures()), strict=True)
                if isinstance(value, str)
            },
        }
    print(json.dumps({"layers": layers, "warnings": warnings}), flush=True)


if __name__ == "__main__":
    main()
