// Dialogs and passing notices.

import { button, h, iconButton, select } from "./dom.js";
import { t } from "./words.js";

const NOTICE_MS = 7000;

export function dialog(title, ...content) {
  const head = h(
    "header",
    {},
    h("h2", {}, title),
    iconButton("close", t("close"), () => node.close()),
  );
  const node = h(
    "dialog",
    { "aria-label": title, onclose: () => node.remove() },
    head,
    h("div", { class: "body" }, content),
  );
  document.body.append(node);
  node.showModal();
  return node;
}

function form(title, content, action, answer) {
  return new Promise((resolve) => {
    const node = dialog(
      title,
      h(
        "form",
        { method: "dialog" },
        content,
        h(
          "footer",
          {},
          button(t("cancel"), () => node.close()),
          h("button", { class: "primary", value: "yes" }, action),
        ),
      ),
    );
    node.addEventListener("close", () => resolve(node.returnValue === "yes" ? answer() : null));
    node.querySelector("input")?.select();
  });
}

/** One line of text, or null if the user thinks better of it. */
export function ask(title, label, { value = "", type = "text", action = t("save"), note } = {}) {
  const input = h("input", { type, value, required: true, pattern: ".*\\S.*", autofocus: true, autocomplete: "off" });
  return form(title, [note && h("p", {}, note), h("label", { class: "stacked" }, label, input)], action, () =>
    input.value.trim(),
  );
}

/** One of some names, or null. */
export function choose(title, label, names, action) {
  let [chosen] = names;
  const list = select(
    names.map((name) => [name, name]),
    chosen,
    (name) => (chosen = name),
    { autofocus: true },
  );
  return form(title, h("label", { class: "stacked" }, label, list), action, () => chosen);
}

export const confirm = (title, question, action) => form(title, h("p", {}, question), action, () => true);

/** Errors and warnings stay until they are dismissed. A notice of `work` is for its caller to remove. */
export function notify(text, tone = "info") {
  const node = h(
    "div",
    { class: `notice ${tone}`, role: tone === "violation" ? "alert" : "status" },
    h("span", {}, text),
    tone !== "work" && iconButton("close", t("close"), () => node.remove()),
  );
  document.getElementById("notices").append(node);
  if (tone === "info") setTimeout(() => node.remove(), NOTICE_MS);
  return node;
}
