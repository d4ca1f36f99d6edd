// The chart: a plan in the study's own grid, with its controls.

import * as L from "../leaflet.js";
import { h, iconButton } from "../core/dom.js";
import { designedRoute, on, state } from "../core/state.js";
import { number, t } from "../core/words.js";
import { showBed } from "./bed.js";
import { showDesign } from "./design.js";
import { latLng, pointOf } from "./geometry.js";
import { showHandles } from "./handles.js";
import { addTools } from "./tools.js";

// Back to front.
const PANES = ["bed", "contours", "soundings", "dredging", "channel", "overhead", "marks", "handles"];
const LAYERS = ["contours", "soundings", "dredging", "marks", "swing", "findings"];
const SWATCHES = ["land", "unsurveyed", "toe", "fails", "unproven", "section"];
const ROOM = { padding: [44, 44], maxZoom: 2, animate: false };

export function chartPanel() {
  const canvas = h("div", { class: "map", role: "application", "aria-label": t("chart_label") });
  const node = h("div", { class: "chart" }, canvas);
  // Leaflet needs the size of its element, which it has only once it is on the page.
  queueMicrotask(() => start(node, canvas));
  return node;
}

function start(node, canvas) {
  const map = L.map(canvas, {
    crs: L.CRS.Simple,
    center: [0, 0],
    zoom: -4,
    minZoom: -11,
    maxZoom: 4,
    zoomSnap: 0.1,
    zoomDelta: 0.5,
    wheelPxPerZoomLevel: 90,
    zoomControl: false,
    attributionControl: false,
    doubleClickZoom: false,
    boxZoom: false,
  });
  PANES.forEach((name, index) => (map.createPane(name).style.zIndex = 401 + index));
  const layers = Object.fromEntries(LAYERS.map((key) => [key, L.layerGroup()]));
  for (const key of LAYERS) if (key !== "swing") layers[key].addTo(map);
  L.control.scale({ imperial: false, maxWidth: 120 }).addTo(map);
  new ResizeObserver(() => canvas.clientWidth && map.invalidateSize({ animate: false })).observe(canvas);

  const keys = { bed: h("div"), dredging: h("div") };
  const remark = h("p", { class: "remark callout warning", role: "status" });
  const bed = showBed(map, layers, keys.bed, remark);
  const design = showDesign(map, layers, keys.dredging);
  const handles = showHandles(map);

  // The view is set once, by whatever first has a place, and after that only by the user.
  let framed = false;
  const frame = () => {
    const bounds = design.bounds() ?? handles.bounds() ?? bed.bounds();
    if (!bounds || !canvas.clientWidth) return;
    framed = true;
    map.invalidateSize({ animate: false }).fitBounds(bounds, ROOM);
    bed.follow();
  };
  on("result bed page", () => framed || frame());
  on("reframe", frame);
  // A survey that is given another CRS may land far out of sight, with nothing on the chart to lead back to it.
  on("ground", () => state.result || handles.bounds() || ([framed, state.centre] = [false, null]));
  on("zoom-to-route", () => {
    const points = designedRoute()?.waypoints;
    if (points && canvas.clientWidth) map.fitBounds(points.map(latLng), ROOM);
  });
  frame();
  if (!framed && !state.draft.routes?.length) bed.follow();
  on("status", () => !framed && state.status !== "working" && bed.follow());

  map
    .on("moveend", () => {
      if (framed) state.centre = pointOf(map.getCenter()).map(Math.round);
      canvas.dataset.scale = map.getZoom() < -4.2 ? "far" : map.getZoom() < -2 ? "middle" : "near";
    })
    .fire("moveend");

  const readout = h("div", { class: "readout" });
  map
    .on("mousemove", ({ latlng }) => {
      const [[east, north], depth] = [pointOf(latlng), bed.depthAt(pointOf(latlng))];
      const below = depth == null ? t("map.unsurveyed") : `≈ ${number(depth, 1)} m`;
      readout.textContent = framed ? `E ${number(east)}   N ${number(north)}   ${below}` : "";
    })
    .on("mouseout", () => (readout.textContent = ""));

  const toggle = (key) =>
    h(
      "label",
      {},
      h("input", {
        type: "checkbox",
        checked: map.hasLayer(layers[key]),
        onchange: (event) => map[event.target.checked ? "addLayer" : "removeLayer"](layers[key]),
      }),
      t(`layer_${key}`),
    );
  const swatch = (key) => h("div", { class: "swatch" }, h("i", { class: key }), t(`map.${key}`));
  node.append(
    h(
      "div",
      { class: "map-buttons" },
      iconButton("add", t("zoom_in"), () => map.zoomIn()),
      iconButton("minus", t("zoom_out"), () => map.zoomOut()),
      iconButton("fit", t("zoom_all"), frame),
    ),
    h(
      "details",
      { class: "legend" },
      h("summary", {}, t("legend")),
      keys.bed,
      keys.dredging,
      SWATCHES.map(swatch),
      h("div", { class: "ticks" }, LAYERS.map(toggle)),
    ),
    h("div", { class: "north", title: t("grid_north") }, "▲", h("small", {}, t("grid_north_short"))),
    readout,
    remark,
    ...addTools(map),
  );
}
