// The marks, as a chart draws them.

// The style sheet has the mark's position at (12, 19) of its picture.
function buoySymbol(look) {
  const outline = ([fill, points]) =>
    svg("polygon", { points, fill, ...(fill === colours.magenta ? { opacity: 0.55 } : { stroke: "#111", "stroke-width": 0.1 }) });
  return svg("svg", { viewBox: "-1.6 -2.533 4 3.733", width: 30, height: 28, class: "buoy", overflow: "visible" },
    design.marks.symbols[look].pieces.map(outline));
}

function drawMarks(layers, { clickable, pin }) {
  for (const { ends, towers, popup } of design.marks.lines) {
    L.polyline(ends, { color: "#111", weight: 1, dashArray: "6 5", interactive: false, pane: "overhead" }).addTo(layers.marks);
    for (const at of towers) {
      const tower = svg("svg", { viewBox: "0 0 14 14", width: 14, height: 14, style: "position:absolute" },
        svg("polygon", { points: "7,1 13,13 1,13", fill: "#111", stroke: "#fff" }));
      clickable(pin(at, tag("div", {}, tower), "tower", [14, 14], [7, 9]), popup)
        .addTo(layers.marks);
    }
  }
  for (const { at, label, look, west, light, swing, colour, popup } of design.marks.marks) {
    const name = tag("span", { class: west ? "west" : "east" }, tag("b", {}, label), tag("i", {}, ` ${light}`));
    clickable(pin(at, tag("div", {}, buoySymbol(look), name), "mark", [22, 22], [12, 19]), popup).addTo(layers.marks);
    if (swing) {
      L.circle(at, { radius: swing, color: colour, weight: 1, dashArray: "3 3", fill: false, interactive: false, pane: "overhead" })
        .addTo(layers.swing);
    }
  }
}

function marksLegend(entry) {
  return Object.entries(design.marks.symbols).map(([look, { name }]) => entry(buoySymbol(look), name));
}
