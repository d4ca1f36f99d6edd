// The route being edited: its settings, its waypoints, and what each segment overrides.

import { notify } from "../core/dialogs.js";
import { button, filePicker, h, iconButton, put, select } from "../core/dom.js";
import { activeRoute, designedRoute, edit, emit, set, state } from "../core/state.js";
import { insertWaypoint, isDrawn, removeWaypoint, reverseRoute, setWaypoints } from "../core/study.js";
import { capital, t } from "../core/words.js";
import { numberBox } from "../forms/controls.js";
import { pathAttribute } from "../forms/form.js";
import { addFiles } from "./files.js";
import { section } from "./study-form.js";

const MAIN = ["name", "vessels", "speed_kn", "lanes", "exposure", "bottom", "side_slope", "depth", "width"];
const OF_A_SEGMENT = ["speed_kn", "exposure", "bottom", "depth", "width", "bend_radius"];

export const editRoute = (change) => edit((draft) => void change(draft.routes[state.route]));

export function dropWaypoint(index) {
  if (activeRoute().waypoints.length <= 2) return notify(t("two_waypoints"));
  editRoute((route) => removeWaypoint(route, index) && notify(t("settings_merged", { number: index })));
}

export function splitSegment(index) {
  const [from, to] = activeRoute().waypoints.slice(index, index + 2);
  editRoute((route) =>
    insertWaypoint(
      route,
      index + 1,
      from.map((value, axis) => Math.round((value + to[axis]) / 2)),
    ),
  );
}

function waypointRows(form, path, waypoints) {
  const row = (point, index) =>
    h(
      "div",
      { class: "field", ...pathAttribute([...path, index]) },
      h(
        "div",
        { class: "waypoint-row" },
        h("b", {}, index + 1),
        ["easting", "northing"].map((name, axis) =>
          numberBox(point[axis], (value) => form.change([...path, index, axis], value ?? "", true), {
            "aria-label": `${t("head.waypoint")} ${index + 1}, ${t(`label.${name}`)}`,
            "data-focus": `waypoint ${index} ${axis}`,
          }),
        ),
        iconButton("add", t("insert_after", { number: index + 1 }), () => splitSegment(index), {
          disabled: index === waypoints.length - 1,
          "data-focus": `insert ${index}`,
        }),
        iconButton("close", t("remove_waypoint", { number: index + 1 }), () => dropWaypoint(index), {
          disabled: waypoints.length <= 2,
          "data-focus": `drop ${index}`,
        }),
      ),
    );
  return h(
    "div",
    pathAttribute(path),
    h(
      "div",
      { class: "waypoint-row note" },
      h("span"),
      h("span", {}, `${t("label.easting")} (m)`),
      h("span", {}, `${t("label.northing")} (m)`),
    ),
    waypoints.map(row),
  );
}

/** A route from a file, or in another CRS, is first taken over as the last design placed it. */
function takeOver() {
  if (state.status !== "current") return notify(t("needs_current"));
  editRoute((route) =>
    setWaypoints(
      route,
      designedRoute().waypoints.map((point) => point.map((value) => Number(value.toFixed(2)))),
    ),
  );
}

export function routeTab(form) {
  const route = activeRoute();
  const draw = button(t(route ? "draw_another" : "draw_route"), () => emit("draw-route"), {
    symbol: "route",
    class: !route && "primary",
  });
  if (!route) {
    const actions = h("div", { class: "actions" }, draw, filePicker(t("choose_files"), addFiles));
    return section(t("tab_route"), h("p", { class: "note" }, t("route_note")), actions);
  }

  const path = ["routes", state.route];
  const drawn = isDrawn(route);
  const names = state.draft.routes.map((item, index) => [index, item.name ?? String(index + 1)]);
  const count = (drawn ? route.waypoints.length : (designedRoute()?.waypoints.length ?? 1)) - 1;
  const numbers = [
    ...new Set([
      ...Array.from({ length: count }, (_, index) => String(index + 1)),
      ...Object.keys(route.segments ?? {}),
    ]),
  ];
  const segment = (number) => {
    const own = [...path, "segments", number];
    const inherited = new Proxy({}, { get: (_, key) => activeRoute()[key] });
    return form.fold(
      own.join(),
      `${capital(t("word.segment"))} ${number}`,
      () => form.table(own, { first: OF_A_SEGMENT, inherited }),
      { ...pathAttribute(own), class: form.value(own) ? "given" : "" },
    );
  };
  const chooser = select(names, state.route, (index) => (set({ route: index }), emit("zoom-to-route")), {
    "aria-label": t("route_edited"),
    "data-focus": "route",
  });
  return h(
    "div",
    { ...pathAttribute(path), onchange: () => put(chooser.selectedOptions[0], activeRoute().name) },
    h(
      "section",
      {},
      h(
        "div",
        { class: "chooser" },
        chooser,
        iconButton("remove", t("remove_named", { name: route.name }), () => form.change(path, undefined, false)),
      ),
      h(
        "div",
        { class: "actions" },
        draw,
        button(t("suggest"), () => emit("suggest"), { symbol: "suggest" }),
      ),
      form.table(path, { first: MAIN, omit: ["segments", ...(drawn ? ["waypoints"] : [])] }),
    ),
    section(
      t("waypoints"),
      drawn
        ? waypointRows(form, [...path, "waypoints"], route.waypoints)
        : h("p", { class: "note" }, t("route_from_file")),
      h(
        "div",
        { class: "actions" },
        drawn
          ? button(t("reverse"), () => editRoute(reverseRoute), { symbol: "reverse" })
          : button(t("take_over"), takeOver),
      ),
    ),
    section(t("segments"), h("div", pathAttribute([...path, "segments"]), numbers.map(segment))),
  );
}
