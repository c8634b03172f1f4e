// Shows the first so many rectangles of every packing on the page.

const PLAYING_SECONDS = 20;
const SLOWEST_PER_SECOND = 3;

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const slider = element("time");
const total = data.areas.length;
const number = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });

/** For each count from 0 up, what that many values combine to. */
function running(values, combine) {
  const results = [0];
  for (const value of values) results.push(combine(results.at(-1), value));
  return results;
}

const areas = running(data.areas, (sum, area) => sum + area);
const packings = data.packings.map(({ tops, width }, index) => {
  const section = element(`packing${index}`);
  const groups = [...section.querySelectorAll(".arrivals")];
  return {
    width,
    groups,
    shapes: groups.flatMap((group) => [...group.children]),
    heights: running(tops, Math.max),
    caption: section.querySelector("p"),
  };
});

/** Hides whole groups where it can, so that a long jump touches few elements. */
function reveal({ groups, shapes }, count) {
  const size = groups[0].children.length;
  groups.forEach((group, index) => {
    const first = index * size;
    group.style.display = first < count ? "" : "none";
    const isPartial = first < count && count < first + size;
    if (isPartial || (first < count && group.dataset.partial)) {
      for (let at = first; at < Math.min(first + size, total); at++) {
        shapes[at].style.display = at < count ? "" : "none";
      }
      group.dataset.partial = isPartial ? "yes" : "";
    }
  });
}

let shown = 0;

function show(wanted) {
  const count = Math.max(0, Math.min(total, wanted));
  for (const packing of packings) {
    reveal(packing, count);
    packing.shapes[shown - 1]?.classList.remove("latest");
    packing.shapes[count - 1]?.classList.add("latest");
    const height = packing.heights[count];
    // Rounding can leave a perfect packing with a trace of waste.
    const excess = packing.width * height - areas[count];
    const waste = excess > 1e-12 * areas[count] ? excess : 0;
    packing.caption.textContent = `height ${number.format(height)}, waste ${number.format(waste)}`;
  }
  const tip = packings[0].shapes[count - 1]?.querySelector("title").textContent;
  const latest = tip ? `; the latest is ${tip.slice(0, tip.lastIndexOf(", slot "))}` : "";
  element("status").textContent = `${number.format(count)} of ${number.format(total)}${latest}`;
  slider.value = shown = count;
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

element("play").addEventListener("click", playOrPause);
element("back").addEventListener("click", () => jump(shown - 1));
element("step").addEventListener("click", () => jump(shown + 1));
slider.addEventListener("input", () => jump(slider.valueAsNumber));
document.addEventListener("keydown", (event) => {
  const count = { ArrowLeft: shown - 1, ArrowRight: shown + 1, Home: 0, End: total }[event.key];
  // Space presses a button that has the focus, and that is left to the browser.
  const plays = event.key === " " && event.target.tagName !== "BUTTON";
  if (event.altKey || event.ctrlKey || event.metaKey || (count === undefined && !plays)) return;
  event.preventDefault();
  if (plays) playOrPause();
  else jump(count);
});

show(total);
