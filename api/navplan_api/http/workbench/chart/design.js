// The design on the chart: channel, dredging, marks and findings, and whatever is picked.

import * as L from "../leaflet.js";
import { h, picture, put } from "../core/dom.js";
import { designedRoute, emit, on, set, state } from "../core/state.js";
import { t, written } from "../core/words.js";
import { draw, latLng, pin, pointOf, ramp } from "./geometry.js";

const MAGENTA = "#b5197f";
const INK = "#1d2b36";
const TOE = { color: MAGENTA, weight: 1.4, fillColor: "#fff", fillOpacity: 0.1 };
const FAILS = "#c21f2b";
const STYLES = {
  part: TOE,
  basin: TOE,
  anchorage: { ...TOE, dashArray: "7 5" },
  bridge: { color: "#333", weight: 4, lineCap: "butt" },
  shoal: { color: FAILS, weight: 1.2, fillOpacity: 0.25 },
};
// An outline that does not hold differs in more than its colour.
const VERDICTS = {
  fails: { color: FAILS, fillColor: FAILS, weight: 2.5 },
  unproven: { color: "#a35d00", weight: 2.5, dashArray: "4 6", lineCap: "butt" },
};
// These may lie far from the design, and do not set the view.
const AFIELD = ["no_go", "rock", "alternatives", "audit", "leading_lines", "leading_towers"];
const LABEL_PX = [30, 14];
const CLOSE_ZOOM = -1.5;

/** The channel's own parts are styled here. Any other thing brings its style with it. */
function outline({ kind, shape, title, verdict, minor, colour, size, dashed, fill }) {
  const own = STYLES[kind] ?? { color: colour, weight: size, dashArray: dashed ? "6 4" : null, fillOpacity: fill };
  const style = {
    ...own,
    ...VERDICTS[verdict],
    pane: "channel",
    className: minor ? `${kind} close-up` : kind,
    interactive: Boolean(title),
  };
  if (shape?.type !== "Point") return L.geoJSON(shape ?? [], style);
  return L.circleMarker(latLng(shape.coordinates), { ...style, radius: size / 2, weight: 1, fillOpacity: 1 });
}

function nearestSection(route, [east, north]) {
  const distance = ({ shape: { coordinates } }) =>
    Math.hypot(
      (coordinates[0][0] + coordinates.at(-1)[0]) / 2 - east,
      (coordinates[0][1] + coordinates.at(-1)[1]) / 2 - north,
    );
  return route.sections.reduce((best, section) => (distance(section) < distance(best) ? section : best));
}

export function showDesign(map, layers, key) {
  const renderer = L.canvas({ pane: "dredging" });
  const body = L.layerGroup().addTo(map);
  const cut = L.layerGroup().addTo(map);
  const spotlight = L.layerGroup().addTo(map);
  const drawn = new Map();

  function pick(thing, position) {
    if (map.getContainer().classList.contains("aiming")) return;
    const route = state.result.view.routes.find((item) => item.parts.some((part) => part.thing === thing.key));
    const index = state.draft.routes?.findIndex((item) => item.name === route?.name) ?? -1;
    if (index >= 0 && index !== state.route) set({ route: index });
    if (route) set({ station: nearestSection(route, pointOf(position)).station });
    set({ picked: thing.key });
  }

  function add(thing) {
    const layer = thing.kind === "mark" ? mark(thing) : outline(thing).addTo(body);
    if (thing.title) layer.bindTooltip(() => h("span", {}, thing.title), { sticky: thing.kind !== "mark" });
    if (thing.blocks) layer.on("click", (event) => pick(thing, event.latlng));
    drawn.set(thing.key, layer);
  }

  function mark({ shape: { coordinates: at }, symbol, label, swing }) {
    const ring = {
      radius: swing,
      color: INK,
      weight: 0.8,
      dashArray: "3 3",
      fill: false,
      pane: "overhead",
      interactive: false,
    };
    if (swing) L.circle(latLng(at), ring).addTo(layers.swing);
    const content = h("div", {}, picture(state.result.view.symbols[symbol], ""), h("b", {}, label));
    return pin(at, content, "mark", { pane: "marks" }).addTo(layers.marks);
  }

  function show() {
    for (const group of [body, spotlight, layers.dredging, layers.marks, layers.swing, layers.findings])
      group.clearLayers();
    drawn.clear();
    const { thickness = [], things = [], routes = [], findings = [] } = state.result?.view ?? {};
    for (const { shape, colour } of thickness)
      draw(shape, "dredging", { renderer, stroke: false, fillColor: colour, fillOpacity: 1 }).addTo(layers.dredging);
    things.forEach(add);
    for (const { axis } of routes)
      draw(axis, "channel", { color: "#333", weight: 0.8, dashArray: "9 4 2 4" }).addTo(body);
    for (const found of findings.filter(({ at, severity }) => at && severity !== "info").reverse()) {
      pin(found.at, h("span", {}, "!"), `flag ${found.severity}`, { pane: "marks", title: found.label })
        .on("click", () => emit("show-finding", found))
        .addTo(layers.findings);
    }
    put(
      key,
      thickness.length > 0 &&
        ramp(
          t("map.thickness"),
          thickness.map((step) => [written(step.from), step.colour]),
        ),
    );
    thinLabels();
    highlight();
    section();
  }

  /** A mark's label gives way to one that is already shown there. */
  function thinLabels() {
    const shown = [];
    for (const marker of layers.marks.getLayers()) {
      const point = map.project(marker.getLatLng());
      const crowded = shown.some(
        (other) => Math.abs(other.x - point.x) < LABEL_PX[0] && Math.abs(other.y - point.y) < LABEL_PX[1],
      );
      marker.getElement()?.classList.toggle("crowded", crowded);
      if (!crowded) shown.push(point);
    }
  }

  function highlight() {
    for (const [name, layer] of drawn) {
      for (const part of layer.getLayers?.() ?? [layer])
        part.getElement?.()?.classList.toggle("picked", name === state.picked);
    }
  }

  function section() {
    cut.clearLayers();
    const chosen = designedRoute()?.sections.find(({ station }) => station === state.station);
    if (chosen) draw(chosen.shape, "channel", { color: "#1f5f99", weight: 2, className: "cut-line" }).addTo(cut);
  }

  function zoomTo({ thing, at }) {
    const area = drawn.get(thing)?.getBounds?.();
    const zoom = area?.isValid() ? Math.min(map.getBoundsZoom(area.pad(0.4)), 2) : CLOSE_ZOOM;
    const centre = at ? latLng(at) : area?.isValid() ? area.getCenter() : drawn.get(thing)?.getLatLng?.();
    if (!centre) return;
    map.setView(centre, at ? Math.max(zoom, CLOSE_ZOOM) : zoom, { animate: false });
    spotlight.clearLayers();
    if (at)
      L.circleMarker(centre, {
        pane: "overhead",
        radius: 22,
        color: "#1f5f99",
        weight: 2.5,
        fill: false,
        interactive: false,
        className: "spotlight",
      }).addTo(spotlight);
  }

  map.on("zoomend", thinLabels);
  on("result", show);
  on("picked", highlight);
  on("station route", section);
  on("zoom-to", zoomTo);
  return {
    bounds() {
      const framed = state.result?.view.things.filter(({ kind }) => !AFIELD.includes(kind)) ?? [];
      const bounds = L.featureGroup(framed.map((thing) => drawn.get(thing.key))).getBounds();
      return bounds.isValid() ? bounds : null;
    },
  };
}
