// Shows the first so many rectangles of every packing on the page: whole, and close to the newest.

const PLAYING_SECONDS = 20;
const SLOWEST_PER_SECOND = 3;
// The close view is this many rectangles of the median height tall.
const CLOSE_RECTANGLES = 20;
// The gap between two strips, as a share of the widest.
const GAP = 0.12;
// Room around a drawing for its labels, in pixels.
const MARGIN = { left: 44, top: 20, bottom: 5, right: 2 };
const LABEL_ROW = 13;
const SMALLEST_NEWEST = 3;
const FONT = "11px system-ui, sans-serif";

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const { widths, heights } = data;
const total = widths.length;
const slider = element("time");
const newestColour = getComputedStyle(document.body).getPropertyValue("--newest");

const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);
const nameOf = (index) => (data.ids.length ? `the rectangle with id ${data.ids[index]}` : `rectangle ${inFull(index + 1)}`);

/** For each count from 0 up, what that many values combine to. */
function running(values, combine) {
  const results = [0];
  for (const value of values) results.push(combine(results.at(-1), value));
  return results;
}

// Numbers. One that is rounded always says so.

const inFull = new Intl.NumberFormat("en", { maximumSignificantDigits: 21 }).format;
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 5 }).format;
const brief = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact" }).format;
const about = (value) => `≈\u00a0${value < 1e5 ? rounded(value) : inFull(Math.round(value))}`;
const sizesAreWhole = [...widths, ...heights].every(Number.isInteger);

/** A size as it was given. Random sizes have more digits than anyone reads. */
const size = (value) => (Number(value.toPrecision(12)) === value ? inFull(value) : about(value));

/** A sum of floats is known to be exact only if all its terms are whole. */
const sum = (value, isExact) => (isExact || value === 0 ? inFull(value) : about(value));

// The packings.

const areas = running(widths.map((width, index) => width * heights[index]), (all, area) => all + area);

const packings = data.packings.map((packing, number) => {
  const section = element(`packing${number}`);
  const stripWidths = packing.strips.flatMap(([count, width]) => Array(count).fill(width));
  const gap = GAP * largest(stripWidths) * Math.min(1, 8 / Math.sqrt(stripWidths.length));
  const lefts = running(stripWidths, (left, width) => left + width + gap);
  return {
    ...packing,
    stripWidths,
    lefts,
    span: lefts.at(-1) - gap,
    width: packing.strips.reduce((all, [count, width]) => all + count * width, 0),
    tops: running(packing.y.map((y, index) => y + heights[index]), Math.max),
    part: (name) => section.querySelector(`.${name}`),
  };
});

const highest = largest(packings.map(({ tops }) => tops[total]));
const widestSpan = largest(packings.map(({ span }) => span));
const labelRows = packings.some(({ strips }) => strips.length > 1) ? 2 : 1;
const widestRectangle = largest(widths);
const medianHeight = Float64Array.from(heights).sort()[Math.floor(total / 2)];
const overflows = widths
  .map((_, index) => index + 1)
  .filter((count) => packings.some(({ slots, slot }) => slots[slot[count - 1]].overflows));

// Drawing.

/** Clears a canvas, and returns its pen with the box that the labels leave free. */
function prepare(canvas, left) {
  const { clientWidth, clientHeight } = canvas;
  canvas.width = Math.round(clientWidth * devicePixelRatio);
  canvas.height = Math.round(clientHeight * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = FONT;
  const floor = clientHeight - MARGIN.bottom - labelRows * LABEL_ROW;
  return { pen, left, floor, width: clientWidth - left - MARGIN.right, height: floor - MARGIN.top };
}

function write(pen, text, x, y, align, colour = "#555") {
  Object.assign(pen, { textAlign: align, textBaseline: "middle", fillStyle: colour });
  pen.fillText(text, x, y);
}

/**
 * Draws the strips, their containers and the first `count` rectangles. `box` turns a strip, a
 * corner and a size into pixels, or gives null for what is out of sight.
 */
function drawPacking(pen, packing, count, box) {
  pen.fillStyle = "#f1f1f1";
  packing.stripWidths.forEach((width, strip) => {
    const frame = box(strip, 0, 0, width, highest);
    if (frame) pen.fillRect(...frame);
  });
  Object.assign(pen, { strokeStyle: "#345", lineWidth: 0.5 });
  const frameOf = (index) => box(packing.strip[index], packing.x[index], packing.y[index], widths[index], heights[index]);
  let colour = null;
  for (let index = 0; index < count; index++) {
    const frame = frameOf(index);
    if (!frame) continue;
    const own = packing.slots[packing.slot[index]].colour;
    if (own !== colour) pen.fillStyle = colour = own;
    pen.fillRect(...frame);
    if (frame[2] > 3 && frame[3] > 3) pen.strokeRect(...frame);
  }
  pen.strokeStyle = "#000";
  for (const container of packing.containers) {
    const frame = box(...container);
    if (!frame) continue;
    // Many thin containers would otherwise turn the picture black.
    pen.lineWidth = Math.min(1.1, frame[3] / 45, frame[2] / 4 + 0.1);
    pen.strokeRect(...frame);
  }
  if (count === 0) return;
  // However small the newest is, it can be seen.
  const [x, y, width, height] = frameOf(count - 1);
  const [wide, high] = [Math.max(width, SMALLEST_NEWEST), Math.max(height, SMALLEST_NEWEST)];
  pen.fillStyle = newestColour;
  pen.fillRect(x, y + height - high, wide, high);
}

/** Round heights from 0 up to the highest, about `most` of them. */
function ticks(most) {
  const rough = highest / Math.max(2, most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= rough);
  return Array.from({ length: Math.floor(highest / step) + 1 }, (_, at) => at * step);
}

/** Each strip's number, or just their range. Unequal strips also get a row of widths. */
function labelStrips({ pen, left, floor }, { strips, stripWidths, lefts }, xOf) {
  const label = (text, first, count = 1) => {
    const [start, end] = [xOf(lefts[first]), xOf(lefts[first + count - 1] + stripWidths[first + count - 1])];
    return { text, x: (start + end) / 2, fits: pen.measureText(text).width < xOf(lefts[first + count]) - start - 1 };
  };
  const eachIfAllFit = (textOf) => {
    const of = (_, strip) => label(textOf(strip), strip);
    return stripWidths.every((_, strip) => of(_, strip).fits) ? stripWidths.map(of) : null;
  };
  const writeRow = (row, title, labels) => {
    const y = floor + 10 + row * LABEL_ROW;
    write(pen, title, left - 5, y, "right");
    for (const { text, x, fits } of labels) if (fits) write(pen, text, x, y, "center");
  };
  const count = stripWidths.length;
  const range = { ...label(count > 1 ? `1 to ${inFull(count)}` : "1", 0, count), fits: true };
  writeRow(0, "strip", eachIfAllFit((strip) => `${strip + 1}`) ?? [range]);
  if (strips.length === 1) return;
  const starts = running(strips, (start, [count]) => start + count);
  const ofRun = ([count, width], run) => label(size(width), starts[run], count);
  writeRow(1, "width", eachIfAllFit((strip) => size(stripWidths[strip])) ?? strips.map(ofRun));
}

/** The part of a packing that the close view shows. */
function closeWindow(packing, count) {
  const index = Math.max(0, count - 1);
  const strip = packing.strip[index];
  const around = (centre, length, end) => Math.max(0, Math.min(end - length, centre - length / 2));
  const height = Math.min(highest, Math.max(CLOSE_RECTANGLES * medianHeight, 1.5 * heights[index]));
  const width = Math.min(packing.stripWidths[strip], 3 * widestRectangle);
  const x = around(packing.x[index] + widths[index] / 2, width, packing.stripWidths[strip]);
  return { strip, x, y: around(packing.y[index] + heights[index] / 2, height, highest), width, height };
}

/** `scale` is the same for every packing. */
function drawWhole({ pen, left, floor }, scale, packing, count) {
  const xOf = (x) => left + x * scale.x;
  const yOf = (y) => floor - y * scale.y;
  const box = (strip, x, y, width, height) => {
    return [xOf(packing.lefts[strip] + x), yOf(y + height), width * scale.x, height * scale.y];
  };
  pen.save();
  pen.beginPath();
  pen.rect(0, yOf(highest) - 1, pen.canvas.width, floor);
  pen.clip();
  drawPacking(pen, packing, count, box);
  pen.restore();
  for (const y of ticks((highest * scale.y) / 60)) write(pen, brief(y), left - 5, yOf(y), "right");
  labelStrips({ pen, left, floor }, packing, xOf);
  write(pen, packings.length > 1 ? "whole, to one scale" : "whole", left, 9, "left");
  if (count === 0) return;

  pen.fillStyle = "#222";
  pen.fillRect(left - 3, yOf(packing.tops[count]) - 1, packing.span * scale.x + 5, 1);
  const { strip, x, y, width, height } = closeWindow(packing, count);
  const [frameX, frameY, frameWidth, frameHeight] = box(strip, x, y, width, height);
  Object.assign(pen, { strokeStyle: newestColour, lineWidth: 1.5 });
  pen.strokeRect(frameX - 1, frameY - 1, frameWidth + 2, frameHeight + 2);
}

function drawClose({ pen, left, floor, width, height }, packing, count) {
  const view = closeWindow(packing, count);
  const scale = { x: width / view.width, y: height / view.height };
  const yOf = (y) => floor - (y - view.y) * scale.y;
  const box = (strip, x, y, width, height) => {
    if (strip !== view.strip || y > view.y + view.height || y + height < view.y) return null;
    return [left + (x - view.x) * scale.x, yOf(y + height), width * scale.x, height * scale.y];
  };
  pen.save();
  pen.beginPath();
  pen.rect(left, floor - height, width, height);
  pen.clip();
  drawPacking(pen, packing, count, box);
  pen.restore();
  Object.assign(pen, { strokeStyle: newestColour, lineWidth: 1.5 });
  pen.strokeRect(left, floor - height, width, height);
  write(pen, "close view", left, 9, "left");
  const ofWidth = packing.strips.length > 1 ? `, width ${size(packing.stripWidths[view.strip])}` : "";
  write(pen, `strip ${inFull(view.strip + 1)}${ofWidth}`, left + width / 2, floor + 10, "center");
}

// The state of the page.

let shown = total;

function draw() {
  const surfaces = packings.map(({ part }) => prepare(part("whole"), MARGIN.left));
  const least = (side) => Math.min(...surfaces.map((surface) => surface[side]));
  const scale = { x: least("width") / widestSpan, y: least("height") / highest };
  packings.forEach((packing, number) => {
    drawWhole(surfaces[number], scale, packing, shown);
    drawClose(prepare(packing.part("close"), 1), packing, shown);
  });
}

function describe(packing, count) {
  const height = packing.tops[count];
  const isExact = (value) => sizesAreWhole && Number.isSafeInteger(value);
  // Rounding can leave a perfect packing with a trace of waste.
  const excess = packing.width * height - areas[count];
  const waste = excess > (isExact(excess) ? 0 : 1e-12 * areas[count]) ? excess : 0;
  const wasteIsExact = isExact(height) && isExact(packing.width) && isExact(packing.width * height);
  const isLowest = packings.every((other) => other === packing || other.tops[count] > height * (1 + 1e-12));
  const isMarked = isLowest && packings.length > 1;
  const mark = count < total ? " (lowest so far)" : " (lowest)";
  const totals = packing.part("totals");
  totals.textContent = `height ${sum(height, isExact(height))}, waste\u00a0${sum(waste, wasteIsExact)}${isMarked ? mark : ""}`;
  totals.classList.toggle("lowest", isMarked);

  const index = count - 1;
  const y = packing.y[index];
  packing.part("destination").textContent = count
    ? `It went to strip ${inFull(packing.strip[index] + 1)}, at height ${sum(y, isExact(y))}${packing.slots[packing.slot[index]].words}.`
    : "";
}

function show(wanted) {
  shown = Math.max(0, Math.min(total, wanted));
  slider.value = shown;
  const index = shown - 1;
  const newest = shown ? `; ${nameOf(index)} has width ${size(widths[index])} and height ${size(heights[index])}` : "";
  element("status").textContent = `${inFull(shown)} of ${inFull(total)}${newest}`;
  packings.forEach((packing) => describe(packing, shown));
  draw();
}

// The pending frame, while it plays.
let frame = null;

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  element("play").textContent = "Play";
}

function playOrPause() {
  if (frame !== null) return pause();
  const [from, start] = [shown === total ? 0 : shown, performance.now()];
  const perSecond = Math.max(SLOWEST_PER_SECOND, total / PLAYING_SECONDS);
  const advance = () => {
    show(from + Math.floor(((performance.now() - start) * perSecond) / 1000));
    if (shown === total) pause();
    else frame = requestAnimationFrame(advance);
  };
  element("play").textContent = "Pause";
  advance();
}

function jump(count) {
  pause();
  show(count);
}

/** After the last overflow, it starts again from the first. */
function nextOverflow() {
  if (overflows.length) jump(overflows.find((count) => count > shown) ?? overflows[0]);
}

const KEYS = {
  " ": playOrPause,
  ArrowLeft: () => jump(shown - 1),
  ArrowRight: () => jump(shown + 1),
  Home: () => jump(0),
  End: () => jump(total),
  o: nextOverflow,
  O: nextOverflow,
};

element("play").addEventListener("click", playOrPause);
element("back").addEventListener("click", KEYS.ArrowLeft);
element("step").addEventListener("click", KEYS.ArrowRight);
element("overflow").addEventListener("click", nextOverflow);
element("overflow").disabled = overflows.length === 0;
slider.addEventListener("input", () => jump(slider.valueAsNumber));
// Space always plays, whichever button has the focus. Some browsers press that button as the key rises.
for (const type of ["keydown", "keyup"]) {
  document.addEventListener(type, (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !Object.hasOwn(KEYS, event.key)) return;
    event.preventDefault();
    if (type === "keydown") KEYS[event.key]();
  });
}
// A browser that comes back to the page may have moved the slider by itself.
addEventListener("pageshow", () => jump(slider.valueAsNumber));
const resizing = new ResizeObserver(draw);
packings.forEach(({ part }) => resizing.observe(part("whole")));

show(total);
