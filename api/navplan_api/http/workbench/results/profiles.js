// The longitudinal profile and the cross-section, both linked to the chart by the station that is shown.

import { dialog } from "../core/dialogs.js";
import { button, h, put, svg } from "../core/dom.js";
import { designedRoute, on, set, state } from "../core/state.js";
import { number, t } from "../core/words.js";
import { blocks } from "./blocks.js";
import { Plot } from "./plot.js";

const LETTER_PX = 6;

const nearest = (sections, station) =>
  sections.reduce((best, section) =>
    Math.abs(section.station - station) < Math.abs(best.station - station) ? section : best,
  );
const partAt = (route, station) => route.parts.findLast((part) => part.start <= station);
const key = (...entries) =>
  h(
    "span",
    { class: "key" },
    entries.map(([kind, label]) => h("span", {}, h("i", { class: kind }), label)),
  );

function longPicture(box, route) {
  const { step, axis, shoalest } = route.profile;
  const plot = new Plot(
    box,
    [0, route.length],
    [...axis, ...shoalest, ...route.parts.flatMap((part) => [part.dredged, part.required])],
  );
  const along = (depths) => depths.map((depth, index) => [Math.min(index * step, route.length), depth]);
  const level = (name) =>
    route.parts.flatMap((part) => [
      [part.start, part[name]],
      [part.end, part[name]],
    ]);
  const names = route.parts.map((part) => {
    const [from, to] = [plot.x(part.start), plot.x(part.end)];
    const label = [part.name, part.short].find((words) => words.length * LETTER_PX < to - from);
    return [
      svg("rect", {
        x: from,
        y: 2,
        width: to - from,
        height: plot.top - 4,
        class: part.thing === state.picked ? "part picked" : "part",
      }),
      label && plot.text((from + to) / 2, plot.top - 5.5, label, "middle"),
    ];
  });
  const x = plot.x(state.station);
  const picture = plot.picture(
    plot.bed(along(axis)),
    plot.line(along(shoalest), "shoalest"),
    plot.line(level("dredged"), "dredged"),
    plot.line(level("built"), "template"),
    plot.line(level("required"), "required"),
    names,
    svg("line", { x1: x, x2: x, y1: plot.top, y2: plot.bottom, class: "cursor" }),
  );
  return [plot, picture];
}

function crossPicture(box, { first, step, cm, half, depth, slope, band, overbanks }) {
  const reach = Math.min(-first, Math.max(1.15 * band[1], 3 * half));
  const bed = cm
    .map((value, index) => [first + index * step, value === null ? null : value / 100])
    .filter(([offset]) => Math.abs(offset) <= reach);
  const plot = new Plot(box, [-reach, reach], [depth, ...bed.map(([, value]) => value)]);
  const rise = Math.min(depth - plot.levels[0], Math.max(reach - half, 0) / (slope || 1e-6));
  const template = [-1, 1].flatMap((side) =>
    [
      [side * (half + slope * rise), depth - rise],
      [side * half, depth],
    ].sort((a, b) => side * (b[1] - a[1])),
  );
  const title = `${number(2 * half)} × ${number(depth, 2)} m`;
  const longest = Math.max(t("word.port").length, t("word.starboard").length);
  const roomy = (title.length + 2 * longest + 4) * LETTER_PX < plot.right - plot.left;
  const sideName = (side) => t(roomy ? `word.${side}` : `short_${side}`);
  return plot.picture(
    plot.bed(bed),
    plot.shape("polygon", template, "cut"),
    plot.shape("polyline", template, "template"),
    [-1, 1].map((side, index) =>
      plot.line(
        band.map((offset) => [side * Math.min(offset, reach), overbanks[index]]),
        "overbank",
      ),
    ),
    plot.text(plot.x(0), plot.top - 5.5, title, "middle size"),
    plot.text(plot.left, plot.top - 5.5, sideName("port")),
    plot.text(plot.right, plot.top - 5.5, sideName("starboard"), "end"),
  );
}

export function profilesPanel() {
  const long = h("div", {
    class: "plot",
    role: "slider",
    tabindex: 0,
    "aria-label": t("profile_label"),
    "aria-valuemin": 0,
  });
  const cross = h("div", { class: "plot" });
  const station = h("span", { class: "note" });
  const section = () => nearest(designedRoute().sections, state.station);
  const figures = () => {
    const box = h("div", { class: "plot large" });
    dialog(
      section().title,
      box,
      key(["bed-line", t("map.existing")], ["template", t("map.template")], ["overbank", t("map.overbank")]),
      blocks(section().blocks),
    );
    put(box, crossPicture(box, section().blocks[0].profile));
  };
  const node = h(
    "section",
    { class: "profiles fades" },
    h(
      "div",
      {},
      h("header", {}, h("h3", {}, t("profile")), h("span", { class: "note" }, t("profile_units"))),
      long,
      key(
        ["bed-line", t("on_axis")],
        ["shoalest", t("shoalest")],
        ["template", t("design_depth")],
        ["dredged", t("dredge_level")],
        ["required", t("required_depth")],
      ),
    ),
    h(
      "div",
      {},
      h("header", {}, h("h3", {}, t("section")), station),
      cross,
      h("span", { class: "key" }, button(t("section_figures"), figures, { class: "link" })),
    ),
  );
  let plot = null;

  function draw() {
    const route = designedRoute();
    node.hidden = !state.draft.routes?.length;
    node.inert = !route;
    if (!route) for (const box of [long, cross, station]) put(box);
    if (!route || !long.clientWidth) return;
    const shown = nearest(route.sections, state.station ?? route.length / 2);
    if (shown.station !== state.station) return set({ station: shown.station });
    let picture;
    [plot, picture] = longPicture(long, route);
    put(long, picture);
    put(cross, crossPicture(cross, shown.blocks[0].profile));
    put(station, `${number(shown.station)} m`);
    Object.assign(long, {
      ariaValueMax: Math.round(route.length),
      ariaValueNow: Math.round(shown.station),
      ariaValueText: shown.title,
    });
  }

  function go(target, pick) {
    const route = designedRoute();
    const chosen = nearest(route.sections, target).station;
    if (chosen !== state.station) set({ station: chosen });
    if (pick) set({ picked: partAt(route, Math.max(target, 0)).thing });
  }
  const under = (event) => plot.valueAt(event.clientX - long.getBoundingClientRect().left);
  long.addEventListener("pointerdown", (event) => (long.setPointerCapture(event.pointerId), go(under(event), true)));
  long.addEventListener("pointermove", (event) => event.buttons && go(under(event), true));
  long.addEventListener("keydown", (event) => {
    const { sections } = designedRoute();
    const step = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity }[event.key];
    if (!step) return;
    event.preventDefault();
    go(sections[Math.max(0, Math.min(sections.indexOf(section()) + step, sections.length - 1))].station, true);
  });
  on("draft result route station picked", draw);
  draw();
  new ResizeObserver(draw).observe(long);
  return node;
}
