// The design vessels, from the catalogue or by their own dimensions.

import { button, h, put, select } from "../core/dom.js";
import { edit, state } from "../core/state.js";
import { freeName, listed, renameReferences, vesselNames } from "../core/study.js";
import { capital, number, t } from "../core/words.js";
import { textBox } from "../forms/controls.js";
import { pathAttribute } from "../forms/form.js";
import { choiceLabel } from "../forms/schema.js";
import { section } from "./study-form.js";

const MAIN = ["type", "loa", "lpp", "beam", "draught", "block_coefficient", "manoeuvrability"];

// The vessel just added or renamed, whose card is to be open.
let latest = null;

const shipTypes = () => [...new Set(state.catalogue.map((ship) => ship.type))];
export const typicalShip = (name) => state.catalogue.find((ship) => ship.name === name);

/** Every ship of the catalogue, grouped by type. */
export function catalogueList(chosen, pick, attributes) {
  const types = shipTypes().map((type) => [type, state.catalogue.filter((ship) => ship.type === type)]);
  const option = (ship) => h("option", { value: ship.name, selected: ship.name === chosen }, shipLabel(ship));
  return h(
    "select",
    { onchange: (event) => pick(event.target.value || undefined), class: "wide", ...attributes },
    h("option", { value: "" }, t("own_dimensions")),
    chosen && !typicalShip(chosen) && h("option", { selected: true }, chosen),
    types.map(([type, ships]) => h("optgroup", { label: capital(choiceLabel(type)) }, ships.map(option))),
  );
}

function sizeLabel(ship) {
  const [, amount, unit, length] = /, ([\d,]+) (\w+)(.*)$/.exec(ship.name);
  return `${number(Number(amount.replaceAll(",", "")))} ${unit.replace("m3", "m³")}${length}`;
}
const shipLabel = (ship) => `${capital(choiceLabel(ship.type))}, ${sizeLabel(ship)}`;
const dimensions = (ship) => `${number(ship.loa)} × ${number(ship.beam, 1)} × ${number(ship.draught, 1)} m`;

/** It sails the route being edited, and any that has no vessel yet. */
function add(name, vessel) {
  edit((draft) => {
    const free = Object.hasOwn(draft.vessels ?? {}, name) ? freeName(`${name} #`, vesselNames(draft)) : name;
    draft.vessels = { ...draft.vessels, [free]: vessel };
    latest = free;
    for (const [index, route] of listed(draft.routes).entries()) {
      if (index === state.route || !route.vessels?.length)
        route.vessels = [...new Set([...listed(route.vessels), free])];
    }
  });
}

function replace(old, name, vessel) {
  edit((draft) => {
    if (!name || (name !== old && Object.hasOwn(draft.vessels, name))) name = old;
    draft.vessels = Object.fromEntries(
      Object.entries(draft.vessels).map(([key, own]) => (key === old ? [name, vessel ?? own] : [key, own])),
    );
    latest = name;
    renameReferences(draft, ["vessel", "vessels"], old, name);
  });
}

function vesselCard(form, path) {
  const name = path[1];
  const catalogue = form.value([...path, "catalogue"]);
  // A study may spell a catalogue ship in several ways. Its design says which one that is.
  const typical = catalogue && (typicalShip(catalogue) ?? typicalShip(state.result?.view.catalogue[name]));
  const swap = (chosen) => {
    const own = Object.fromEntries(MAIN.map((key) => [key, form.value([...path, key]) ?? typical?.[key]]));
    const { catalogue: _, ...rest } = typeof form.value(path) === "string" ? {} : form.value(path);
    const renamed = chosen && typical && name.startsWith(shipLabel(typical)) ? shipLabel(typicalShip(chosen)) : name;
    replace(name, renamed, chosen ? { catalogue: chosen } : JSON.parse(JSON.stringify({ ...own, ...rest })));
  };
  // Only once the focus has moved on, since renaming rebuilds the form.
  const rename = (text) => setTimeout(() => replace(name, text.trim()));
  const index = Object.keys(state.draft.vessels).indexOf(name);
  const line = (label, input, key) =>
    h(
      "div",
      { class: "field", ...(key && pathAttribute([...path, key])) },
      h("label", { class: "line wide" }, h("span", { class: "label" }, label), input),
    );
  return [
    line(t("field.name"), textBox(name, rename, { "data-focus": `name ${index}` })),
    line(t("field.catalogue"), catalogueList(catalogue, swap, { "data-focus": `catalogue ${index}` }), "catalogue"),
    catalogue && h("p", { class: "note" }, t("catalogue_note")),
    form.table(path, { first: MAIN, omit: ["catalogue"], inherited: catalogue && (typical ?? {}) }),
  ];
}

let [chosenType, chosenShip] = ["container", null];

function picker() {
  const types = shipTypes().map((type) => [type, capital(choiceLabel(type))]);
  const sizes = h("select", { "data-focus": "size", onchange: () => (chosenShip = sizes.value) });
  const list = () => {
    const ships = state.catalogue.filter((ship) => ship.type === chosenType);
    const shown = ships.find((ship) => ship.name === chosenShip) ?? ships[ships.length >> 1];
    put(
      sizes,
      ships.map((ship) =>
        h("option", { value: ship.name, selected: ship === shown }, `${sizeLabel(ship)} · ${dimensions(ship)}`),
      ),
    );
  };
  list();
  const first = !vesselNames(state.draft).length;
  return section(
    t("from_catalogue"),
    h(
      "label",
      { class: "line wide" },
      h("span", { class: "label" }, t("ship_type")),
      select(types, chosenType, (type) => ((chosenType = type), list()), { "data-focus": "type" }),
    ),
    h("label", { class: "line wide" }, h("span", { class: "label" }, t("ship_size")), sizes),
    h(
      "div",
      { class: "actions" },
      button(t("add_vessel"), () => add(shipLabel(typicalShip(sizes.value)), { catalogue: sizes.value }), {
        symbol: "add",
        class: first && "primary",
      }),
      button(t("own_dimensions"), () => add(freeName(`${t("head.vessel")} `, vesselNames(state.draft)), {})),
    ),
  );
}

export function vesselsTab(form) {
  const names = Object.keys(state.draft.vessels ?? {});
  if (latest) form.reveal(["vessels", latest]);
  latest = null;
  const cards = names.map((name) =>
    form.card(["vessels", name], name, (path) => vesselCard(form, path), names.length < 2),
  );
  const unlisted = vesselNames(state.draft).filter((name) => !names.includes(name));
  return [
    vesselNames(state.draft).length > 0 &&
      section(
        t("report.vessels"),
        h("div", pathAttribute(["vessels"]), cards),
        unlisted.map((name) => h("p", { class: "note" }, t("named_by_route", { name }))),
      ),
    picker(),
  ];
}
