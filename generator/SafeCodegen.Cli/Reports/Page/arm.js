// Draws the solids that ArmView.cs describes, from above and from the side, at the time under a chart's cursor.
"use strict";

const armViews = [["From above: x across, y up", 0, 1], ["From the side: x across, z up", 0, 2]];

function svgElement(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

// Andrew's monotone chain.
function convexHull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const half = chain => chain.reduce((kept, point) => {
    while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
    return [...kept, point];
  }, []);
  return [...half(sorted), ...half(sorted.reverse())];
}

// A round stroke adds the radius.
function solidShape([name, radius, points], [, across, up], color, thinnest) {
  const corners = convexHull(points.map(point => [point[across], -point[up]]));
  return svgElement("path", {
    d: `M${corners.join("L")}Z`, fill: color, "fill-opacity": 0.3, stroke: color, opacity: radius > 0 ? 0.5 : 0.8,
    "stroke-width": Math.max(2 * radius, thinnest), "stroke-linejoin": "round", "stroke-linecap": "round",
  }, svgElement("title", {}, name));
}

// A square that holds the arm at every moment, with some of what is around it.
function viewBox(moments, [, across, up]) {
  const points = moments.flatMap(moment => moment.arm).flatMap(([, radius, corners]) =>
    corners.flatMap(point => [-radius, radius].map(shift => [point[across] + shift, -point[up] + shift])));
  const ends = [0, 1].map(axis => [Math.min, Math.max].map(pick =>
    points.reduce((end, point) => pick(end, point[axis]), points[0][axis])));
  const side = 1.4 * Math.max(1e-3, ...ends.map(([low, high]) => high - low));
  return [...ends.map(([low, high]) => (low + high - side) / 2), side, side];
}

function drawArm(host) {
  const { start, still, moments } = JSON.parse(host.querySelector("script").textContent);
  const [slider, label] = [host.querySelector("input"), host.querySelector("output")];
  const views = armViews.map(view => {
    const box = viewBox(moments, view);
    const shapes = (solids, color) => solids.map(solid => solidShape(solid, view, color, box[2] / 200));
    const moving = svgElement("g", {});
    const figure = document.createElement("figure");
    const title = Object.assign(document.createElement("h3"), { textContent: view[0] });
    const frame = { viewBox: box.join(" "), width: "100%", height: 340 };
    figure.append(title, svgElement("svg", frame, ...shapes(still, "#D55E00"), moving));
    host.querySelector(".charts").append(figure);
    return moment => moving.replaceChildren(...shapes(moment.obstacles, "#D55E00"), ...shapes(moment.arm, "#0072B2"));
  });
  const show = index => {
    slider.value = index;
    label.textContent = `${format(moments[index].time)} s`;
    for (const view of views) view(moments[index]);
  };

  slider.max = moments.length - 1;
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  document.addEventListener("mousemove", event => {
    const { plot, chart } = event.target.closest?.(".plot") ?? {};
    if (!plot || !chart.overTime || !(plot.cursor.left >= 0)) return;
    const time = plot.posToVal(plot.cursor.left, "x");
    show(Math.max(0, moments.findLastIndex(moment => moment.time <= time)));
  });
  show(start);
}

document.querySelectorAll(".arm").forEach(drawArm);
