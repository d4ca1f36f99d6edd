// A graph of depth, drawn to the size of its box. Depths run downwards, and null is unsurveyed.

import { svg } from "../core/dom.js";
import { number } from "../core/words.js";

const MARGIN = { left: 32, right: 10, top: 18, bottom: 20 };

function marks([low, high], count) {
  const least = (high - low) / Math.max(count, 2);
  const step = [1, 2, 5, 10]
    .map((factor) => factor * 10 ** Math.floor(Math.log10(least)))
    .find((size) => size >= least);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => [
    (first + index) * step,
    step < 1 ? 1 : 0,
  ]);
}

function surveyedRuns(points) {
  const runs = [[]];
  for (const point of points) {
    if (point[1] !== null) runs.at(-1).push(point);
    else if (runs.at(-1).length) runs.push([]);
  }
  return runs.filter((run) => run.length);
}

export class Plot {
  constructor(box, span, depths) {
    const known = depths.filter((depth) => depth !== null);
    [this.width, this.height, this.span] = [box.clientWidth, box.clientHeight, span];
    this.levels = [known.reduce((a, b) => Math.min(a, b), 0), known.reduce((a, b) => Math.max(a, b), 1) * 1.14];
    [this.left, this.right, this.top, this.bottom] = [
      MARGIN.left,
      this.width - MARGIN.right,
      MARGIN.top,
      this.height - MARGIN.bottom,
    ];
  }

  x(value) {
    return this.left + ((value - this.span[0]) / (this.span[1] - this.span[0])) * (this.right - this.left);
  }

  y(depth) {
    return this.top + ((depth - this.levels[0]) / (this.levels[1] - this.levels[0])) * (this.bottom - this.top);
  }

  valueAt(pixel) {
    return this.span[0] + ((pixel - this.left) / (this.right - this.left)) * (this.span[1] - this.span[0]);
  }

  shape(name, points, kind) {
    return svg(name, {
      class: kind,
      points: points.map(([along, depth]) => `${this.x(along).toFixed(1)},${this.y(depth).toFixed(1)}`).join(" "),
    });
  }

  line(points, kind) {
    return surveyedRuns(points).map((run) => this.shape("polyline", run, kind));
  }

  bed(points) {
    return surveyedRuns(points).map((run) => {
      const closed = (edge, level) => [[run[0][0], level], ...edge, [run.at(-1)[0], level]];
      return [
        this.shape(
          "polygon",
          closed(
            run.map(([along, depth]) => [along, Math.max(depth, 0)]),
            0,
          ),
          "water",
        ),
        this.shape("polygon", closed(run, this.levels[1]), "ground"),
        this.shape("polyline", run, "bed-line"),
      ];
    });
  }

  text(x, y, words, kind = "") {
    return svg("text", { x, y, class: kind }, words);
  }

  picture(...content) {
    const frame = { x: this.left, y: this.top, width: this.right - this.left, height: this.bottom - this.top };
    return svg(
      "svg",
      { width: this.width, height: this.height, "aria-hidden": "true" },
      svg("rect", { ...frame, class: "blank" }),
      content,
      marks(this.levels, frame.height / 26).map(([depth, decimals]) => [
        svg("line", { x1: this.left - 3, x2: this.right, y1: this.y(depth), y2: this.y(depth), class: "grid" }),
        this.text(this.left - 6, this.y(depth) + 3.5, number(depth, decimals), "end axis"),
      ]),
      marks(this.span, frame.width / 55).map(([along, decimals]) => [
        svg("line", { x1: this.x(along), x2: this.x(along), y1: this.bottom, y2: this.bottom + 3, class: "frame" }),
        this.x(along) < this.width - 18 &&
          this.text(this.x(along), this.bottom + 14, number(along, decimals), "middle axis"),
      ]),
      svg("rect", { ...frame, class: "frame" }),
    );
  }
}
