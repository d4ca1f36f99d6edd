// One formula with no study. Each form is made from its calculator's schema.

import { api } from "../core/api.js";
import { button, h, put, redraw, tabs } from "../core/dom.js";
import { on, state } from "../core/state.js";
import { phrase, t } from "../core/words.js";
import { Form, showProblem } from "../forms/form.js";
import { withValue } from "../forms/schema.js";
import { catalogueList, typicalShip } from "../inputs/vessels.js";
import { blocks } from "../results/blocks.js";
import { EXAMPLES } from "./calculator-examples.js";

const OF_A_SHIP = ["type", "loa", "lpp", "beam", "draught", "block_coefficient", "displacement_t"];

function calculator({ name, schema }) {
  const stored = `navplan.calculator.${name}`;
  let [values, turn, problem] = [JSON.parse(sessionStorage.getItem(stored)) ?? {}, 0, null];
  const [fields, answer] = [h("div"), h("div", { class: "sheet", "aria-live": "polite" })];
  const first = ["catalogue", ...Object.keys(EXAMPLES[name] ?? {})];

  function take(next, typed) {
    values = next;
    sessionStorage.setItem(stored, JSON.stringify(values));
    if (!typed) draw();
    calculate();
  }
  const change = (path, value, typed) => take(withValue(structuredClone(values), schema, path, value), typed);
  // The figures of the ship before would override those of the one chosen.
  const choose = (catalogue) => {
    const kept = Object.entries(values).filter(([key]) => !(catalogue ? OF_A_SHIP : ["catalogue"]).includes(key));
    take({ ...Object.fromEntries(kept), ...(catalogue && { catalogue }) }, false);
  };
  const special = ({ key, value, focus }) =>
    key === "catalogue" ? catalogueList(value, choose, { "data-focus": focus }) : null;
  const form = new Form(schema, { data: () => values, change, special });

  function draw() {
    redraw(fields, form.table([], { first, inherited: typicalShip(values.catalogue) }));
    showProblem(fields, problem);
  }

  async function calculate() {
    const mine = ++turn;
    answer.classList.add("waiting");
    const empty = !Object.keys(values).length;
    const reply = empty ? null : await api("POST", `calc/${name}`, values).catch((refusal) => refusal);
    if (mine !== turn) return;
    answer.classList.remove("waiting");
    problem = reply instanceof Error ? reply : null;
    const field = showProblem(fields, problem);
    put(
      answer,
      h("h2", {}, title(name)),
      h("p", { class: "note" }, phrase(`ui.calc_${name}_note`)),
      empty
        ? h("p", { class: "empty" }, t("calc_empty"))
        : problem
          ? h("p", { class: "callout warning" }, field ? t("calc_mend") : problem.brief)
          : blocks(reply.blocks),
    );
  }
  draw();
  calculate();
  const actions = h(
    "div",
    { class: "actions" },
    name in EXAMPLES && button(t("calc_example"), () => take(EXAMPLES[name], false)),
    button(t("clear"), () => take({}, false)),
  );
  return [
    h("div", { class: "scroll inputs" }, h("section", {}, actions, fields)),
    h("div", { class: "scroll", tabindex: 0 }, answer),
  ];
}

const title = (name) => phrase(`ui.calc_${name}`) ?? name;

export function calculatorsPage() {
  const node = h("div", { class: "calculators" });
  let started = false;
  async function start() {
    started = true;
    const all = await api("GET", "calc");
    if (!state.catalogue.length) state.catalogue = await api("GET", "vessels");
    const body = h("div", { class: "calculator", role: "tabpanel" });
    const strip = tabs(
      t("page_calculators"),
      Object.fromEntries(all.map(({ name }) => [name, title(name)])),
      (chosen) => put(body, calculator(all.find(({ name }) => name === chosen))),
    );
    strip.node.ariaOrientation = "vertical";
    strip.choose(all[0].name);
    put(node, strip.node, body);
  }
  if (state.id) on("page", (page) => page === "calculators" && !started && start());
  else start();
  return { node };
}
