// The design on the chart: channel, dredging, marks and findings, and whatever is picked.

import * as L from "../leaflet.js";
import { h, picture, put } from "../core/dom.js";
import { designedRoute, emit, on, set, state } from "../core/state.js";
import { t, written } from "../core/words.js";
import { draw, latLng, pin, pointOf, ramp } from "./geometry.js";

const MAGENTA = "#b5197f";
const INK = "#1d2b36";
const TOE = { color: MAGENTA, weight: 1.4, fillColor: "#fff", fillOpacity: 0.1 };
const LINE = { color: INK, weight: 1.2, fillOpacity: 0 };
const STYLES = {
  part: TOE,
  basin: TOE,
  pocket: TOE,
  anchorage: { ...TOE, dashArray: "7 5" },
  bridge: { color: "#333", weight: 4, lineCap: "butt" },
  shoal: { color: "#c21f2b", weight: 1.2, fillOpacity: 0.25 },
  leading: { color: INK, weight: 1, dashArray: "8 4" },
  structure: { color: INK, weight: 1.2, fillColor: "#9aa5ad", fillOpacity: 0.9 },
  ship: { color: "#23569c", weight: 1, fillColor: "#23569c", fillOpacity: 0.15 },
  cable: { color: "#6b5d3a", weight: 1 },
  fitting: { color: INK, weight: 1, fillColor: "#fff", fillOpacity: 1, radius: 3, className: "close-up" },
  no_go: { color: "#c21f2b", weight: 1.2, dashArray: "3 4", fillOpacity: 0.08 },
};
const CLOSE_ZOOM = -1.5;

function nearestSection(route, [east, north]) {
  const distance = ({ shape: { coordinates } }) =>
    Math.hypot((coordinates[0][0] + coordinates.at(-1)[0]) / 2 - east, (coordinates[0][1] + coordinates.at(-1)[1]) / 2 - north);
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
    const isMark = thing.kind === "mark";
    const style = { ...(STYLES[thing.kind] ?? LINE), interactive: Boolean(thing.blocks) };
    const pane = STYLES[thing.kind] === TOE || thing.kind === "anchorage" ? "channel" : "overhead";
    const layer = isMark
      ? pin(thing.shape.coordinates, h("div", {}, picture(state.result.view.symbols[thing.symbol], ""), h("b", {}, thing.label)), "mark", { pane: "marks" })
      : L.geoJSON(thing.shape ?? [], {
        pane, ...style, style: { className: thing.kind, ...style, ...(thing.fails && { color: "#c21f2b" }) },
        pointToLayer: (_, position) => L.circleMarker(position, { pane, ...style }),
      });
    layer.addTo(isMark ? layers.marks : body);
    if (thing.blocks) layer.bindTooltip(() => h("span", {}, thing.title), { sticky: !isMark }).on("click", (event) => pick(thing, event.latlng));
    if (thing.swing) L.circle(latLng(thing.shape.coordinates), { ...LINE, radius: thing.swing, weight: 0.8, dashArray: "3 3", pane: "overhead", interactive: false }).addTo(layers.swing);
    drawn.set(thing.key, layer);
  }

  function show() {
    for (const group of [body, spotlight, layers.dredging, layers.marks, layers.swing, layers.findings]) group.clearLayers();
    drawn.clear();
    const { thickness = [], things = [], routes = [], findings = [] } = state.result?.view ?? {};
    for (const { shape, colour } of thickness) draw(shape, "dredging", { renderer, stroke: false, fillColor: colour, fillOpacity: 1 }).addTo(layers.dredging);
    things.forEach(add);
    for (const { axis } of routes) draw(axis, "overhead", { color: "#333", weight: 0.8, dashArray: "9 4 2 4" }).addTo(body);
    for (const found of findings.filter(({ at, severity }) => at && severity !== "info").reverse()) {
      pin(found.at, h("span", {}, "!"), `flag ${found.severity}`, { pane: "marks", title: found.label })
        .on("click", () => emit("show-finding", found)).addTo(layers.findings);
    }
    put(key, thickness.length > 0 && ramp(t("map.thickness"), thickness.map((step) => [written(step.from), step.colour])));
    highlight();
    section();
  }

  function highlight() {
    for (const [name, layer] of drawn) {
      for (const part of layer.getLayers?.() ?? [layer]) part.getElement?.()?.classList.toggle("picked", name === state.picked);
    }
  }

  function section() {
    cut.clearLayers();
    const chosen = designedRoute()?.sections.find(({ station }) => station === state.station);
    if (chosen) draw(chosen.shape, "overhead", { color: "#1f5f99", weight: 2, className: "cut-line" }).addTo(cut);
  }

  function zoomTo({ thing, at }) {
    const area = drawn.get(thing)?.getBounds?.();
    const zoom = area?.isValid() ? Math.min(map.getBoundsZoom(area.pad(0.4)), 2) : CLOSE_ZOOM;
    const centre = at ? latLng(at) : area?.isValid() ? area.getCenter() : drawn.get(thing)?.getLatLng?.();
    if (!centre) return;
    map.setView(centre, at ? Math.max(zoom, CLOSE_ZOOM) : zoom, { animate: false });
    spotlight.clearLayers();
    if (at) L.circleMarker(centre, { pane: "overhead", radius: 22, color: "#1f5f99", weight: 2.5, fill: false, interactive: false, className: "spotlight" }).addTo(spotlight);
  }

  on("result", show);
  on("picked", highlight);
  on("station route", section);
  on("zoom-to", zoomTo);
  return {
    bounds() {
      const bounds = L.featureGroup(body.getLayers()).getBounds();
      return bounds.isValid() ? bounds : null;
    },
  };
}
