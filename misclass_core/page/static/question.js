// The open question, which stands among the cells that it is about.

import { button, html } from "./dom.js";
import { tickedValues } from "./form.js";
import { change } from "./state.js";

export function questionCard(question, texts) {
  const answer = (value) => change({ ...question.change, value });
  const { options, takesSeveral } = question;
  const onsubmit = (event) => {
    event.preventDefault();
    answer(takesSeveral ? tickedValues(event.target) : event.target.elements[0].value.trim());
  };
  // The second click of a double click would land on the next question.
  const choice = ({ value, label }) => button(label, (event) => event.detail < 2 && answer(value));
  const tick = ({ value, label }) => html("label", {}, html("input", { type: "checkbox", value }), label);
  const blank = html("input", { type: "text", "aria-labelledby": "prompt", autocomplete: "off" });
  const meaning = (option) =>
    button(texts.shortMeanings[option.meaning], (event) => event.detail < 2 && change(option.change), {
      class: `word ${option.meaning}`,
      "aria-label": texts.meanings[option.meaning],
    });
  const line = ({ label, options }) =>
    html("fieldset", { "data-key": label }, html("legend", {}, label), options.map(meaning));
  const controls =
    options.length && !takesSeveral
      ? options.map(choice)
      : [takesSeveral ? options.map(tick) : blank, html("button", { class: "primary" }, texts.confirm)];
  return html(
    "form",
    { id: "question", "data-key": question.change.prompt, "aria-labelledby": "prompt", onsubmit },
    html("p", { id: "prompt" }, question.about && `${question.about} `, question.prompt),
    html("div", { class: "choices" }, question.words?.map(line) ?? controls),
    [question.hint, question.more].map((note) => note && html("p", { class: "hint" }, note)),
  );
}

export function goToQuestion() {
  const card = document.getElementById("question");
  if (!card) return;
  const isTall = card.offsetHeight > 0.7 * card.closest(".cells").clientHeight;
  card.scrollIntoView({ block: isTall ? "start" : "center", inline: "nearest" });
  card.querySelector("input, button").focus({ preventScroll: true });
}
