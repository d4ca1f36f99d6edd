// The bed under the chart. It comes a sheet at a time, and a finer one is fetched when the user zooms in.

import * as L from "../leaflet.js";
import { api } from "../core/api.js";
import { h, put } from "../core/dom.js";
import { emit, on, state } from "../core/state.js";
import { number, t } from "../core/words.js";
import { boundsOf, draw, latLng, pin, pointOf, ramp } from "./geometry.js";

const UNSURVEYED = -(2 ** 31);
const PAUSE_MS = 500;
const SOUNDINGS_APART_PX = 64;
// A new sheet is worth its wait once a cell of the old one covers this many pixels.
const COARSE_PX = 2.5;

async function inflated(base64) {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Int32Array(await new Response(stream).arrayBuffer());
}

function ground() {
  const { crs, datum, bathymetry, land, levels } = state.draft;
  const highest = levels?.highest ? { highest: levels.highest } : undefined;
  return bathymetry?.length && (crs || !state.unframed) ? { crs, datum, bathymetry, land, levels: highest } : null;
}

export function showBed(map, layers, key, remark) {
  const renderer = L.canvas({ pane: "contours" });
  let [sheet, extent, asked, timer, following] = [null, null, null, null, false];
  let source = JSON.stringify(ground());
  const pictures = L.layerGroup().addTo(map);

  function wantedWindow() {
    const view = map.getBounds();
    if (!state.centre) return sheet ? undefined : null;
    const coarse = sheet && sheet.cell * 2 ** map.getZoom() > COARSE_PX && sheet.cell > sheet.finest * 1.3;
    const covered = sheet && (sheet.whole || boundsOf(sheet.bounds).contains(view));
    const wide = view.pad(0.3);
    return covered && !coarse
      ? undefined
      : [wide.getWest(), wide.getSouth(), wide.getEast(), wide.getNorth()].map(Math.round);
  }

  async function refresh() {
    const window = ground() && following && map.getSize().x ? wantedWindow() : undefined;
    const request = JSON.stringify([source, window]);
    if (window === undefined || asked === request) return;
    asked = request;
    put(remark);
    map.getContainer().classList.add("loading");
    try {
      const reply = await api("POST", `studies/${state.id}/bed`, { study: ground(), window });
      const depths = reply.depths && (await inflated(reply.depths));
      if (asked !== request) return;
      if (!window) extent = boundsOf(reply.window);
      if (depths) show({ ...reply, depths, whole: !window });
      emit("bed");
    } catch (problem) {
      if (asked === request) put(remark, `${t("no_bed")} ${problem.brief ?? problem.message}`);
    } finally {
      if (asked === request) map.getContainer().classList.remove("loading");
    }
  }

  function show(next) {
    sheet = next;
    // The widest stays underneath, to fill the chart while it is zoomed out or moved.
    if (!sheet || !state.bed || sheet.cell >= state.bed.cell) state.bed = sheet;
    pictures.clearLayers();
    layers.contours.clearLayers();
    if (sheet) {
      for (const { image, bounds } of new Set([state.bed, sheet])) {
        L.imageOverlay(image, boundsOf(bounds), { pane: "bed", alt: "", className: "bed" }).addTo(pictures);
      }
      draw(sheet.contours, "contours", { renderer, color: "#5b86a8", weight: 0.6, opacity: 0.75 }).addTo(
        layers.contours,
      );
      draw(sheet.coast, "contours", { renderer, color: "#6b5d3a", weight: 0.8 }).addTo(layers.contours);
    }
    put(
      key,
      sheet &&
        ramp(
          t("map.depth"),
          sheet.key.map(([depth, colour]) => [number(depth), colour]),
        ),
    );
    spotDepths();
  }

  function depthAt([east, north]) {
    if (!sheet || !boundsOf(sheet.bounds).contains(latLng([east, north]))) return null;
    const [column, row] = [east - sheet.bounds[0], sheet.bounds[3] - north].map((metres) =>
      Math.floor(metres / sheet.cell),
    );
    const decimetres = sheet.depths[row * sheet.columns + Math.min(column, sheet.columns - 1)] ?? UNSURVEYED;
    return decimetres === UNSURVEYED ? null : decimetres / 10;
  }

  // On a staggered lattice that is fixed to the ground, so that the figures stay put as the chart is moved.
  function spotDepths() {
    layers.soundings.clearLayers();
    const step = 2 ** Math.ceil(Math.log2(SOUNDINGS_APART_PX) - map.getZoom());
    const [[west, south], [east, north]] = [map.getBounds().getSouthWest(), map.getBounds().getNorthEast()].map(
      pointOf,
    );
    for (let row = Math.floor(south / step); sheet && row * step < north; row++) {
      for (let x = (Math.floor(west / step) + (row % 2) / 2) * step; x < east; x += step) {
        const decimetres = Math.round(10 * depthAt([x, row * step]));
        if (decimetres <= 0) continue;
        const figure = h(
          "span",
          { "aria-hidden": "true" },
          Math.floor(decimetres / 10),
          decimetres % 10 > 0 && h("sub", {}, decimetres % 10),
        );
        pin([x, row * step], figure, "sounding", { interactive: false, pane: "soundings" }).addTo(layers.soundings);
      }
    }
  }

  function changed() {
    source = JSON.stringify(ground());
    [asked, extent] = [null, null];
    put(remark);
    show(null);
    map.getContainer().classList.remove("loading");
    emit("ground");
    refresh();
  }
  on("draft", () => JSON.stringify(ground()) !== source && changed());
  on("files", changed);
  map.on("moveend", () => {
    spotDepths();
    clearTimeout(timer);
    timer = setTimeout(refresh, PAUSE_MS);
  });
  return {
    depthAt,
    bounds: () => extent ?? (sheet && boundsOf(sheet.bounds)),
    follow: () => ((following = true), refresh()),
  };
}
