// The report's answer, tables and notes, and the buttons that download it.

import { chart } from "./charts.js";
import { button, html, list } from "./dom.js";
import { goToQuestion } from "./question.js";
import { download, state } from "./state.js";

const URL_LIFETIME = 60_000;
const SHORT_TABLE = 6;

// `beside` stands under the answer's sentences.
export function answerPanel(answer, texts, beside = null) {
  return html(
    "section",
    { id: "answer", "data-key": "answer" },
    answer.title && html("h2", {}, answer.title),
    answer.details?.length > 0 &&
      html("p", { class: "hint", "data-key": "details" }, answer.details.map((pair) => pair.join(": ")).join(" · ")),
    html(
      "div",
      { role: "status", "data-key": "status" },
      answer.sentences?.length > 0 && html("p", { class: "sentence" }, answer.sentences.join(" ")),
      answer.problem && html("p", { class: "problem" }, answer.problem),
      answer.waiting && html("p", { class: "waiting" }, answer.waiting),
    ),
    answer.hasQuestion && button(texts.toQuestion, goToQuestion),
    answer.hasFaults && button(texts.toFault, goToFault),
    beside,
    answer.title && body(answer),
  );
}

function body({ grids, warnings, charts, notes: others }) {
  const [first, ...later] = grids.map(grid);
  const lead = [first, notes(warnings, "warnings")];
  if (grids[0]?.rows.length > SHORT_TABLE) lead.reverse(); // it would push the warnings out of sight
  return [lead, charts.map(chart), later, others.map((each) => notes(each, "remarks"))];
}

const goToFault = () => document.querySelector(".box:has(.fault) :is(input, select)")?.focus();

const notes = ({ title, items }, kind) =>
  items.length > 0 && html("div", { class: kind }, html("h3", {}, title), list(items));

function grid({ header, rows, labels, estimates, note, more }) {
  const look = (column) => (column < labels ? "words" : estimates.includes(column) && "estimate");
  const line = ({ cells: [label, ...figures], isKey }) => {
    const shown = figures.some(Boolean) ? figures : []; // a row that heads others has the whole width
    return html(
      "tr",
      { class: isKey && "key" },
      html("th", { scope: "row", colspan: header.length - shown.length }, label),
      shown.map((figure, index) => html("td", { class: look(index + 1), "data-label": header[index + 1] }, figure)),
    );
  };
  const heading = (title, index) => (title ? html("th", { scope: "col", class: look(index) }, title) : html("td"));
  const head = html("tr", {}, header.map(heading));
  return html(
    "div",
    { class: "grid" },
    html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map(line))),
    [more, note].map((text) => text && html("p", { class: "hint" }, text)),
  );
}

// A table that is too wide is set out row by row, so that no figure is cut or out of sight.
export function fitTables() {
  for (const grid of document.querySelectorAll("#answer .grid")) {
    grid.classList.remove("stacked");
    grid.classList.toggle("stacked", grid.scrollWidth > grid.clientWidth);
  }
}

export function downloads(answer, texts) {
  const { saved } = state;
  const offer = (label, ending, look) =>
    button(label, (event) => event.detail < 2 && download(ending, save), { class: look, disabled: !answer.title });
  return html(
    "div",
    { class: "choices" },
    offer(texts.pdf, ".pdf", "primary"),
    offer(texts.xlsx, ".xlsx"),
    html(
      "p",
      { class: "hint", role: "status" },
      saved && `${texts.downloaded} ${saved.name}. ${saved.isRemembered ? texts.remembered : ""}`,
    ),
  );
}

export function save(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME);
}
