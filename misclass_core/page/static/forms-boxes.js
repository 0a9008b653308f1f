// A form's boxes and tables, as the server describes them. `form` has what was typed, and `edit`.

import { html } from "./dom.js";

export const entries = ({ groups, texts }, form) =>
  groups.map(({ title, parts }) =>
    html(
      "section",
      {},
      title && html("h2", { class: "heading" }, title),
      parts.map(({ boxes, ...table }) =>
        boxes ? boxes.map((box, index) => entry(box, form, boxes[index + 1])) : grid(table, form, texts),
      ),
    ),
  );

export const headingBoxes = (boxes, form) =>
  html("div", { class: "letterhead" }, boxes.map((box) => entry(box, form)));

function control(box, { typed, edit }, attributes) {
  const shared = { name: box.key, "aria-invalid": box.fault && "true", ...attributes };
  const send = (event) => edit({ [box.key]: event.target.value });
  if (box.options) {
    const options = box.options.map(([value, label]) => html("option", { value }, label));
    return html("select", { ...shared, value: typed[box.key] ?? box.default, onchange: send }, options);
  }
  return html("input", {
    ...shared,
    type: "text",
    value: typed[box.key] ?? "",
    placeholder: box.default || null,
    autocomplete: "off",
    inputmode: box.isNumber && "decimal",
    oninput: send,
  });
}

// A fault that two neighbours share is said once, under the second.
function entry(box, form, next) {
  const [note, fault] = [`note-${box.key}`, `fault-${box.key}`];
  const label = box.unit ? `${box.label} (${box.unit})` : box.label;
  return html(
    "div",
    { class: box.options ? "entry choice" : "entry", "data-key": box.key },
    html("label", {}, html("span", {}, label), control(box, form, { "aria-describedby": `${fault} ${note}` })),
    html("p", { id: note, class: "hint" }, box.hint && html("i", {}, box.hint), box.help),
    html("p", { id: fault, class: "fault", hidden: box.fault === next?.fault }, box.fault),
  );
}

// From a count, Tab leads to the next count and past a row's label, which Shift+Tab reaches.
function passLabel(event) {
  if (event.key !== "Tab" || event.shiftKey || !event.target.inputMode) return;
  const boxes = [...event.currentTarget.querySelectorAll("input")];
  const [next, after] = boxes.slice(boxes.indexOf(event.target) + 1);
  if (!next?.placeholder) return;
  event.preventDefault();
  after.focus();
  after.select();
}

// Each row's faults stand right under it.
function grid({ rows, helps }, form, texts) {
  const line = (cells, index) => {
    const id = `fault-${cells.find(({ box }) => box)?.box.key}`;
    const faults = [...new Set(cells.map(({ box }) => box?.fault).filter(Boolean))];
    const isSaidBelow = (fault) => rows[index + 1]?.some(({ box }) => box?.fault === fault);
    const cell = ({ box, label, total }) => {
      if (box) return html("td", {}, control(box, form, { "aria-label": box.label, "aria-describedby": box.fault && id }));
      return label ? html("th", { scope: index ? "row" : "col" }, label) : html("td", {}, total);
    };
    return [
      html("tr", { "data-key": index }, cells.map(cell)),
      faults.length > 0 &&
        html(
          "tr",
          { "data-key": id, hidden: faults.every(isSaidBelow) },
          html("td", { id, class: "fault", colspan: cells.length }, faults.join(" ")),
        ),
    ];
  };
  return [
    html("table", { class: "counts", onkeydown: passLabel }, html("tbody", {}, rows.map(line))),
    [texts.paste, ...helps].map((help) => html("p", { class: "hint" }, help)),
  ];
}
