// The seven forms: choosing one, typing in it, and downloading what comes of it.

import { answerPanel, save } from "./answer.js";
import { button, html } from "./dom.js";
import { entries, headingBoxes } from "./forms-boxes.js";
import { ask, listeners, state, step, tell } from "./state.js";

const TYPING_PAUSE = 200;
const KEPT = `${location.pathname} forms`;

// The open form, and what was typed in each, so that neither a reload nor going back loses it.
const kept = JSON.parse(sessionStorage.getItem(KEPT)) ?? { open: null, typed: {} };
addEventListener("pagehide", () => sessionStorage.setItem(KEPT, JSON.stringify({ ...kept, open: state.form?.name })));
const typedIn = (name) => (kept.typed[name] ??= {});
let edits = 0;

async function show(name) {
  const view = await ask("form", { name, typed: typedIn(name) });
  state.form = { name, view, saved: null };
}

export const refreshForm = async () => state.form && show(state.form.name);
export const restoreForm = async () => kept.open && show(kept.open);

async function open(name) {
  await step(async () => {
    const isNew = !(name in kept.typed);
    await show(name);
    if (isNew) Object.assign(typedIn(name), state.form.view.remembered);
  });
  document.querySelector(".entries input:not([placeholder])")?.focus();
}

const close = () => step(async () => (state.form = null));

// The step starts at once, so that the old figures are dimmed; of a run of edits the last one asks.
function replaceTyped(typed) {
  kept.typed[state.form.name] = typed;
  const [mine, pause] = [++edits, new Promise((done) => setTimeout(done, TYPING_PAUSE))];
  step(async () => {
    await pause;
    if (mine === edits) await refreshForm();
  });
}

const edit = (texts) => replaceTyped({ ...typedIn(state.form.name), ...texts });

function replaceAll(typed) {
  const { name, view } = state.form;
  const heading = view.heading.map(({ key }) => [key, typedIn(name)[key] ?? ""]);
  replaceTyped({ ...typed, ...Object.fromEntries(heading) });
  listeners.changed();
}

// Cells from a spreadsheet fill the table from this box on, to the right and down.
addEventListener("paste", (event) => {
  const key = state.form && event.target.name;
  const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
  if (!key || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const parts = state.form.view.groups.flatMap((group) => group.parts);
  const keys = parts.find((part) => part.keys?.flat().includes(key))?.keys ?? [[key]];
  const top = keys.findIndex((row) => row.includes(key));
  const left = keys[top].indexOf(key);
  const cells = text
    .split(/\r?\n/)
    .flatMap((line, down) => line.split("\t").map((cell, across) => [keys[top + down]?.[left + across], cell]));
  if (cells.some(([place, cell]) => !place && cell.trim())) tell([state.form.view.texts.overflow]);
  else edit(Object.fromEntries(cells.filter(([place]) => place)));
  listeners.changed();
});

const download = (ending) =>
  step(async () => {
    const { name } = state.form;
    const reply = await ask("form_download", { name, typed: typedIn(name), ending });
    if (!reply.content) return;
    save(reply.name, Uint8Array.from(atob(reply.content), (letter) => letter.charCodeAt(0)));
    state.form.saved = reply.name;
  });

export function formChoices() {
  const { title, questions } = state.start.forms;
  return html(
    "section",
    { class: "form-choices" },
    html("h2", {}, title),
    questions.map(({ name, question }) => button(question, () => open(name))),
  );
}

export function formScreen(texts) {
  const { name, view, saved } = state.form;
  const form = { typed: typedIn(name), edit };
  const offer = (label, ending, look) =>
    button(label, (event) => event.detail < 2 && download(ending), { class: look, disabled: !view.answer.title });
  return html(
    "main",
    { class: "typed-form", "data-key": `form ${name}`, inert: state.isStopped },
    html(
      "div",
      { class: "entries" },
      html(
        "div",
        { class: "actions" },
        button(view.texts.back, close),
        button(view.texts.example, () => replaceAll(view.example), { class: "link" }),
        button(view.texts.clear, () => replaceAll({}), { class: "link" }),
      ),
      html("p", {}, view.purpose),
      entries(view, form),
    ),
    html("div", { class: "outcome", role: "region", "aria-label": view.title, tabindex: 0 }, answerPanel(view.answer, texts)),
    html(
      "footer",
      {},
      headingBoxes(view.heading, form),
      offer(texts.pdf, ".pdf", "primary"),
      offer(view.texts.filled, ".xlsx"),
      html("p", { class: "hint", role: "status" }, saved && `${texts.downloaded} ${saved}.`),
    ),
  );
}
