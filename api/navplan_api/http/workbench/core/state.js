// What the page knows, and the one way to change the study, so that every change can be undone.

const HISTORY = 100;

export const state = {
  id: null,
  /** The study file, as the user has it now. It may be incomplete, or wrong. */
  draft: null,
  files: [],
  schema: null,
  catalogue: [],
  /** Only while this is "current" is `result` the design of `draft`. Else "incomplete", "working" or "failed". */
  status: "incomplete",
  progress: 0,
  problem: null,
  result: null,
  /** The route being edited, by index; the thing picked, by key; and the cross-section shown, by station. */
  route: 0,
  picked: null,
  station: null,
  /** Whether the study is to take its CRS and its datum from its first survey, once that has been read. */
  unframed: false,
  /** The middle of the chart, once it shows something. */
  centre: null,
  /** The widest sheet of the bed that the chart has had. */
  bed: null,
};

const events = new EventTarget();
let history = { past: [], future: [] };

export function on(names, listener) {
  for (const name of names.split(" ")) events.addEventListener(name, (event) => listener(event.detail));
}

export const emit = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

/** Each key that is set is also an event. */
export function set(changes) {
  Object.assign(state, changes);
  for (const key of Object.keys(changes)) emit(key, state[key]);
}

export const activeRoute = () => state.draft.routes?.[state.route];
export const designedRoute = () =>
  state.result?.view.routes.find((route) => route.name === activeRoute()?.name?.trim?.());
export const canUndo = () => history.past.length > 0;
export const canRedo = () => history.future.length > 0;

/**
 * Forms are rebuilt unless the change is `typed`: its field already shows it, and the user is on the way to the next.
 * A `merged` change follows from the one before, and is undone with it.
 */
export function edit(change, { typed = false, merged = false } = {}) {
  const draft = structuredClone(state.draft);
  const [before, after] = [state.draft, change(draft) ?? draft];
  if (JSON.stringify(before) === JSON.stringify(after)) return;
  if (!merged) history = { past: [...history.past, before].slice(-HISTORY), future: [] };
  adopt(after, typed);
}

export const undo = () => travel(history.past, history.future);
export const redo = () => travel(history.future, history.past);

function travel(from, to) {
  if (!from.length) return;
  to.push(state.draft);
  adopt(from.pop(), false);
}

function adopt(draft, typed) {
  state.route = Math.max(0, Math.min(state.route, (draft.routes?.length ?? 0) - 1));
  set({ draft });
  if (!typed) emit("rebuild");
}

/** The history outlasts a reload or a change of language, as long as the study is as it was left. */
export function keepHistory() {
  const kept = JSON.parse(sessionStorage.getItem("navplan.history"));
  if (kept?.id === state.id && JSON.stringify(kept.draft) === JSON.stringify(state.draft)) history = kept.history;
  addEventListener("pagehide", () =>
    sessionStorage.setItem("navplan.history", JSON.stringify({ id: state.id, draft: state.draft, history })),
  );
}
