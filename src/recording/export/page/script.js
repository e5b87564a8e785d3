"use strict";

const element = (id) => document.getElementById(id);
// Below this size of type, in pixels, the narrow screen is shown.
const SMALLEST_TYPE = 10;
const LARGEST_TYPE = 22;
const SWIPE = 40;

// Two lines for each frame, the wide screen and the narrow one, and then the index.
let lines, index;
// Each branch: its number, its stretches from the start, and its frames.
let branches, branch;
let position = 0;
let narrow = 0;
let timer = null;

async function load() {
  const bytes = Uint8Array.from(atob(element("data").textContent), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  lines = (await new Response(stream).text()).split("\n");
  index = JSON.parse(lines.pop());
  index.stretches.forEach((stretch) => (stretch.frames = []));
  index.frames.forEach(([stretch], frame) => index.stretches[stretch].frames.push(frame));
  // The stretches come depth first, so a branch ends where the next one is no deeper.
  const way = [];
  branches = [];
  index.stretches.forEach((stretch, at) => {
    way.splice(stretch.depth, Infinity, stretch);
    if ((index.stretches[at + 1]?.depth ?? 0) <= stretch.depth) {
      branches.push({ number: stretch.branch, way: [...way], frames: way.flatMap((part) => part.frames) });
    }
  });
  branches.sort((one, other) => one.number - other.number);
}

const stepOf = (frame) => index.frames[frame][1];

// Text only ever reaches the page as text nodes.
function spanOf([look, text, cells]) {
  const span = document.createElement("span");
  const styles = ["bold", "italic", "underlined"].filter((_, bit) => (look >> bit) & 1);
  span.classList.add(`ink${look >> 3}`, ...styles);
  for (const part of cells ? [text] : text.match(/[ -~]+|./gsu)) {
    if (!cells && /^[ -~]/.test(part)) {
      span.append(part);
    } else {
      const cell = span.appendChild(document.createElement("span"));
      cell.className = "cell";
      cell.textContent = part;
      if (cells) cell.style.width = `calc(${cells} * var(--cell))`;
    }
  }
  return span;
}

// At a fork: for each way on, a branch that takes it. The current branch stands for its own way.
function waysOn() {
  const depth = branch.way.findIndex((stretch) => stretch.frames.at(-1) === branch.frames[position]);
  const ways = new Map();
  if (depth < 0 || depth + 1 === branch.way.length) return ways;
  for (const other of branches.filter((other) => other.way[depth] === branch.way[depth])) {
    if (other === branch || !ways.has(other.way[depth + 1])) ways.set(other.way[depth + 1], other);
  }
  return ways;
}

function show() {
  const frame = branch.frames[position];
  const last = branch.frames.length - 1;
  const rows = JSON.parse(lines[2 * frame + narrow]);
  element("screen").replaceChildren(...index.screens[narrow].rows.flatMap((row) => [...rows[row].map(spanOf), "\n"]));
  const caption = index.captions[index.frames[frame][2]];
  if (element("caption").textContent !== caption) element("caption").textContent = caption;
  Object.assign(element("slider"), { max: last, value: position });
  element("slider").setAttribute("aria-valuetext", `step ${stepOf(frame)}`);
  element("branches").value = branch.number;
  for (const id of ["first", "back"]) element(id).setAttribute("aria-disabled", position === 0);
  for (const id of ["on", "last"]) element(id).setAttribute("aria-disabled", position === last);
  element("ways").replaceChildren(
    ...[...waysOn()].map(([stretch, taker]) => {
      const button = document.createElement("button");
      button.textContent = stretch.way;
      button.setAttribute("aria-pressed", taker === branch);
      button.onclick = () => {
        branch = taker;
        go(position + 1);
      };
      return button;
    }),
  );
  element("link").textContent = `step ${stepOf(frame)}`;
  element("link").href = `#step=${stepOf(frame)}` + (branches.length > 1 ? `&branch=${branch.number}` : "");
}

function move(to) {
  position = Math.max(0, Math.min(to, branch.frames.length - 1));
  show();
  try {
    history.replaceState(null, "", element("link").hash);
  } catch {
    // A browser may refuse many changes in a row, or any in a sandboxed frame. The link is still right.
  }
}

function go(to) {
  pause();
  move(to);
}

// The last frame of the branch that is not past this step.
const positionOf = (step) => Math.max(0, branch.frames.findLastIndex((frame) => stepOf(frame) <= step));

function pause() {
  clearInterval(timer);
  timer = null;
  element("play").setAttribute("aria-pressed", false);
}

function playOrPause() {
  if (timer !== null) return pause();
  if (position === branch.frames.length - 1) move(0);
  element("play").setAttribute("aria-pressed", true);
  timer = setInterval(() => {
    move(position + 1);
    if (position === branch.frames.length - 1) pause();
  }, index.pace);
}

// Says whether there is a fork here.
function turn(by) {
  const takers = [...waysOn().values()];
  if (takers.length === 0) return false;
  branch = takers[(takers.indexOf(branch) + by + takers.length) % takers.length];
  go(position);
  return true;
}

function followLink() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const numbered = (number) => branches.find((one) => one.number === number);
  branch = numbered(Number(asked.get("branch"))) ?? numbered(index.branch);
  position = positionOf(Number(asked.get("step")));
  pause();
  show();
}

// Sizes the type so that the screen fills the width, and on a wide one leaves the controls in view.
function fit() {
  const screen = element("screen");
  const ruler = screen.appendChild(document.createElement("span"));
  ruler.style.cssText = "position: absolute; font-size: 100px";
  ruler.textContent = "0";
  const advance = ruler.getBoundingClientRect().width / 100;
  ruler.remove();
  const typeFor = ({ columns }) => screen.parentElement.clientWidth / (columns * advance);
  const [wide, small] = index.screens;
  narrow = Number(typeFor(wide) < SMALLEST_TYPE && small.columns < wide.columns);
  const room = innerHeight - screen.offsetTop - element("caption").parentElement.offsetHeight - 8;
  const byHeight = narrow ? 16 : Math.max(room / (1.16 * wide.rows.length), 13);
  const size = Math.min(typeFor(index.screens[narrow]), byHeight, LARGEST_TYPE);
  // Browsers round the width of a box, so a cell must have one that needs no rounding.
  const cell = Math.floor(size * advance * 8) / 8;
  screen.style.fontSize = `${cell / advance}px`;
  screen.style.setProperty("--cell", `${cell}px`);
  show();
}

const KEYS = [
  [["ArrowRight", "PageDown", "l"], () => go(position + 1)],
  [["ArrowLeft", "PageUp", "h"], () => go(position - 1)],
  [["Home", "g"], () => go(0)],
  [["End", "G"], () => go(Infinity)],
  [[" ", "p"], playOrPause],
  [["ArrowDown", "j"], () => turn(1)],
  [["ArrowUp", "k"], () => turn(-1)],
];

function listen() {
  element("first").onclick = () => go(0);
  element("back").onclick = () => go(position - 1);
  element("play").onclick = playOrPause;
  element("on").onclick = () => go(position + 1);
  element("last").onclick = () => go(Infinity);
  element("slider").oninput = (event) => go(Number(event.target.value));
  element("branches").onchange = (event) => {
    const step = stepOf(branch.frames[position]);
    branch = branches[event.target.selectedIndex];
    go(positionOf(step));
  };
  addEventListener("keydown", (event) => {
    const isForControl =
      (event.key === " " && event.target.matches("button:focus-visible, select")) ||
      (/Arrow(Up|Down)/.test(event.key) && event.target.matches("select"));
    if (event.ctrlKey || event.metaKey || event.altKey || isForControl) return;
    const action = KEYS.find(([keys]) => keys.includes(event.key))?.[1];
    if (action && action() !== false) event.preventDefault();
  });
  // A button that is clicked does not keep the focus, so that Space still plays.
  addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
  let touch = null;
  element("screen").addEventListener("pointerdown", (event) => {
    touch = event.pointerType === "touch" && event.isPrimary ? event : null;
  });
  element("screen").addEventListener("pointerup", (event) => {
    const across = touch ? touch.clientX - event.clientX : 0;
    if (Math.abs(across) > SWIPE) go(position + Math.sign(across));
    touch = null;
  });
  addEventListener("hashchange", followLink);
  addEventListener("resize", fit);
}

load().then(
  () => {
    for (const { number, frames } of branches) {
      element("branches").add(new Option(`Branch ${number}, to step ${stepOf(frames.at(-1))}`, number));
    }
    for (const id of ["branches", "ways", "fork-keys"]) element(id).hidden = branches.length === 1;
    element("caption").hidden = index.captions.every((caption) => caption === "");
    followLink();
    fit();
    listen();
  },
  (error) => Object.assign(element("problem"), { hidden: false, textContent: `This browser cannot read the run: ${error}` }),
);
