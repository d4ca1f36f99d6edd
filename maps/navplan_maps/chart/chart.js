// Fills folium's layers from the design, and adds the title, the legend and the scale.

// Back to front. The channel lies over the sections, so that a click inside it finds the segment.
const PANES = ["land", "contours", "soundings", "dredging", "sections", "channel", "overhead"];
// An outline that does not hold differs in more than its colour.
const VERDICTS = {
  fails: { color: colours.fails, fillColor: colours.fails, weight: 3 },
  unproven: { color: "#b96a00", weight: 3, dashArray: "4 6", lineCap: "butt" },
};
const judged = [...design.parts, ...design.basins, ...design.anchorages, ...design.bridges];

function drawChart(map, listed) {
  // A layer with nothing in it is not listed.
  const layers = new Proxy(listed, { get: (_, key) => (listed[key] ??= L.layerGroup()) });
  PANES.forEach((name, i) => (map.createPane(name).style.zIndex = 401 + i));
  const metresPerPixel = () => (156543 * Math.cos((map.getCenter().lat * Math.PI) / 180)) / 2 ** map.getZoom();

  function clickable(layer, popup) {
    const size = map.getSize();
    const clear = { autoPanPaddingTopLeft: [12, 12], autoPanPaddingBottomRight: [70, 12] };
    const options = { maxWidth: Math.min(800, size.x - 120), minWidth: 220, maxHeight: size.y - 150, ...clear };
    layer.bindTooltip(() => tag("span", {}, popup.title), { sticky: true });
    let content = null;
    function build() {
      content = popupContent(popup);
      // Unfolded, it would grow past the top of the window, with no scroll bar.
      content.addEventListener("toggle", (event) => {
        layer.getPopup().update();
        event.target.firstChild.focus({ preventScroll: true });
        event.target.scrollIntoView({ block: "nearest" });
      }, true);
      return content;
    }
    return layer.bindPopup(() => content ?? build(), options).on("popupopen", () => layer.closeTooltip());
  }
  const draw = (shape, group, pane, style) =>
    L.geoJSON(shape, { pane, style, interactive: style.interactive ?? false }).addTo(group);
  const pin = (at, html, className, iconSize, iconAnchor, more) =>
    L.marker(at, { icon: L.divIcon({ html, className, iconSize, iconAnchor, popupAnchor: [0, -8] }), ...more });
  const nameAbove = (area, name, className) =>
    pin([area.getBounds().getNorth(), area.getBounds().getCenter().lng], tag("span", {}, name), className, [0, 0], [0, 0],
      { interactive: false, keyboard: false, zIndexOffset: 1000 });

  const toe = { color: colours.magenta, weight: 1.4, fillColor: "#fff", fillOpacity: 0.12, interactive: true };
  const berths = design.overlays.filter(({ group }) => group === "berths").flatMap(({ features }) => features);
  const extent = L.geoJSON([...design.parts, ...design.basins, ...design.anchorages, ...berths].map((item) => item.shape).filter(Boolean));
  const roomy = map.getSize().x > 900;
  map.fitBounds(extent.getBounds(), { paddingTopLeft: [roomy ? 340 : 30, 40], paddingBottomRight: [roomy ? 220 : 30, 40] });

  draw(design.land, layers.bed, "land", { color: colours.coast, weight: 1, fillColor: colours.land, fillOpacity: 1 });
  draw(design.contours, layers.contours, "contours", { color: colours.contour, weight: 0.7, opacity: 0.8 });
  design.thickness.forEach((shape, i) =>
    draw(shape, layers.dredging, "dredging", { stroke: false, fillColor: colours.thickness[i][1], fillOpacity: 1 }));
  for (const { shape, popup } of design.parts) {
    clickable(draw(shape, layers.channel, "channel", { ...toe, ...VERDICTS[popup.verdict], className: "segment" }), popup);
  }
  for (const [areas, dashArray] of [[design.basins, null], [design.anchorages, "7 5"]]) {
    for (const { shape, name, popup } of areas) {
      const style = { ...toe, dashArray, ...VERDICTS[popup.verdict], className: "basin" };
      const area = clickable(draw(shape, layers.channel, "channel", style), popup);
      nameAbove(area, name, "place").addTo(layers.channel);
    }
  }
  for (const { name, group, kind, colour, size, dashed, fill, features } of design.overlays) {
    const className = `${name} ${group === "berths" && !["berths", "piers"].includes(name) ? "detail" : ""}`;
    const point = { radius: size / 2 + 1, color: "#fff", weight: 1, fillOpacity: 1 };
    const style = { color: colour, weight: size, dashArray: dashed ? "7 5" : null, fillColor: colour, fillOpacity: fill,
      interactive: true, className, pane: "overhead", ...(kind === "Point" ? point : {}) };
    for (const { shape, label, popup } of features) {
      const drawn = L.geoJSON(shape, { pane: "overhead", style, pointToLayer: (_, at) => L.circleMarker(at, style) });
      clickable(drawn, popup).addTo(layers[group]);
      if (label && kind === "Polygon") nameAbove(drawn, label, name === "berths" ? "place detail" : "place").addTo(layers[group]);
    }
  }
  if (design.shoals) draw(design.shoals, layers.shoals, "overhead", { color: colours.fails, weight: 1.2, fillOpacity: 0.25 });
  for (const shape of design.axes) draw(shape, layers.channel, "overhead", { color: "#333", weight: 0.8, dashArray: "9 4 2 4" });
  for (const { shape, popup } of design.bridges) {
    const style = { color: "#333", weight: 4, lineCap: "butt", interactive: true, className: "bridge", ...VERDICTS[popup.verdict] };
    clickable(draw(shape, layers.channel, "overhead", style), popup);
  }
  drawMarks(layers, { clickable, pin });
  for (const { at, name, popup } of design.points) {
    clickable(pin(at, tag("span", {}, name), "control-point", [12, 12], [6, 6], { zIndexOffset: 500 }), popup)
      .addTo(layers.control_points);
  }
  for (const { at, severity, popup } of design.flags) {
    const flag = pin(at, tag("span", {}, severity === "info" ? "i" : "!"), `flag ${severity}`, [15, 15], [-3, 20], { zIndexOffset: -500 });
    clickable(flag, popup).addTo(layers.findings);
  }

  // A wide, clear line takes the click for each thin one.
  const sections = design.sections.map(({ shape, station, popup }) => {
    const group = L.layerGroup();
    draw(shape, group, "sections", { color: "#3d4f5f", weight: 0.6, opacity: 0.5 });
    clickable(draw(shape, group, "sections", { color: "#3d4f5f", weight: 9, opacity: 0, interactive: true, className: "section" }), popup);
    return { group, rank: Math.round(station / design.spacing) };
  });

  function declutter() {
    const scale = metresPerPixel();
    map.getContainer().dataset.scale = scale > 7 ? "far" : scale > 3 ? "middle" : "near";
    const every = [1, 2, 5, 10, 20, 50, 100].find((count) => (count * design.spacing) / scale >= 22) ?? 200;
    for (const { group, rank } of sections) layers.sections[rank % every ? "removeLayer" : "addLayer"](group);

    // Shoalest first, so that a deeper sounding never hides a shoaler one.
    layers.soundings.clearLayers();
    const [view, placed] = [map.getBounds(), []];
    for (const [lat, lon, decimetres] of design.soundings) {
      if (!view.contains([lat, lon])) continue;
      const point = map.project([lat, lon]);
      if (placed.some((other) => other.distanceTo(point) < 52)) continue;
      placed.push(point);
      const figure = tag("span", {}, Math.floor(decimetres / 10), decimetres % 10 ? tag("sub", {}, decimetres % 10) : "");
      pin([lat, lon], figure, "sounding", [24, 14], [12, 7], { interactive: false, keyboard: false, pane: "soundings" })
        .addTo(layers.soundings);
    }
  }
  map.on("moveend", declutter);
  declutter();

  for (const [position, panel] of [["topleft", titlePanel(map)], ["bottomright", legendPanel(roomy)]]) {
    L.DomEvent.disableClickPropagation(panel);
    L.DomEvent.disableScrollPropagation(panel);
    Object.assign(L.control({ position }), { onAdd: () => panel }).addTo(map);
  }
  // Leaflet's controls lie over its popups, so the panels step aside while one is open.
  map.on("popupopen popupclose", ({ type }) => map.getContainer().classList.toggle("reading", type === "popupopen"));
  L.control.scale({ imperial: false, maxWidth: 180 }).addTo(map);
}

function titlePanel(map) {
  const list = design.findings.map((item) => {
    const entry = block(item);
    if (!item.at) return entry;
    const button = tag("button", { type: "button" }, entry);
    button.addEventListener("click", () => map.setView(item.at, Math.max(map.getZoom(), 15)));
    return button;
  });
  return tag("div", { class: "panel title" },
    tag("h1", {}, text.name),
    text.synthetic && tag("p", { class: "caveat" }, text.synthetic),
    text.note && tag("p", { class: "note" }, text.note),
    text.facts.map((fact) => tag("div", {}, fact)),
    text.doubts && tag("p", { class: "caveat" }, text.doubts),
    tag("details", {}, tag("summary", {}, text.findings), tag("div", { class: "list" }, list)),
    tag("p", { class: "note" }, text.hint));
}

function legendPanel(open) {
  const ramp = (title, steps) => [
    tag("div", {}, title),
    tag("div", { class: "ramp" }, steps.map(([value, colour]) => tag("span", {}, tag("i", { style: `background:${colour}` }), value))),
  ];
  const entry = (symbol, words) => tag("div", { class: "entry" }, tag("span", { class: "symbol" }, symbol), words);
  const swatch = (style, name = "") => tag("i", { class: `swatch ${name}`, style });
  return tag("details", { class: "panel legend", ...(open ? { open: "" } : {}) },
    tag("summary", {}, text.legend),
    design.surveyed && [
      ramp(text.depth, colours.depths),
      ramp(text.thickness, colours.thickness),
      entry(swatch(`background:${colours.land}`), text.land),
      colours.drying && entry(swatch(`background:${colours.drying}`), text.drying),
    ],
    entry(swatch("", "unsurveyed"), text.unsurveyed),
    design.parts.length > 0 && entry(swatch(`border:1.5px solid ${colours.magenta}`), text.toe),
    design.anchorages.length > 0 && entry(swatch(`border:1.5px dashed ${colours.magenta}`), text.anchorage),
    Object.entries(VERDICTS).map(([verdict, { color, dashArray }]) => judged.some(({ popup }) => popup.verdict === verdict) &&
      entry(swatch(`border:3px ${dashArray ? "dashed" : "solid"} ${color};box-sizing:border-box;width:24px;height:13px`), text[verdict])),
    design.shoals && entry(swatch(`border:1.5px solid ${colours.fails};background:${colours.fails}44`), text.shoal),
    design.parts.length > 0 && entry(swatch("height:0;border-width:1px 0 0"), text.section),
    design.bridges.length > 0 && entry(swatch("height:0;border:2px solid #333"), text.bridge),
    design.overlays.map(({ title, kind, colour, dashed, fill }) => entry(swatch({
      Point: `width:7px;height:7px;border:0;border-radius:50%;background:${colour}`,
      LineString: `height:0;border:1px ${dashed ? "dashed" : "solid"} ${colour}`,
      Polygon: `border:1.5px ${dashed ? "dashed" : "solid"} ${colour};background:color-mix(in srgb,${colour} ${100 * fill}%,#fff)`,
    }[kind]), title)),
    design.parts.length > 0 && marksLegend(entry),
    entry(tag("i", { class: "control-point" }), text.control_point),
    entry(["violation", "warning"].map((name) => tag("i", { class: `flag ${name}` }, "!")), text.finding));
}
