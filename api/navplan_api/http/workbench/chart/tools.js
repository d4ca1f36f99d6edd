// Pointing at the chart, by mouse or by keyboard: to draw a route or an outline, or to place one point.

import * as L from "../leaflet.js";
import { notify } from "../core/dialogs.js";
import { button, h, put } from "../core/dom.js";
import { edit, emit, on, set, state } from "../core/state.js";
import { addRoute } from "../core/study.js";
import { t } from "../core/words.js";
import { latLng, pin, rounded } from "./geometry.js";

// The two clicks of a double click are one point.
const SAME_POINT_PX = 5;

/** Gives the elements that lie over the chart while a tool is in use. */
export function addTools(map) {
  const bar = h("div", { class: "tool-bar", role: "status", hidden: true });
  const sketch = L.layerGroup().addTo(map);
  const container = map.getContainer();
  let tool = null;

  function begin(next, hint) {
    emit("show-page", "chart");
    if (!state.centre) return notify(t("survey_first"));
    tool = { ...next, many: next.least > 1, points: [], hint };
    container.classList.add("aiming");
    container.focus();
    show();
  }

  function end() {
    tool = null;
    container.classList.remove("aiming");
    show();
  }

  function show() {
    sketch.clearLayers();
    bar.hidden = !tool;
    if (!tool) return;
    tool.line = L.polyline(tool.points.map(latLng), {
      pane: "overhead",
      className: "guide sketch",
      interactive: false,
    }).addTo(sketch);
    tool.points.forEach((point, index) =>
      pin(point, h("span", {}, index + 1), "handle waypoint", { pane: "handles", interactive: false }).addTo(sketch),
    );
    put(
      bar,
      h("span", {}, tool.hint),
      tool.many && button(t("finish"), finish, { class: "primary", disabled: tool.points.length < tool.least }),
      button(t("cancel"), end),
    );
  }

  function add(position) {
    const last = tool.points.at(-1);
    if (last && map.project(latLng(last)).distanceTo(map.project(position)) < SAME_POINT_PX) return;
    tool.points.push(rounded(map, position));
    if (tool.many) show();
    else finish();
  }

  function finish() {
    if (!tool || tool.points.length < tool.least) return;
    const { take, points, many } = tool;
    end();
    take(many ? points : points[0]);
  }

  function takeRoute(waypoints) {
    edit((draft) => addRoute(draft, t("route_stem"), { waypoints }));
    set({ route: state.draft.routes.length - 1 });
    if (state.draft.routes.length === 1) emit("reframe");
    emit("show-tab", state.draft.routes.at(-1).vessels ? "route" : "vessels");
  }

  map.on("click", ({ latlng }) => tool && add(latlng));
  map.on("dblclick", ({ latlng }) => (tool ? finish() : map.setZoomAround(latlng, map.getZoom() + 1)));
  map.on(
    "mousemove",
    ({ latlng }) => tool?.points.length && tool.line.setLatLngs([...tool.points.map(latLng), latlng]),
  );
  container.addEventListener("keydown", (event) => {
    const actions = {
      " ": () => add(map.getCenter()),
      Enter: () => (tool.many ? finish() : add(map.getCenter())),
      Backspace: () => (tool.points.pop(), show()),
    };
    if (!tool || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  });
  addEventListener("keydown", (event) => event.key === "Escape" && tool && end());
  on("draw-route", () => begin({ take: takeRoute, least: 2 }, t("draw_hint")));
  on("ask-points", (wanted) => begin(wanted, t(wanted.least > 1 ? "outline_hint" : "place_hint")));
  return [bar, h("div", { class: "crosshair" })];
}
