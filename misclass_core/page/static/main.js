// The page as a whole: its bar, its notices, and the file coming in.

import { answerPanel, downloads, fitTables } from "./answer.js";
import { button, html, update } from "./dom.js";
import { box, headingBoxes, settingsPanel } from "./form.js";
import { formScreen, refreshForm, restoreForm } from "./forms.js";
import { showMemory } from "./memory.js";
import { takeLeave } from "./server.js";
import { revealNews, sheetPanel } from "./sheet.js";
import * as tab from "./state.js";
import { welcome } from "./welcome.js";

const PULSE_PAUSE = 20_000;
const { state } = tab;
const page = document.getElementById("page");
const picker = document.getElementById("picker");

const isAtWork = () => Boolean(state.view?.draft) && !state.isAtHome && !state.form;
const title = (texts) => state.form?.view.title ?? ((!state.isAtHome && state.file?.name) || texts.title);

function draw() {
  if (!state.start) return;
  const { texts, language } = state.start;
  document.documentElement.lang = language;
  document.title = `${title(texts)} – misclass`;
  const content = state.form ? formScreen(texts) : isAtWork() ? workspace(texts) : welcome(texts);
  update(page, bar(texts), notices(texts), html("div", { id: "progress", role: "status" }), content);
  showWaiting();
  fitTables();
  revealNews(state.file, state.view?.sheet);
}

function showWaiting() {
  page.setAttribute("aria-busy", tab.isBusy());
  const place = document.getElementById("progress");
  if (!place) return;
  const { texts } = state.start;
  const share = state.progress?.share ?? null;
  const meter = html("progress", share === null ? { "data-key": "unknown" } : { value: share });
  const label = share === null ? texts.working : texts.reading;
  update(place, state.progress && html("label", {}, label, meter));
}

function bar(texts) {
  const { languages, language, files } = state.start;
  const options = Object.entries(languages).map(([value, name]) => html("option", { value }, name));
  const others = files.length > 1 ? files.filter(({ id }) => id !== state.file?.id) : [];
  return html(
    "header",
    {},
    html("h1", {}, "misclass", html("span", {}, title(texts))),
    others.map((file) => button(file.name, () => tab.openGiven(file))),
    isAtWork() && [
      button(texts.home, () => tab.setAtHome(true), { "data-key": "home" }),
      button(texts.another, () => picker.click(), { "data-key": "another" }),
    ],
    state.isAtHome && !state.form && button(texts.resume, () => tab.setAtHome(false), { "data-key": "home" }),
    button(texts.memory, showMemory, { "data-key": "memory" }),
    html(
      "select",
      {
        "aria-label": "Language / Idioma",
        value: language,
        onchange: (event) => tab.setLanguage(event.target.value, refreshForm),
      },
      options,
    ),
  );
}

function notices(texts) {
  const lines = state.isStopped ? [texts.stopped] : state.notices;
  return html(
    "div",
    { id: "notices", role: "alert" },
    lines.map((line) => html("p", {}, line)),
    lines.length > 0 && !state.isStopped && button(texts.close, tab.dismiss),
  );
}

function workspace(texts) {
  const { sheet, form, answer } = state.view;
  return html(
    "main",
    { class: sheet ? "workspace" : "workspace alone", "data-key": state.file.id, inert: state.isStopped },
    sheet && sheetPanel(state.view, texts),
    form.sections && settingsPanel(form, texts),
    html(
      "div",
      { id: "report" },
      html(
        "div",
        { class: "scrolls", tabindex: 0 },
        form.note && html("p", { class: "hint" }, form.note),
        answerPanel(answer, texts, form.region && box(form.region)),
      ),
      html("footer", {}, headingBoxes(form.heading), downloads(answer, texts)),
    ),
  );
}

picker.onchange = () => {
  if (picker.files.length) tab.openDropped([...picker.files]);
  picker.value = ""; // so that the same file can be chosen again after it was corrected
};
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  page.classList.add("receiving");
});
addEventListener("dragleave", () => page.classList.remove("receiving"));
addEventListener("drop", (event) => {
  page.classList.remove("receiving");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  tab.openDropped([...event.dataTransfer.files]);
});
addEventListener("paste", (event) => {
  if (!state.start || state.form || event.target.closest?.("input[type=text], textarea")) return;
  // Excel also offers a picture of the cells, so text comes before files.
  const { clipboardData } = event;
  const text = clipboardData.getData("text/plain");
  if (clipboardData.files.length && !/[\t\n]/.test(text)) tab.openDropped([...clipboardData.files]);
  else tab.openPasted(text);
});
addEventListener("resize", fitTables);
addEventListener("pageshow", tab.keepAlive);
addEventListener("focus", tab.keepAlive);
addEventListener("pagehide", takeLeave);
setInterval(tab.keepAlive, PULSE_PAUSE);

Object.assign(tab.listeners, { changed: draw, waiting: showWaiting });
tab.begin(restoreForm);
