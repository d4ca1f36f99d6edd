// The tables, notes and figures that the service sends, as elements.

import { h, picture } from "../core/dom.js";
import { capital } from "../core/words.js";

export function table({ table: [head, ...rows], strong = [], numeric = [] }) {
  const align = (column) => ({ class: numeric.includes(column) && "num" });
  return h(
    "div",
    { class: "table" },
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          head.map((cell, column) => h("th", { scope: "col", ...align(column) }, cell)),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map((row, index) =>
          h(
            "tr",
            { class: strong.includes(index) && "strong" },
            row.map((cell, column) => h("td", align(column), cell)),
          ),
        ),
      ),
    ),
  );
}

export const finding = ({ finding: [message, remedy], severity, label }, name = "div", attributes = {}) =>
  h(
    name,
    { class: `finding ${severity}`, ...attributes },
    h("b", {}, capital(label)),
    h("span", {}, message),
    h("i", {}, remedy),
  );

const figure = ({ svg, title, caption }) =>
  h("figure", {}, title && h("b", {}, title), picture(svg, title || caption), caption && h("figcaption", {}, caption));

const working = ({ working: lines, title }) =>
  h(
    "details",
    { class: "working" },
    h("summary", {}, title),
    h(
      "div",
      { class: "table" },
      h(
        "table",
        {},
        lines.map((line) =>
          h(
            "tr",
            {},
            line.map((cell) => h("td", {}, cell)),
          ),
        ),
      ),
    ),
  );

const paragraph = ({ text, lead, style }) =>
  h(
    "p",
    { class: style === "body" ? "" : style === "note" ? "note" : `callout ${style}` },
    lead && [h("b", {}, lead), " "],
    text,
  );

const KINDS = {
  table,
  finding,
  working,
  svg: figure,
  text: paragraph,
  note: ({ note }) => note && h("p", { class: "note" }, note),
  heading: ({ heading, level }) => h(`h${level + 1}`, {}, heading),
  row: ({ row }) => h("div", { class: "row" }, blocks(row)),
  more: ({ more, blocks: inner }) => h("details", {}, h("summary", { "data-focus": more }, more), blocks(inner)),
};

export const blocks = (items) => items.map((item) => KINDS[Object.keys(KINDS).find((kind) => kind in item)]?.(item));
