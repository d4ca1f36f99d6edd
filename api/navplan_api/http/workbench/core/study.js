// Changes to a study that reach beyond one value.

export const listed = (value) => (value == null ? [] : Array.isArray(value) ? value : [value]);

/** A route with no settings cannot be designed, so a new one starts with these, in plain sight. */
const STARTING_SETTINGS = { speed_kn: 10, lanes: 1, exposure: "outer", bottom: "sand", side_slope: 5 };

export function freeName(stem, taken) {
  for (let count = 1; ; count++) if (!taken.includes(stem + count)) return stem + count;
}

export const namesIn = (entries) =>
  listed(entries)
    .map((entry) => entry.name)
    .filter(Boolean);

/** Those with an entry, and the catalogue ships that routes name with none. */
export const vesselNames = (draft) => [
  ...new Set([...Object.keys(draft.vessels ?? {}), ...listed(draft.routes).flatMap((route) => listed(route.vessels))]),
];

export function addRoute(draft, stem, place) {
  const vessels = vesselNames(draft);
  const name = freeName(`${stem} `, namesIn(draft.routes));
  (draft.routes ??= []).push({ name, ...place, ...(vessels.length && { vessels }), ...STARTING_SETTINGS });
}

export const isAsStarted = (route, stem) =>
  String(route.name).startsWith(`${stem} `) &&
  Object.entries(STARTING_SETTINGS).every(([key, value]) => route[key] === value);

/** Whether any of it has been given coordinates, which another CRS would misread. */
export const hasCoordinates = (table) =>
  Object.entries(table).some(
    ([key, value]) =>
      ["waypoints", "at", "line", "points"].includes(key) ||
      (value && typeof value === "object" && hasCoordinates(value)),
  );

/** Wherever one of `keys` names `old`, it names `name` instead, or with no `name`, no longer does. */
export function renameReferences(table, keys, old, name) {
  for (const [key, value] of Object.entries(table)) {
    if (keys.includes(key) && listed(value).includes(old)) {
      const names = listed(value).flatMap((item) => (item === old ? listed(name) : [item]));
      if (names.length) table[key] = Array.isArray(value) ? names : names[0];
      else delete table[key];
    } else if (value && typeof value === "object") renameReferences(value, keys, old, name);
  }
}

/** Whether its waypoints stand in the study as the chart has them: from seaward, in the study's CRS. */
export const isDrawn = (route) => Array.isArray(route.waypoints) && !route.crs && !route.reverse && !route.simplify;

export function setWaypoints(route, waypoints) {
  for (const key of ["path", "layer", "crs", "columns", "decimal", "feature", "reverse", "simplify"]) delete route[key];
  route.waypoints = waypoints;
}

/**
 * Segments and bends keep their own settings when they are renumbered. Each of `sources` holds, for one new
 * segment, the old number of the segment and the old number of the bend at its end.
 */
function renumber(route, sources) {
  const old = route.segments ?? {};
  const own = (number, ofBend) =>
    Object.entries(old[number] ?? {}).filter(([key]) => key.startsWith("bend_") === ofBend);
  const segments = sources
    .map(([segment, bend], index) => [index + 1, [...own(segment, false), ...own(bend, true)]])
    .filter(([, settings]) => settings.length)
    .map(([number, settings]) => [number, structuredClone(Object.fromEntries(settings))]);
  if (segments.length) route.segments = Object.fromEntries(segments);
  else delete route.segments;
}

const asTheyAre = (route) => route.waypoints.slice(1).map((_, index) => [index + 1, index + 1]);

/** Both halves of a split segment keep its settings. An added end has those of its neighbour. */
export function insertWaypoint(route, index, point) {
  const sources = asTheyAre(route);
  sources.splice(Math.max(index - 1, 0), 0, [Math.min(Math.max(index, 1), sources.length), null]);
  renumber(route, sources);
  route.waypoints.splice(index, 0, point);
}

/** Two merged segments take the settings of the seaward one. True if the other's differed, and so are lost. */
export function removeWaypoint(route, index) {
  const sources = asTheyAre(route);
  const inner = index > 0 && index < sources.length;
  const own = (number) =>
    JSON.stringify(
      Object.entries(route.segments?.[number] ?? {})
        .filter(([key]) => !key.startsWith("bend_"))
        .sort(),
    );
  const lost = inner && own(index) !== own(index + 1);
  if (inner) sources.splice(index - 1, 2, [index, index + 1]);
  else sources.splice(index ? -1 : 0, 1);
  renumber(route, sources);
  route.waypoints.splice(index, 1);
  return lost;
}

/** A line that a search found. Each of its `segments` names the old segment whose settings it takes. */
export function reroute(route, { waypoints, segments }, dropped) {
  for (const table of [route, ...Object.values(route.segments ?? {})]) for (const key of dropped) delete table[key];
  renumber(
    route,
    segments.map((old) => [old, old]),
  );
  route.waypoints = waypoints;
}

export function reverseRoute(route) {
  renumber(
    route,
    asTheyAre(route)
      .reverse()
      .map(([segment]) => [segment, segment - 1]),
  );
  route.waypoints.reverse();
}
