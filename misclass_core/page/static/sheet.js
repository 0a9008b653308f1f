// The sheet as it was read. Its headings, cells and rows' numbers each open a menu.

import { button, html, lazy } from "./dom.js";
import { box, offer, recallNotice } from "./form.js";
import { openMenu } from "./menu.js";
import { goToQuestion, questionCard } from "./question.js";
import { change, look, state, undo } from "./state.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export function sheetPanel({ sheet, form, recall }, texts) {
  const chooser = form.sheet;
  return html(
    "section",
    { id: "sheet", "aria-label": texts.sheet },
    button(texts.toReport, () => document.getElementById("settings").focus(), { class: "skip" }),
    recall && recallNotice(recall),
    html(
      "div",
      { class: "heading" },
      html("h2", {}, texts.sheet),
      button(texts.undo, undo, { class: "link", disabled: state.history.length === 0 }),
      button(texts.afresh, () => change({ do: "afresh" }), { class: "link" }),
    ),
    html("p", { class: "hint" }, sheet.summary && `${sheet.summary} `, texts.sheetHint),
    chooser && html("div", { class: "sheets", "data-key": "sheets" }, box(chooser), tabs(sheet)),
    html("div", { class: "legends", "data-key": "legends" }, sheet.legend.map((each) => legend(each, texts))),
    sheet.rivals.length > 0 &&
      html("div", { class: "rivals choices", "data-key": "rivals" }, texts.rivals, sheet.rivals.map(offer)),
    html("div", { class: "cells", "data-key": "cells" }, table(sheet, texts)),
    pager(sheet, texts),
  );
}

const tabs = (sheet) =>
  sheet.tables.map((name, table) =>
    button(name, () => look({ table }), { "aria-pressed": String(table === sheet.table) }),
  );

function legend({ test, rule, words, hasMore }, texts) {
  const entry = ({ word, label, meaning, count }) => {
    const content = [label, html("b", {}, `× ${count.toLocaleString(state.start.language)}`)];
    const attributes = { class: `word ${meaning}`, title: texts.meanings[meaning] };
    return word === null
      ? html("span", attributes, content)
      : opener(content, () => wordMenu(word, label, texts), attributes);
  };
  return html("p", { class: "legend" }, test && html("b", {}, test), words.map(entry), hasMore && "…", rule);
}

const opener = (content, menu, attributes) =>
  button(content, (event) => openMenu(event.currentTarget, menu()), {
    "aria-haspopup": "dialog",
    ...attributes,
  });

function table(sheet, texts) {
  const { columns, rows, question } = sheet;
  const around = [columns.map((each) => [each.name, each.isAsked]), question?.row, sheet.isJoined, state.start.language];
  const lines = rows.map((row) => lazy("tr", [row, around], () => line(row, sheet, texts)));
  if (question) {
    const cell = html("td", { colspan: columns.length + 1 }, questionCard(question, texts));
    const place = rows.findIndex(({ number }) => number === question.row) + 1;
    lines.splice(place, 0, html("tr", { class: "asking", "data-key": `asking ${place}` }, cell));
  }
  return html(
    "table",
    { onkeydown: moveFocus },
    html("thead", {}, html("tr", {}, html("th", {}, texts.row), columns.map((c, i) => heading(c, i, texts)))),
    html("tbody", {}, lines),
  );
}

function heading(column, index, texts) {
  const menu = () => ({
    title: column.name,
    notes: [column.role, column.evidence, texts.columnHolds],
    options: column.options,
  });
  const content = [
    html("span", { class: "name" }, column.name),
    html("span", { class: column.isUsed ? "role used" : "role" }, column.role),
  ];
  return html(
    "th",
    { scope: "col", class: classes({ asked: column.isAsked, result: column.isResult }) },
    opener(content, menu, { tabindex: index ? -1 : 0 }), // one stop for Tab; arrows do the rest
  );
}

function line(row, sheet, texts) {
  const label = [row.number, row.reason && html("span", { class: "reason" }, row.reason)];
  return html(
    "tr",
    { class: classes({ out: row.reason, asked: row.isAsked }) },
    html("th", { scope: "row" }, opener(label, () => rowMenu(row, sheet, texts), { tabindex: -1 })),
    row.cells.map((each, index) => cell(each, row, sheet.columns[index], sheet, texts)),
  );
}

function cell({ text, meaning }, row, column, sheet, texts) {
  const menu = () => (meaning ? wordMenu(text, text, texts) : valueMenu(text, column, texts));
  const isAsked = column.isAsked && (row.isAsked || sheet.question.row === null);
  return html(
    "td",
    { class: classes({ [meaning]: meaning, asked: isAsked }) },
    opener(text, menu, { tabindex: -1, title: texts.meanings[meaning], "aria-label": !text && texts.empty }),
  );
}

const classes = (wanted) => Object.keys(wanted).filter((name) => wanted[name]).join(" ");

const wordMenu = (word, title, texts) => ({
  title: title || "—",
  notes: [texts.wordMeans],
  options: Object.entries(texts.meanings).map(([meaning, label]) => ({
    label,
    meaning,
    change: { do: "word", word, meaning },
  })),
});

const valueMenu = (text, column, texts) => ({
  title: `${column.name}: ${text || "—"}`,
  options: [{ label: texts.only, change: { do: "only", column: column.name, text } }],
});

function rowMenu({ number, reason, canChange }, sheet, texts) {
  const counts = Boolean(reason);
  const toggle = { label: counts ? texts.countIt : texts.leaveOut, change: { do: "row", row: number, counts } };
  const header = { label: texts.headerRow, change: { do: "header", row: number } };
  return {
    title: `${texts.row} ${number}`,
    notes: [reason, sheet.isJoined && texts.everySheet],
    options: canChange ? [toggle, header] : [header],
  };
}

function pager(sheet, texts) {
  const { table, kind, kinds, position } = sheet;
  const turn = (sign, label, start) =>
    button(sign, () => look({ table, rows: kind, start }), { "aria-label": label, title: label, disabled: start === null });
  return html(
    "div",
    { class: "pager", "data-key": "pager" },
    html(
      "select",
      { "aria-label": texts.show, value: kind, onchange: (event) => look({ table, rows: event.target.value }) },
      kinds.map(({ value, label }) => html("option", { value }, label)),
    ),
    html("span", { class: "hint" }, position.rows, position.columns && `. ${position.columns}`),
    (sheet.earlier ?? sheet.later) !== null && [turn("←", texts.earlier, sheet.earlier), turn("→", texts.later, sheet.later)],
  );
}

function moveFocus(event) {
  const [move, from] = [MOVES[event.key], event.target.closest("th, td")];
  if (!move || event.target.closest("#question")) return;
  event.preventDefault();
  const rows = [...event.currentTarget.querySelectorAll("tr:not(.asking)")];
  const row = rows[rows.indexOf(from.parentElement) + move[0]];
  row?.cells[from.cellIndex + move[1]]?.querySelector("button")?.focus();
}

let seen = {};

// Scrolls to what is new: other rows, the results of a wide sheet, or a question.
export function revealNews(file, sheet) {
  const cells = document.querySelector(".cells");
  if (!sheet || !cells) return;
  const asked = cells.querySelectorAll("thead .asked");
  const wanted = [...(asked.length ? asked : cells.querySelectorAll("thead .result"))];
  // The last of those that fit beside the first, and beside the rows' numbers.
  const room = cells.clientWidth - cells.querySelector("th").offsetWidth;
  const column = wanted.findLast((each) => each.offsetLeft + each.offsetWidth - wanted[0].offsetLeft < room) ?? wanted[0];
  const now = {
    rows: [file.id, sheet.table, sheet.kind, sheet.start].join(),
    column: [file.id, column?.offsetLeft].join(),
    question: sheet.question && file.id + sheet.question.change.prompt,
  };
  if (now.rows !== seen.rows) cells.scrollTop = 0;
  if (now.column !== seen.column && column) {
    cells.scrollLeft = column.offsetLeft + column.offsetWidth + 8 - cells.clientWidth;
  }
  const isTyping = document.activeElement.matches(":is(#settings, #report) input[type=text]");
  if (now.question && now.question !== seen.question && !isTyping) goToQuestion();
  seen = now;
}
