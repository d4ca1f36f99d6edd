// What can be moved on the chart: the waypoints of the route being edited, and the study's points.

import * as L from "../leaflet.js";
import { h, refocus } from "../core/dom.js";
import { activeRoute, edit, on, set, state } from "../core/state.js";
import { insertWaypoint, isDrawn, listed } from "../core/study.js";
import { t } from "../core/words.js";
import { dropWaypoint, editRoute, splitSegment } from "../inputs/route.js";
import { isPoint, latLng, pin, rounded } from "./geometry.js";

const SPOTS = ["control_points", "basins", "anchorages", "berths", "piers"];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const STEP_M = 10;

const lineOf = (route) => (isDrawn(route) && route.waypoints.every(isPoint) ? route.waypoints : null);

export function showHandles(map) {
  const group = L.featureGroup().addTo(map);
  let shown = null;

  function handle(at, content, kind, label, { move, drag, remove }) {
    const marker = pin(at, h("span", {}, content), `handle ${kind}`, {
      pane: "handles",
      draggable: true,
      autoPan: true,
      title: label,
      keyboard: kind !== "middle",
    });
    marker
      .on("drag", () => drag?.(marker.getLatLng()))
      .on("dragend", () => {
        move(rounded(map, marker.getLatLng()));
        marker.setLatLng(latLng(at));
      });
    if (remove) marker.on("contextmenu", remove);
    const element = marker.addTo(group).getElement();
    element.ariaLabel = element.dataset.focus = label;
    element.addEventListener("keydown", (event) => {
      const step = ARROWS[event.key]?.map((sign) => sign * STEP_M * (event.shiftKey ? 10 : event.ctrlKey ? 0.1 : 1));
      if (step) move(at.map((value, axis) => Number((value + step[axis]).toFixed(3))));
      else if (remove && (event.key === "Delete" || event.key === "Backspace")) remove();
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
    return marker;
  }

  function editable(points) {
    const guide = L.polyline(points.map(latLng), { pane: "overhead", className: "guide", interactive: false }).addTo(
      group,
    );
    const preview = (index, replaced) => (position) =>
      guide.setLatLngs(points.map(latLng).toSpliced(index, replaced, position));
    points.slice(1).forEach((point, index) => {
      const middle = point.map((value, axis) => (value + points[index][axis]) / 2);
      const move = (to) => editRoute((route) => insertWaypoint(route, index + 1, to));
      handle(middle, "+", "middle", t("insert_after", { number: index + 1 }), { move, drag: preview(index + 1, 0) }).on(
        "click",
        () => splitSegment(index),
      );
    });
    points.forEach((point, index) =>
      handle(point, index + 1, "waypoint", `${t("head.waypoint")} ${index + 1}`, {
        move: (to) => editRoute((route) => (route.waypoints[index] = to)),
        drag: preview(index, 1),
        remove: () => dropWaypoint(index),
      }).setZIndexOffset(1000),
    );
  }

  function show() {
    // A field is committed by the very press that starts a drag, and must not take the handle from under the pointer.
    const places = JSON.stringify([
      state.route,
      listed(state.draft.routes).map(lineOf),
      SPOTS.map((key) => listed(state.draft[key]).map(({ at, name, crs }) => [at, name, crs])),
    ]);
    if (places === shown) return;
    shown = places;
    const focus = document.activeElement.closest?.(".handle")?.dataset.focus;
    group.clearLayers();
    for (const [index, route] of listed(state.draft.routes).entries()) {
      const points = lineOf(route);
      if (points && route === activeRoute()) editable(points);
      else if (points)
        L.polyline(points.map(latLng), { pane: "contours", className: "guide other" })
          .on("click", () => set({ route: index }))
          .addTo(group);
    }
    for (const key of SPOTS) {
      for (const [index, spot] of listed(state.draft[key]).entries()) {
        if (!isPoint(spot.at) || spot.crs) continue;
        const move = (to) => edit((draft) => void (draft[key][index].at = to));
        handle(spot.at, h("b", {}, spot.name), `spot ${key}`, `${t(`field.${key}_one`)} ${spot.name}`, { move });
      }
    }
    if (!focus) return;
    refocus(map.getContainer(), focus);
    if (document.activeElement === document.body) map.getContainer().focus();
  }
  on("draft route", show);
  show();
  return {
    bounds() {
      const routes = listed(state.draft.routes).flatMap((route) => lineOf(route) ?? []);
      return routes.length ? L.latLngBounds(routes.map(latLng)) : null;
    },
  };
}
