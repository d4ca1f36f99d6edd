"""Run by QGIS's own Python: opens layers through its OGC API - Features provider, and prints what it got, as JSON."""

import json
import sys


def main():
    from qgis import core

    app = core.QgsApplication([], False)
    app.initQgis()
    warnings, layers = [], {}
    app.messageLog().messageReceived.connect(lambda message, *_: warnings.append(message))
    for name in sys.argv[2:]:
        layer = core.QgsVectorLayer(f"url='{sys.argv[1]}' typename='{name}' pageSize='3'", name, "OAPIF")
        features = list(layer.getFeatures())
        layers[name] = {
            "valid": layer.isValid(),
            "fields": layer.fields().names(),
            "shapes": [feature.geometry().asWkt() for feature in features],
            "routes": [feature["route"] for feature in features],
        }
    print(json.dumps({"layers": layers, "warnings": warnings}), flush=True)


if __name__ == "__main__":
    main()
