"""Run by QGIS's own Python: opens a project, renders its view to a picture, and prints what it found as JSON.

qgis_project.py PROJECT PICTURE [WEST SOUTH EAST NORTH]
"""

import json
import os
import sys
from pathlib import Path


def look(layer):
    from qgis import core

    found = {"valid": layer.isValid(), "crs": layer.crs().authid(), "renderer": layer.renderer().type()}
    if isinstance(layer, core.QgsVectorLayer):
        renderer, context = layer.renderer().clone(), core.QgsRenderContext()
        context.expressionContext().appendScopes(core.QgsExpressionContextUtils.globalProjectLayerScopes(layer))
        renderer.startRender(context, layer.fields())
        painted = set()
        for feature in layer.getFeatures():
            context.expressionContext().setFeature(feature)
            if symbol := renderer.originalSymbolForFeature(feature, context):
                painter = symbol.symbolLayer(0)
                colour = painter.strokeColor() if painter.layerType() == "SimpleFill" else painter.color()
                painted.add(painter.path() if painter.layerType() == "SvgMarker" else colour.name())
        renderer.stopRender(context)
        found |= {"painted": sorted(painted), "labelled": layer.labelsEnabled()}
    return found


def main(path, picture, *window):
    from qgis import core
    from qgis.PyQt.QtCore import QSize

    app = core.QgsApplication([], True)
    app.initQgis()
    warnings = []
    app.messageLog().messageReceived.connect(lambda message, *_: warnings.append(message))
    project = core.QgsProject.instance()
    opened = project.read(path)
    tree = project.layerTreeRoot()
    view = core.QgsMapSettings()
    view.setLayers(tree.checkedLayers())
    view.setDestinationCrs(project.crs())
    view.setBackgroundColor(project.backgroundColor())
    view.setOutputSize(QSize(1400, 900))
    view.setExtent(core.QgsRectangle(*map(float, window)) if window else project.viewSettings().defaultViewExtent())
    job = core.QgsMapRendererSequentialJob(view)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(picture)

    def alone(layer):
        kind = core.QgsVectorLayer if isinstance(layer, core.QgsVectorLayer) else core.QgsRasterLayer
        return look(kind(layer.source(), Path(layer.source()).name, layer.providerType()))

    layers = {layer.id().removeprefix("navplan_"): layer for layer in tree.layerOrder()}
    found = {
        "opened": opened,
        "title": project.title(),
        "crs": project.crs().authid(),
        "layers": {name: look(layer) for name, layer in layers.items()},
        "alone": {name: alone(layer) for name, layer in layers.items()},
        "labels": [label.labelText for label in job.takeLabelingResults().labelsWithinRect(view.visibleExtent())],
        "warnings": warnings + [error.message for error in job.errors()],
    }
    print(json.dumps(found), flush=True)
    os._exit(0)  # QGIS may crash while Python tears it down.


if __name__ == "__main__":
    main(*sys.argv[1:])
