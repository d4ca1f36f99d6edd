// The marks, as a chart draws them.

function buoySymbol(side) {
  const body = side === "port" ? "8,19 10,8 18,9.5 16,19" : "6,19 14.5,5 18,19";
  return svg("svg", { viewBox: "0 0 30 28", width: 30, height: 28, class: "buoy" },
    svg("path", { d: "M12 19 L24 22.5 a2.6 2.6 0 1 1 -2.2 4 Z", fill: colours.magenta, opacity: 0.55 }),
    svg("polygon", { points: body, fill: colours[side], stroke: "#111", "stroke-width": 0.9 }),
    svg("path", { d: "M3 19H21", stroke: "#111", "stroke-width": 1.1 }),
    svg("circle", { cx: 12, cy: 19, r: 1.8, fill: "#fff", stroke: "#111", "stroke-width": 0.8 }));
}

function drawMarks(layers, { clickable, pin }) {
  for (const { at, number, side, west, light, swing, popup } of design.marks) {
    const name = tag("span", { class: west ? "west" : "east" }, tag("b", {}, number), tag("i", {}, ` ${light}`));
    clickable(pin(at, tag("div", {}, buoySymbol(side), name), "mark", [22, 22], [12, 19]), popup).addTo(layers.marks);
    L.circle(at, { radius: swing, color: colours[side], weight: 1, dashArray: "3 3", fill: false, interactive: false, pane: "overhead" })
      .addTo(layers.swing);
  }
}

function marksLegend(entry) {
  return [
    entry(buoySymbol("port"), text.port_buoy),
    entry(buoySymbol("starboard"), text.starboard_buoy),
  ];
}
