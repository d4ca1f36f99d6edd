// What every page has at its top.

import { dialog } from "../core/dialogs.js";
import { h } from "../core/dom.js";
import { save } from "../core/session.js";
import { state } from "../core/state.js";
import { language, t } from "../core/words.js";

const LANGUAGES = { pt: "Português", en: "English" };
const KEYS = {
  undo: "Ctrl+Z",
  redo: "Ctrl+Y",
  draw: "D",
  point: "␣",
  finish: "Enter",
  cancel: "Esc",
  pan: "← ↑ → ↓  + −",
  nudge: "← ↑ → ↓",
  remove: "Delete",
  section: "← →",
  alternative: "Ctrl+S",
};

export const brand = () =>
  h(
    "a",
    { class: "brand", href: "./", title: t("all_studies") },
    h("img", { src: "workbench/icon.svg", alt: "" }),
    "navplan",
  );

export function showHelp() {
  const rows = Object.entries(KEYS).map(([action, keys]) =>
    h("tr", {}, h("td", {}, h("kbd", {}, keys === "␣" ? t("space") : keys)), h("td", {}, t(`key_${action}`))),
  );
  dialog(
    t("help"),
    h("p", {}, t("help_mouse")),
    h("table", {}, rows),
    h("p", { class: "note" }, t("label.sources")),
    h("p", { class: "note" }, t("label.concept"), " ", h("a", { href: "docs" }, t("api_docs"))),
  );
}

export function corner() {
  const speak = async (code) => {
    localStorage.setItem("navplan.language", code);
    if (state.id) await save();
    location.reload();
  };
  const choice = ([code, name]) =>
    h(
      "button",
      {
        type: "button",
        lang: code,
        title: name,
        "aria-label": name,
        "aria-pressed": String(code === language),
        onclick: () => speak(code),
      },
      code.toUpperCase(),
    );
  return [
    h("div", { class: "languages" }, Object.entries(LANGUAGES).map(choice)),
    h("button", { type: "button", class: "bare", title: t("help"), "aria-label": t("help"), onclick: showHelp }, "?"),
  ];
}
