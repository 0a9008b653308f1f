// The first screen: a file, pasted cells or an example.

import { button, html } from "./dom.js";
import { formChoices } from "./forms.js";
import { openExample, openPasted, state } from "./state.js";

// A browser may not let the page read the clipboard; the user is then told of Ctrl+V.
const paste = async () => openPasted(await (navigator.clipboard?.readText?.().catch(() => "") ?? ""));

export function welcome(texts) {
  const refusal = state.view?.refusal;
  return html(
    "main",
    { class: "welcome", "data-key": "welcome" },
    refusal && html("p", { class: "problem", role: "alert" }, refusal),
    html(
      "div",
      { class: "with-file" },
      html(
        "section",
        { class: "target" },
        html("h2", {}, texts.drop),
        html("p", {}, texts.kinds),
        html(
          "div",
          { class: "choices" },
          button(texts.choose, () => document.getElementById("picker").click(), { class: "primary" }),
          button(texts.paste, paste),
        ),
        html("p", { class: "hint" }, texts.private),
      ),
      html(
        "section",
        { class: "examples" },
        html("h2", {}, texts.examples),
        html(
          "div",
          { class: "choices" },
          state.start.examples.map(({ name, title }) => button(title, () => openExample(name))),
        ),
      ),
    ),
    formChoices(),
  );
}
