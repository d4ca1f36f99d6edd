// A small plan that cannot be moved.

import { svg } from "../core/dom.js";
import { state } from "../core/state.js";

const rings = ({ type, coordinates }) => (type === "Polygon" ? coordinates : type === "MultiPolygon" ? coordinates.flat() : [coordinates]);

/** Shapes over the bed, in the frame [west, south, east, north]. Each is {shape, kind}. */
export function miniature(shapes, [west, south, east, north]) {
  const margin = 0.08 * Math.max(east - west, north - south);
  const trace = (shape) => rings(shape).map((ring) => `M${ring.map(([x, y]) => `${(x - west).toFixed(1)} ${(north - y).toFixed(1)}`).join("L")}`).join("");
  const bed = state.bed?.bounds;
  return svg("svg", { viewBox: [-margin, -margin, east - west + 2 * margin, north - south + 2 * margin].join(" "), class: "miniature", "aria-hidden": "true" },
    bed && svg("image", { href: state.bed.image, x: bed[0] - west, y: north - bed[3], width: bed[2] - bed[0], height: bed[3] - bed[1] }),
    shapes.filter(({ shape }) => shape).map(({ shape, kind }) => svg("path", { d: trace(shape), class: kind })));
}
