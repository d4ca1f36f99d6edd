// Building the page. Strings only ever become text nodes, so that nobody's text can become markup.

const ICONS = {
  undo: "M6 3 2.5 6.5 6 10M3 6.5h6.5a3.5 3.5 0 0 1 0 7H7",
  redo: "m10 3 3.5 3.5L10 10M13 6.5H6.5a3.5 3.5 0 0 0 0 7H9",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M2.5 13.5h11",
  upload: "M8 11V3M4.5 6 8 2.5 11.5 6M2.5 13.5h11",
  add: "M8 3v10M3 8h10",
  minus: "M3 8h10",
  close: "m4 4 8 8M12 4l-8 8",
  remove: "M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9",
  route: "M2.5 13.5 6 6.5l4 2.5 3.5-6.5",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  layers: "M8 2.5 14 6 8 9.5 2 6ZM2 10l6 3.5 6-3.5",
  place: "M8 14.5S3.5 10 3.5 6.5a4.5 4.5 0 0 1 9 0C12.5 10 8 14.5 8 14.5ZM8 6v1",
  done: "m3 8.5 3.5 3.5L13 4.5",
  reverse: "M2.5 5.5h11l-3-3M13.5 10.5h-11l3 3",
  suggest: "m8 2 1.5 4.5L14 8 9.5 9.5 8 14 6.5 9.5 2 8l4.5-1.5Z",
  fold: "m4 6 4 4 4-4",
};

function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes ?? {})) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (key === "style") Object.assign(node.style, value);
    else if (value === true) node.setAttribute(key, "");
    else if (value !== false && value != null) node.setAttribute(key, value);
  }
  return put(node, children);
}

export const h = (name, attributes, ...children) => fill(document.createElement(name), attributes, children);

export const svg = (name, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

export function put(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

/** As `put`, keeping the scroll position, and the focus on whatever has the same `data-focus`. */
export function redraw(node, ...children) {
  const focus = node.contains(document.activeElement) && document.activeElement.dataset.focus;
  const top = node.scrollTop;
  put(node, children);
  node.scrollTop = top;
  if (focus) refocus(node, focus);
}

export const refocus = (node, key) =>
  node.querySelector(`[data-focus="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });

export const icon = (name) =>
  svg("svg", { viewBox: "0 0 16 16", class: "icon", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));

/** As an image, a drawing can run no script. */
export const picture = (drawing, alt) => h("img", { src: `data:image/svg+xml,${encodeURIComponent(drawing)}`, alt });

export const button = (label, onclick, { symbol, ...attributes } = {}) =>
  h("button", { type: "button", onclick, "data-focus": label, ...attributes }, symbol && icon(symbol), label);

export const iconButton = (symbol, label, onclick, attributes) =>
  h(
    "button",
    { type: "button", class: "bare", title: label, "aria-label": label, onclick, ...attributes },
    icon(symbol),
  );

/** `choices` are pairs of a value and its label. */
export function select(choices, chosen, onchange, attributes) {
  const options = choices.map(([value, label]) => h("option", { selected: value === chosen }, label));
  return h("select", { onchange: (event) => onchange(choices[event.target.selectedIndex][0]), ...attributes }, options);
}

/** A strip of tabs, moved along with the arrow keys. `show` hears each choice. */
export function tabs(label, entries, show) {
  const keys = Object.keys(entries);
  const buttons = Object.fromEntries(
    keys.map((key) => [key, h("button", { type: "button", role: "tab", onclick: () => choose(key) }, entries[key])]),
  );
  const strip = {
    buttons,
    choose,
    node: h("div", { role: "tablist", "aria-label": label, onkeydown }, Object.values(buttons)),
  };

  function choose(chosen) {
    strip.chosen = chosen;
    for (const key of keys) {
      buttons[key].setAttribute("aria-selected", key === chosen);
      buttons[key].tabIndex = key === chosen ? 0 : -1;
    }
    show(chosen);
  }
  function onkeydown(event) {
    const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const shown = keys.filter((key) => !buttons[key].hidden);
    choose(shown.at((shown.indexOf(strip.chosen) + step) % shown.length));
    buttons[strip.chosen].focus();
  }
  return strip;
}

/** A button that asks for files. */
export function filePicker(label, take, attributes) {
  const input = h("input", { type: "file", multiple: true, hidden: true });
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  return [button(label, () => input.click(), { symbol: "upload", ...attributes }), input];
}
