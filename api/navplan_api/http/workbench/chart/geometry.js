// Between the study's eastings and northings and Leaflet, which takes the northing first.

import * as L from "../leaflet.js";
import { h } from "../core/dom.js";

export const latLng = ([east, north]) => L.latLng(north, east);
export const pointOf = ({ lat, lng }) => [lng, lat];
export const isPoint = (point) => Array.isArray(point) && point.length === 2 && point.every(Number.isFinite);
export const boundsOf = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

/** To the metre; or to the decimetre, where the chart is close enough to show one. */
export const rounded = (map, position) =>
  pointOf(position).map((value) => Number(value.toFixed(map.getZoom() > 0 ? 1 : 0)));

export const draw = (shape, pane, style) =>
  L.geoJSON(shape ?? [], { pane, style, interactive: style.interactive ?? false, renderer: style.renderer });

/** An element that stands on a point. It is an element, never a string, which Leaflet would take for markup. */
export const pin = (at, content, className, options) =>
  L.marker(latLng(at), { icon: L.divIcon({ html: content, className, iconSize: null }), keyboard: false, ...options });

export const ramp = (title, steps) => [
  h("div", {}, title),
  h(
    "div",
    { class: "ramp" },
    steps.map(([label, colour]) => h("span", {}, h("i", { style: { background: colour } }), label)),
  ),
];
