// The contents of a popup. All text goes in as text nodes, never as markup.
"use strict";

const design = JSON.parse(document.getElementById("design").textContent);
const { text, colours } = design;

function make(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}
const tag = (name, attributes = {}, ...children) => make(document.createElement(name), attributes, children);
const svg = (name, attributes = {}, ...children) =>
  make(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
const fixed = (value, decimals) => value.toFixed(decimals).replace(".", text.decimal).replace("-", "−");
const pairs = (points) => points.map((point) => point.map((value) => value.toFixed(1)).join()).join(" ");

function popupContent(popup) {
  return tag("div", { class: "popup" }, tag("h2", {}, popup.title), popup.blocks.map(block));
}

function block(item) {
  if (item.table) return table(item);
  if (item.row) return tag("div", { class: "row" }, item.row.map(block));
  if (item.more) return tag("details", {}, tag("summary", {}, item.more), item.blocks.map(block));
  if (item.profile) return profile(item.profile);
  if (item.rose) return rose(item.rose);
  if (item.finding) {
    const [message, remedy] = item.finding;
    const label = tag("b", {}, item.label);
    return tag("p", { class: `finding ${item.severity}` }, label, " ", message, " ", tag("i", {}, remedy));
  }
  return tag("p", { class: "note" }, item.note);
}

function table({ table: [head, ...rows], strong, numeric }) {
  const cells = (name, row) => row.map((cell, i) => tag(name, numeric.includes(i) ? { class: "num" } : {}, cell));
  const body = rows.map((row, i) => tag("tr", strong.includes(i) ? { class: "strong" } : {}, cells("td", row)));
  return tag("table", {}, tag("thead", {}, tag("tr", {}, cells("th", head))), tag("tbody", {}, body));
}

function ticks(low, high, count) {
  const rough = (high - low) / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const values = [];
  for (let i = Math.ceil(low / step); i * step <= high; i++) values.push(i * step);
  return values.map((value) => [value, fixed(value, step < 1 ? 1 : 0)]);
}

// The bed, the template, both overbanks and Dout, seen by a ship entering.
function profile({ first, step, cm, half, depth, slope, band, overbanks, dout }) {
  const [width, height, left, top, bottom] = [560, 250, 34, 20, 34];
  const reach = Math.min(-first, Math.max(band[1] * 1.15, 3 * half));
  const bed = cm.map((value, i) => [first + i * step, value === null ? null : value / 100]);
  const shown = bed.filter(([offset]) => Math.abs(offset) <= reach);
  const known = shown.map(([, value]) => value).filter((value) => value !== null);
  const [shoalest, deepest] = [Math.min(0, ...known), Math.max(depth, ...known) * 1.12];
  const x = (offset) => left + ((offset + reach) / (2 * reach)) * (width - left - 6);
  const y = (value) => top + ((value - shoalest) / (deepest - shoalest)) * (height - top - bottom);
  const scaled = (points) => pairs(points.map(([offset, value]) => [x(offset), y(value)]));
  const label = (at, words, attributes) => svg("text", { x: at[0], y: at[1], ...attributes }, words);
  const level = (from, to, value, name) =>
    svg("line", { x1: x(from), x2: x(to), y1: y(value), y2: y(value), class: name });

  const runs = [[]];
  for (const point of shown) point[1] === null ? runs.push([]) : runs.at(-1).push(point);
  const ground = runs.filter((run) => run.length).map((run) => {
    const [start, end] = [run[0][0], run.at(-1)[0]];
    const wet = [[start, 0], ...run.map(([offset, value]) => [offset, Math.max(value, 0)]), [end, 0]];
    return [
      svg("polygon", { points: scaled(wet), class: "water" }),
      svg("polygon", { points: scaled([[start, deepest], ...run, [end, deepest]]), class: "ground" }),
      svg("polyline", { points: scaled(run), class: "bed" }),
    ];
  });
  const rise = Math.min(depth - shoalest, (reach - half) / Math.max(slope, 1e-6));
  const edge = half + slope * rise;
  const template = [[-edge, depth - rise], [-half, depth], [half, depth], [edge, depth - rise]];
  const banks = [-1, 1].map((side, i) => [
    level(side * band[0], side * Math.min(band[1], reach), overbanks[i], "overbank"),
    label([x((side * (band[0] + Math.min(band[1], reach))) / 2), y(overbanks[i]) + 14],
      `${text.overbank} ${fixed(overbanks[i], 2)}`, { class: "overbank middle" }),
  ]);
  const floor = height - bottom;
  return svg("svg", { viewBox: `0 0 ${width} ${height}`, width, class: "profile", role: "img" },
    svg("rect", { x: left, y: top, width: width - left - 6, height: floor - top, class: "frame" }),
    ground,
    svg("polygon", { points: scaled(template), class: "cut" }),
    svg("polyline", { points: scaled(template), class: "template" }),
    level(-reach, reach, dout, "dout"),
    banks,
    label([x(0), y(dout) - 4], `Dout ${fixed(dout, 2)}`, { class: "dout middle" }),
    label([x(0), y(depth) + 13], `${text.template} ${fixed(2 * half, 0)} × ${fixed(depth, 2)} m`, { class: "template middle" }),
    ticks(shoalest, deepest, 6).map(([value, words]) => label([left - 5, y(value) + 4], words, { class: "end" })),
    ticks(-reach, reach, 9).map(([value, words]) => label([x(value), floor + 13], words, { class: "middle" })),
    label([left, 13], `◂ ${text.port}`),
    label([width - 6, 13], `${text.starboard} ▸`, { class: "end" }),
    label([x(0), height - 4], text.offset, { class: "middle" }));
}

function rose({ title, shares, labels, arrows, inwards, notes }) {
  const radius = 66;
  const polar = (degrees, r) => [r * Math.sin((degrees * Math.PI) / 180), -r * Math.cos((degrees * Math.PI) / 180)];
  const shapes = [];
  if (shares) {
    const sector = 360 / shares[0].length;
    const totals = shares[0].map((_, j) => shares.reduce((sum, row) => sum + row[j], 0));
    const scale = radius / Math.max(...totals);
    totals.forEach((_, j) => {
      let inner = 0;
      shares.forEach((row, i) => {
        const outer = inner + row[j] * scale;
        const [a, b] = [(j - 0.44) * sector, (j + 0.44) * sector];
        const points = pairs([polar(a, inner), polar(a, outer), polar(b, outer), polar(b, inner)]);
        if (row[j]) shapes.push(svg("polygon", { points, fill: colours.rose[i] }));
        inner = outer;
      });
    });
  } else {
    const points = inwards ? "-3,-62 3,-62 3,-20 9,-20 0,0 -9,-20 -3,-20" : "-3,0 3,0 3,-42 9,-42 0,-62 -9,-42 -3,-42";
    for (const arrow of arrows) shapes.push(svg("polygon", { points, fill: colours.rose[2], transform: `rotate(${arrow})` }));
  }
  const rings = [1, 2, 3].map((ring) => svg("circle", { r: (radius * ring) / 3 }));
  const points = text.compass.map((point, i) => {
    const [x, y] = polar(90 * i, radius + 9);
    return svg("text", { x, y: y + 4, class: "middle" }, point);
  });
  const key = (labels || []).map((words, i) =>
    tag("span", {}, tag("i", { style: `background:${colours.rose[i]}` }), words));
  return tag("figure", { class: "rose" },
    tag("b", {}, title),
    svg("svg", { viewBox: "-85 -85 170 170", width: 170, role: "img" }, rings, shapes, points),
    tag("div", { class: "key" }, key),
    notes.map((note) => tag("div", { class: "note" }, note)));
}
