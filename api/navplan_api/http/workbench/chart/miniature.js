// A small plan that cannot be moved.

import { svg } from "../core/dom.js";

const rings = ({ type, coordinates }) =>
  type === "Polygon" ? coordinates : type === "MultiPolygon" ? coordinates.flat() : [coordinates];

/** Shapes over the bed, in the frame [west, south, east, north]. Each is {shape, kind}. */
export function miniature(shapes, [west, south, east, north], bed) {
  const margin = 0.08 * Math.max(east - west, north - south);
  const trace = (shape) =>
    rings(shape)
      .map((ring) => `M${ring.map(([x, y]) => `${(x - west).toFixed(1)} ${(north - y).toFixed(1)}`).join("L")}`)
      .join("");
  const edges = bed?.bounds;
  return svg(
    "svg",
    {
      viewBox: [-margin, -margin, east - west + 2 * margin, north - south + 2 * margin].join(" "),
      class: "miniature",
      "aria-hidden": "true",
    },
    bed &&
      svg("image", {
        href: bed.image,
        x: edges[0] - west,
        y: north - edges[3],
        width: edges[2] - edges[0],
        height: edges[3] - edges[1],
      }),
    shapes.filter(({ shape }) => shape).map(({ shape, kind }) => svg("path", { d: trace(shape), class: kind })),
  );
}
