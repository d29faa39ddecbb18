// Draws the charts that ChartData.cs describes, with uPlot. Each layer has its own x, so this uses uPlot's second mode.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const leftAxis = 76, bottomAxis = 44, topPadding = 6, rightPadding = 14;
const font = "12px Helvetica, Arial, sans-serif";
const border = 0.05;

// A drag that is narrower or flatter than this many pixels zooms one axis only.
const boxPixels = 16;

const isFilled = layer => ["area", "stretches", "dots"].includes(layer.mark);
const isDashed = layer => ["dashed", "levels"].includes(layer.mark);
const isCurve = layer => ["line", "dashed", "dots"].includes(layer.mark);

function format(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e6) ? rounded.toExponential().replace("+", "") : String(rounded);
}

// About five round values, however far the reader has zoomed in.
function ticks(low, high, count) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = decade * [1, 2, 5, 10].find(factor => (high - low) / (factor * decade) <= count + 1);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function logarithmicTicks(low, high, count) {
  if (high / low < 100) return ticks(low, high, count);
  return ticks(Math.log10(low), Math.log10(high), count).filter(Number.isInteger).map(power => 10 ** power);
}

function axis(label, size, tickValues, count) {
  return {
    label, size: size - 18, labelSize: 18, font, labelFont: font, stroke: "#222", gap: 2,
    grid: { stroke: "#eee", width: 1 }, ticks: { stroke: "#777", width: 1, size: 4 },
    border: { show: true, stroke: "#777", width: 1 },
    splits: (plot, index, low, high) => tickValues(low, high, count),
    filter: (plot, values) => values,
    values: (plot, values) => values.map(value => format(value, 10)),
  };
}

function outline(plot, layer) {
  const { left, top, width, height } = plot.bbox;
  const x = i => plot.valToPos(layer.xs[i], "x", true);
  const y = i => plot.valToPos(layer.ys[i], "y", true);
  const radius = layer.thickness * uPlot.pxRatio;
  const path = new Path2D();
  layer.xs.forEach((value, i) => {
    if (value === null) return;
    if (layer.mark === "stretches") {
      if (i % 2 === 0) path.rect(x(i), top, Math.max(x(i + 1) - x(i), uPlot.pxRatio), height);
    } else if (layer.mark === "levels") {
      path.moveTo(left, y(i));
      path.lineTo(left + width, y(i));
    } else if (layer.mark === "moment") {
      path.moveTo(x(i), top);
      path.lineTo(x(i), top + height);
    } else if (layer.mark === "dots") {
      path.moveTo(x(i) + radius, y(i));
      path.arc(x(i), y(i), radius, 0, 2 * Math.PI);
    } else if (i === 0 || layer.xs[i - 1] === null) {
      path.moveTo(x(i), y(i));
    } else {
      path.lineTo(x(i), y(i));
    }
  });
  const clip = new Path2D();
  clip.rect(left, top, width, height);
  return isFilled(layer) ? { fill: path, clip } : { stroke: path, clip };
}

// The point that the cursor stands for: the nearest in time, or in a plane the nearest on the screen.
function nearest(plot, chart, layer) {
  if (!isCurve(layer) || layer.label === null || !(plot.cursor.left >= 0)) return null;
  let best = null, least = Infinity;
  layer.xs.forEach((value, i) => {
    if (value === null) return;
    const across = plot.valToPos(value, "x") - plot.cursor.left;
    const distance = Math.hypot(across, chart.overTime ? 0 : plot.valToPos(layer.ys[i], "y") - plot.cursor.top);
    if (distance < least) [best, least] = [i, distance];
  });
  return best;
}

function series(chart, layer) {
  const reading = i => chart.overTime ? format(layer.ys[i]) : `${format(layer.xs[i])}, ${format(layer.ys[i])}`;
  return {
    label: layer.label ?? "",
    facets: [{ scale: "x", auto: false }, { scale: "y", auto: false }],
    stroke: layer.color,
    fill: isFilled(layer) ? layer.color : null,
    width: isFilled(layer) ? 0 : layer.thickness,
    dash: isDashed(layer) ? [6 * uPlot.pxRatio, 4 * uPlot.pxRatio] : [],
    paths: plot => outline(plot, layer),
    value: (plot, value, index, i) => i === null || i === undefined ? "" : reading(i),
  };
}

// The upright view that holds every curve within a span of time.
function fitted(plot, chart, from, to) {
  let low = Infinity, high = -Infinity;
  chart.layers.forEach((layer, index) => {
    if (!isCurve(layer) || !layer.inView || !plot.series[index + 1].show) return;
    const isLine = layer.mark !== "dots";
    layer.xs.forEach((x, i) => {
      const [before, after] = isLine ? [layer.xs[i - 1] ?? x, layer.xs[i + 1] ?? x] : [x, x];
      if (x === null || after < from || before > to) return;
      [low, high] = [Math.min(low, layer.ys[i]), Math.max(high, layer.ys[i])];
    });
  });
  if (!(low < high)) return chart.up.view;
  if (chart.logarithmic) return [low * (low / high) ** border, high * (high / low) ** border];
  return [low - border * (high - low), high + border * (high - low)];
}

function setView(plot, across, up) {
  // Narrower than this, a view would show only rounding.
  const isWide = ([low, high]) => high - low > 1e-9 * Math.max(Math.abs(low), Math.abs(high));
  if (!isWide(across) || !isWide(up)) return;
  plot.batch(() => {
    plot.setScale("x", { min: across[0], max: across[1] });
    plot.setScale("y", { min: up[0], max: up[1] });
  });
}

const drawn = () => [...document.querySelectorAll(".plot")].filter(host => host.plot);
const sharingTimeWith = host =>
  drawn().filter(other => other === host || (host.chart.overTime && other.chart.overTime));

function zoom(host) {
  const { plot } = host;
  const { left, top, width, height } = plot.select;
  if (width < 2 || height < 2) return;
  const across = [plot.posToVal(left, "x"), plot.posToVal(left + width, "x")];
  const up = [plot.posToVal(top + height, "y"), plot.posToVal(top, "y")];
  const spansHeight = height >= plot.over.clientHeight - 1;
  const spansWidth = width >= plot.over.clientWidth - 1;
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  for (const other of spansWidth ? [host] : sharingTimeWith(host)) {
    const keepsBox = other === host && !(spansHeight && host.chart.overTime);
    setView(other.plot, across, keepsBox ? up : fitted(other.plot, other.chart, ...across));
  }
}

function reset(host) {
  for (const { plot, chart } of sharingTimeWith(host)) setView(plot, chart.across.view, chart.up.view);
}

function shareCursor(host) {
  const { left } = host.plot.cursor;
  const time = host.plot.posToVal(left, "x");
  for (const other of sharingTimeWith(host).filter(other => other !== host)) {
    const box = other.getBoundingClientRect();
    const isOnScreen = box.bottom > 0 && box.top < innerHeight;
    if (left < 0) other.plot.setCursor({ left, top: -10 }, false);
    else if (isOnScreen) other.plot.setCursor({ left: other.plot.valToPos(time, "x"), top: -10 }, false);
  }
}

function showPlace({ plot, chart }, place) {
  const { left, top } = plot.cursor;
  const across = `${chart.across.label} ${format(plot.posToVal(left, "x"))}`;
  const up = `${chart.up.label} ${format(plot.posToVal(top, "y"))}`;
  place.textContent = left < 0 ? "" : chart.overTime ? across : `${across}, ${up}`;
}

function arrangeLegend({ plot, chart }) {
  plot.root.querySelectorAll(".u-series").forEach((row, index) => {
    const layer = chart.layers[index];
    row.hidden = layer.label === null;
    row.style.order = layer.legendOrder;
    row.querySelector(".u-marker").classList.add(isFilled(layer) ? layer.mark : "stroke");
    row.querySelector(".u-value").classList.toggle("none", !isCurve(layer));
  });
}

function size(host) {
  const width = host.clientWidth;
  return { width, height: Math.round((width - leftAxis - rightPadding) / host.chart.shape) + bottomAxis + topPadding };
}

function draw(host) {
  const { chart } = host;
  const layerOf = index => chart.layers[index - 1];
  const place = Object.assign(document.createElement("div"), { className: "place" });
  const options = {
    ...size(host),
    mode: 2,
    padding: [topPadding, rightPadding, 0, 0],
    scales: {
      x: { time: false, auto: false, range: () => chart.across.view },
      y: { auto: false, distr: chart.logarithmic ? 3 : 1, range: () => chart.up.view },
    },
    axes: [
      { scale: "x", ...axis(chart.across.label, bottomAxis, ticks, 6) },
      { scale: "y", ...axis(chart.up.label, leftAxis, chart.logarithmic ? logarithmicTicks : ticks, 5) },
    ],
    series: [{}, ...chart.layers.map(layer => series(chart, layer))],
    legend: {
      markers: {
        width: (plot, index) => isFilled(layerOf(index)) ? 0 : 2,
        dash: (plot, index) => isDashed(layerOf(index)) ? "dashed" : "solid",
      },
    },
    cursor: {
      y: !chart.overTime,
      drag: { x: true, y: true, uni: boxPixels, setScale: false },
      bind: { dblclick: () => () => reset(host) },
      points: { size: 7, width: 0, fill: (plot, index) => layerOf(index).color },
      dataIdx: (plot, index) => nearest(plot, chart, layerOf(index)),
    },
    hooks: {
      setSelect: [() => zoom(host)],
      setCursor: [() => {
        showPlace(host, place);
        shareCursor(host);
      }],
    },
  };
  host.plot = new uPlot(options, [null, ...chart.layers.map(layer => [layer.xs, layer.ys])], host);
  host.plot.over.append(place);
  arrangeLegend(host);
}

// A chart is drawn when it first has a width, which in a folded run is when the reader unfolds it.
const resizing = new ResizeObserver(changes => {
  for (const { target: host } of changes) {
    if (host.clientWidth === 0 || host.clientWidth === host.plot?.width) continue;
    if (host.plot) host.plot.setSize(size(host));
    else draw(host);
  }
});

for (const host of document.querySelectorAll(".plot")) {
  host.chart = report.charts[host.dataset.chart];
  for (const layer of host.chart.layers) [layer.xs, layer.ys] = [report.columns[layer.x], report.columns[layer.y]];
  if (host.chart.layers.length > 0) resizing.observe(host);
}
