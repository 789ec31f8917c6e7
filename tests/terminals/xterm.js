// xterm.js, the terminal of VS Code, speaking the protocol that docs/testing.md describes.
"use strict";

const readline = require("node:readline");
const { Unicode11Addon } = require("@xterm/addon-unicode11");
const { Terminal } = require("@xterm/headless");

const ATTRIBUTES = [
  "Bold", "Dim", "Italic", "Underline", "Blink", "Inverse", "Invisible", "Strikethrough", "Overline",
];

let term;
let reply = "";

function open([rows, cols]) {
  term?.dispose();
  term = new Terminal({ rows, cols, scrollback: 9999, allowProposedApi: true, logLevel: "off" });
  // VS Code measures characters this way. Without it every emoji is one column wide.
  term.loadAddon(new Unicode11Addon());
  term.unicode.activeVersion = "11";
  term.parser.registerCsiHandler({ final: "J" }, eraseUpToLastCell);
  term.onData((text) => (reply += Buffer.from(text).toString("latin1")));
}

// Version 6.0 throws if it has no history and erases up to its very last cell. That erases the
// whole screen, so it is asked for that.
function eraseUpToLastCell([part]) {
  const { cursorX, cursorY, length } = term.buffer.active;
  if (part !== 1 || cursorX + 1 < term.cols || cursorY + 1 < length) return false;
  return term._core._inputHandler.eraseInDisplay({ params: [2] });
}

function style(cell) {
  if (cell.isAttributeDefault()) return "";
  const color = (side) =>
    cell[`is${side}Default`]()
      ? []
      : [`${side}=${cell[`is${side}RGB`]() ? "rgb" : "palette"}${cell[`get${side}Color`]()}`];
  const set = ATTRIBUTES.filter((name) => cell[`is${name}`]());
  return [...color("Fg"), ...color("Bg"), ...set].join(",");
}

function row(buffer, y) {
  const line = buffer.getLine(y);
  const runs = [];
  const reused = buffer.getNullCell();
  for (let x = 0; x < term.cols; x++) {
    const cell = line?.getCell(x, reused);
    if (!cell || cell.getWidth() === 0) continue;
    const [text, look] = [cell.getChars() || " ", style(cell)];
    if (runs.at(-1)?.[1] === look) runs.at(-1)[0] += text;
    else runs.push([text, look]);
  }
  // The harness would only drop the plain blanks at the end, and reads slowly.
  if (runs.at(-1)?.[1] === "") runs.at(-1)[0] = runs.at(-1)[0].replace(/ +$/, "");
  // The buffer is a ring, in which the first line follows the last.
  return { runs, wraps: y + 1 < buffer.length && buffer.getLine(y + 1).isWrapped };
}

function view() {
  const buffer = term.buffer.active;
  const rows = Array.from({ length: buffer.baseY + term.rows }, (_, y) => row(buffer, y));
  return {
    history: rows.slice(0, buffer.baseY),
    screen: rows.slice(buffer.baseY),
    cursor: [buffer.cursorY, Math.min(buffer.cursorX, term.cols - 1)],
  };
}

async function answer(request) {
  if (request === "view") return view();
  if ("open" in request) open(request.open);
  else if ("resize" in request) term.resize(request.resize[1], request.resize[0]);
  else await new Promise((parsed) => term.write(Buffer.from(request.feed, "latin1"), parsed));
  return null;
}

async function serve() {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const view = await answer(JSON.parse(line));
    console.log(JSON.stringify({ reply, view }));
    reply = "";
  }
}

serve();
