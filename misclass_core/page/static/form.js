// The boxes to fill in, as the server describes them.

import { button, html, list } from "./dom.js";
import { openMenu } from "./menu.js";
import { change, type } from "./state.js";

export function settingsPanel({ sections, more }, texts) {
  const section = ({ title, boxes, menu }, index) =>
    html(
      "section",
      { "data-key": `settings ${index}`, "aria-label": title },
      html("div", { class: "heading" }, html("h2", {}, title), menu && menuButton(menu)),
      html("div", { class: "boxes" }, boxes.map(box)),
    );
  return html(
    "div",
    { id: "settings", tabindex: -1, role: "group", "aria-label": texts.settings },
    sections.map(section),
    html(
      "details",
      { open: more.boxes.some(({ fault }) => fault) },
      html("summary", {}, more.title),
      html("div", { class: "boxes" }, more.boxes.map(box)),
    ),
  );
}

export const headingBoxes = ({ title, boxes }) =>
  html("div", { class: "boxes", role: "group", "aria-label": title }, boxes.map(box));

export const offer = ({ label, change: what }) => button(label, () => change(what));

export function recallNotice({ title, chooser, lines, outcome, buttons }) {
  return html(
    "aside",
    { class: "recall" },
    html("p", {}, title),
    chooser && box(chooser),
    list(lines),
    outcome && html("p", {}, outcome),
    html("div", { class: "choices" }, buttons.map(offer)),
  );
}

const menuButton = ({ label, options }) =>
  button(label, (event) => openMenu(event.currentTarget, { title: label, options }), {
    class: "link",
    "aria-haspopup": "dialog",
  });

export function box(described) {
  const { kind, fault, hint, isWide } = described;
  return html(
    "div",
    { class: `box ${kind} ${isWide ? "wide" : ""}`, "data-key": JSON.stringify([described.change, kind === "radios" && described.label]) },
    CONTROLS[kind](described, (value) => ({ ...described.change, value })),
    fault ? html("p", { class: "fault" }, fault) : hint && html("p", { class: "hint" }, hint),
  );
}

const labelled = ({ label, unit }, control) =>
  html("label", {}, html("span", {}, unit ? `${label} (${unit})` : label), control);

const ticked = (label, attributes) => html("label", {}, html("input", attributes), html("span", {}, label));

const CONTROLS = {
  note: (box) => html("p", { class: "hint" }, box.label),
  button: offer,
  text: (box, making) =>
    labelled(
      box,
      html("input", {
        type: "text",
        value: box.value,
        placeholder: box.example,
        autocomplete: "off",
        inputmode: box.unit && "decimal",
        "aria-invalid": box.fault && "true",
        oninput: (event) => type(making(event.target.value)),
      }),
    ),
  select: (box, making) =>
    labelled(
      box,
      html(
        "select",
        {
          value: box.value,
          "aria-invalid": box.fault && "true",
          onchange: (event) => change(making(event.target.value)),
        },
        box.options.map(({ value, label }) => html("option", { value }, label)),
      ),
    ),
  check: (box, making) =>
    ticked(box.label, {
      type: "checkbox",
      checked: box.value,
      onchange: (event) => change(making(event.target.checked)),
    }),
  checks: (box, making) =>
    html(
      "fieldset",
      { onchange: (event) => change(making(tickedValues(event.currentTarget))) },
      html("legend", {}, box.label),
      box.options.map(({ value, label }) =>
        ticked(label, { type: "checkbox", value, checked: box.value.includes(value) }),
      ),
    ),
  radios: (box, making) =>
    html(
      "fieldset",
      { onchange: (event) => change(making(event.target.value)) },
      html("legend", {}, box.label),
      box.options.map(({ value, label }) =>
        ticked(label, { type: "radio", name: box.change.do, value, checked: box.value === value }),
      ),
    ),
};

export const tickedValues = (group) => [...group.querySelectorAll(":checked")].map(({ value }) => value);
