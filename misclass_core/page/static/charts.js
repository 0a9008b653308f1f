// Drawing the charts. Every position comes from the server, as a share of its axis.

import { html, svg } from "./dom.js";

const PLOT = { left: 42, right: 400, top: 18, bottom: 200 };

export function chart(described) {
  return html(
    "figure",
    {},
    html("figcaption", {}, described.title),
    (described.bars ? intervals : described.bins ? histogram : described.periods ? overTime : lines)(described),
    described.more && html("p", { class: "hint" }, described.more),
  );
}

const percent = (share) => `${100 * share}%`;

function intervals({ bars, ticks, title }) {
  const rules = () =>
    ticks.map(({ at, isNeutral }) =>
      svg("line", { class: isNeutral ? "neutral" : "rule", x1: percent(at), x2: percent(at), y2: "100%" }),
    );
  const arrow = (end) =>
    svg("svg", { x: percent(end), y: "50%" }, svg("path", { class: "open-end", d: `M0 -5L${end ? 9 : -9} 0L0 5z` }));
  const row = (bar) => [
    html("span", {}, bar.label),
    svg(
      "svg",
      {},
      rules(),
      svg("line", { class: "interval", x1: percent(bar.from), x2: percent(bar.to), y1: "50%", y2: "50%" }),
      bar.openEnds.map(arrow),
      bar.at !== null && svg("circle", { cx: percent(bar.at), cy: "50%", r: 4 }),
    ),
  ];
  const scale = svg("svg", {}, ticks.map(({ at, label }) => svg("text", { x: percent(at), y: 14 }, label)));
  return html("div", { class: "intervals", role: "img", "aria-label": title }, bars.map(row), html("span"), scale);
}

const x = (share) => PLOT.left + share * (PLOT.right - PLOT.left);
const y = (share) => PLOT.bottom - share * (PLOT.bottom - PLOT.top);
const upright = (at, from, to, look) => svg("line", { class: look, x1: x(at), x2: x(at), y1: y(from), y2: y(to) });

function plot({ ticks, upTicks, across, title }, ...marks) {
  const { left, right, bottom } = PLOT;
  return svg(
    "svg",
    { class: "lines", viewBox: `0 0 ${right + 20} ${bottom + (across ? 36 : 20)}`, role: "img", "aria-label": title },
    ticks.map(({ at, label }) => svg("text", { x: x(at), y: bottom + 15 }, label)),
    upTicks.map(({ at, label }) => [
      svg("line", { class: "rule", x1: left, x2: right, y1: y(at), y2: y(at) }),
      svg("text", { class: "up", x: left - 5, y: y(at) + 4 }, label),
    ]),
    across && svg("text", { x: x(0.5), y: bottom + 32 }, across),
    marks,
  );
}

function overTime(described) {
  const mark = ({ place, at, from, to }) => [
    upright(place, from, to, "interval"),
    at !== null && svg("circle", { cx: x(place), cy: y(at), r: described.periods.length > 40 ? 2 : 4 }),
  ];
  return plot(described, described.periods.map(mark));
}

function histogram(described) {
  const { bins, cutoff } = described;
  const width = x(1 / bins.length) - x(0) - 1;
  const column = ({ to, result }, index) =>
    svg("rect", { class: result, x: x(index / bins.length) + 0.5, y: y(to), width, height: y(0) - y(to) });
  return plot(
    described,
    bins.map(column),
    upright(cutoff.at, 0, 1, "cutoff"),
    svg("text", { x: x(Math.min(Math.max(cutoff.at, 0.15), 0.85)), y: y(1) - 6 }, cutoff.label),
  );
}

function lines(described) {
  const { lines, ticks } = described;
  const mark = (points, index) =>
    points.length === 1
      ? svg("circle", { class: `series-${index}`, cx: points[0][0], cy: points[0][1], r: 4.5 })
      : svg("polyline", { class: `series-${index}`, points: points.join(" ") });
  const key = ({ label, points }, index) => {
    const sample = points.length === 1 ? [[12, 6]] : [[0, 6], [24, 6]];
    return html("span", {}, svg("svg", { width: 24, height: 12 }, mark(sample, index)), label);
  };
  return [
    plot(
      described,
      ticks.map(({ at }) => upright(at, 0, 1, "rule")),
      lines.map(({ points }, index) => mark(points.map(([a, b]) => [x(a), y(b)]), index)),
    ),
    html("p", { class: "keys" }, lines.map(key)),
  ];
}
