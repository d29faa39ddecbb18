// Uses the reports that check.sh writes as a reader would, with a mouse.
"use strict";

const assert = require("node:assert/strict");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { after, before, test } = require("node:test");
const { chromium } = require("playwright-core");

const flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];
let browser;

before(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: flags });
});
after(() => browser.close());

// Opens a page offline, and fails if it asks for anything or logs an error.
async function reading(name, read) {
  const context = await browser.newContext({ offline: true, viewport: { width: 1280, height: 900 } });
  const page = await context.newPage();
  const address = pathToFileURL(path.join(process.env.PAGES, `${name}.html`)).href;
  const faults = [];
  page.on("pageerror", error => faults.push(error.stack));
  page.on("console", message => message.type() === "error" && faults.push(message.text()));
  page.on("request", request => request.url() === address || faults.push(request.url()));
  await page.goto(address);
  await settle(page);
  assert.deepEqual(faults, []);
  await read(page);
  assert.deepEqual(faults, []);
  await context.close();
}

const settle = page => page.evaluate(() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done))));
const chart = (page, name) => page.locator(`figure[data-name="${name}"] .plot`).first();
const view = host => host.evaluate(({ plot: { scales: { x, y } } }) => ({ x: [x.min, x.max], y: [y.min, y.max] }));

// The legend as it is laid out, each entry with its colour.
const legend = host => host.evaluate(element => [...element.querySelectorAll(".u-series:not([hidden])")]
  .sort((a, b) => a.style.order - b.style.order)
  .map(row => [row.querySelector(".u-label").textContent, row.querySelector(".u-marker").style.borderColor]));

async function moveTo(host, across, down) {
  await host.scrollIntoViewIfNeeded();
  const box = await host.locator(".u-over").boundingBox();
  await host.page().mouse.move(box.x + across * box.width, box.y + down * box.height, { steps: 4 });
  await settle(host.page());
}

async function drag(host, from, to) {
  await moveTo(host, ...from);
  await host.page().mouse.down();
  await moveTo(host, ...to);
  await host.page().mouse.up();
  await settle(host.page());
}

// The colour of the pixel at a point of a chart, over a white page.
const pixel = (host, x, y) => host.evaluate(({ plot }, [x, y]) => {
  const [red, green, blue, alpha] = plot.ctx.getImageData(plot.valToPos(x, "x", true), plot.valToPos(y, "y", true), 1, 1).data;
  return [red, green, blue].map(part => Math.round(255 + (part - 255) * alpha / 255));
}, [x, y]);

for (const name of ["run", "plane", "crossing", "comparison", "campaign"]) {
  test(`every chart of the ${name} is drawn, with no curve clipped`, () => reading(name, async page => {
    await page.screenshot({ path: path.join(process.env.PAGES, `${name}.png`), fullPage: true });
    await page.locator("details:not([open]) summary").evaluateAll(folded => folded.slice(0, 1).forEach(summary => summary.click()));
    await settle(page);
    const charts = await page.locator(".plot:visible").evaluateAll(hosts => hosts.map(({ plot, chart, parentElement }) => {
      const isInside = (values, { min, max }) => values.every(value => value === null || (min <= value && value <= max));
      const curves = chart.layers.filter(layer => layer.inView && ["line", "dashed", "dots"].includes(layer.mark));
      const pixels = plot.ctx.getImageData(plot.bbox.left, plot.bbox.top, plot.bbox.width, plot.bbox.height).data;
      return {
        name: parentElement.dataset.name,
        isWhole: curves.every(layer => isInside(layer.xs, plot.scales.x) && isInside(layer.ys, plot.scales.y)),
        hasInk: pixels.some((part, i) => i % 4 === 3 && part > 128 && pixels[i - 3] < 200),
      };
    }));
    assert.ok(charts.length >= 8);
    assert.deepEqual(charts.filter(found => !found.isWhole || !found.hasInk), []);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }));
}

test("a drag zooms every chart over time, fits its height, and a double click undoes it", () => reading("run", async page => {
  const [margins, input] = [chart(page, "margins"), chart(page, "input-1")];
  const whole = [await view(margins), await view(input)];

  await drag(margins, [0.1, 0.5], [0.15, 0.5]);

  const zoomed = await view(margins);
  assert.ok(Math.abs(zoomed.x[0] - 3) < 0.1 && Math.abs(zoomed.x[1] - 4.5) < 0.1, String(zoomed.x));
  assert.deepEqual((await view(input)).x, zoomed.x);
  assert.ok((await view(input)).y[1] - (await view(input)).y[0] < (whole[1].y[1] - whole[1].y[0]) / 2);

  await margins.locator(".u-over").dblclick();
  await settle(page);
  assert.deepEqual([await view(margins), await view(input)], whole);
}));

test("a box zooms both axes of a plane", () => reading("plane", async page => {
  const plane = chart(page, "path");
  const whole = await view(plane);

  await drag(plane, [0.25, 0.25], [0.5, 0.5]);

  const zoomed = await view(plane);
  for (const axis of ["x", "y"]) assert.ok(Math.abs((zoomed[axis][1] - zoomed[axis][0]) / (whole[axis][1] - whole[axis][0]) - 0.25) < 0.01);
}));

test("the cursor reads the path, here and in the next chart", () => reading("run", async page => {
  const [first, next] = [chart(page, "path"), chart(page, "margins")];

  await moveTo(first, 0.3, 0.5);

  const time = Number((await first.locator(".place").textContent()).split(" ").pop());
  const value = label => page.locator(".u-series", { hasText: label }).first().locator(".u-value").textContent();
  assert.ok(Math.abs(time - 9) < 0.1, String(time));
  assert.ok(Math.abs(Number(await value("path")) - 0.8 * Math.sin(time / 2)) < 0.005);
  assert.match(await next.locator(".u-series", { hasText: "tilt.max" }).locator(".u-value").textContent(), /\d/);
}));

test("limits, saturation and the first crossing are drawn", () => reading("crossing", async page => {
  const input = chart(page, "input-1");
  const labels = (await legend(input)).map(([label]) => label);
  const layers = await input.evaluate(host => Object.fromEntries(host.chart.layers.map(layer => [layer.label, layer])));
  for (const label of ["limits", "saturated", "first crossing"]) assert.ok(labels.includes(label), label);
  assert.deepEqual(layers.limits.ys, [-15, 15]);

  const [from, to] = layers.saturated.xs;
  await input.evaluate((host, end) => setView(host.plot, [0, 4 * end], host.chart.up.view), to);
  await settle(page);
  assert.notDeepEqual(await pixel(input, from + 0.07 * (to - from), 13), [255, 255, 255]);
  assert.match(await page.locator("body").innerText(), /mass\s+1\.3, of 0\.5 to 1\.5/);
}));

test("methods keep their colours and their order from chart to chart", () => reading("comparison", async page => {
  const methods = async name => (await legend(chart(page, name))).filter(([label]) => /^(ideal|EBS.|R?aCBF)$/.test(label));
  const first = await methods("paths");

  assert.deepEqual(first.map(([label]) => label), ["ideal", "EBSF", "aCBF", "RaCBF"]);
  assert.equal(new Set(first.map(([, color]) => color)).size, first.length);
  for (const name of ["paths-smid", "margins", "reference-1", "input-1-smid", "error"]) assert.deepEqual(await methods(name), first, name);
}));
