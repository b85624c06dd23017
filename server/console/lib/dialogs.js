// Modal questions. The browser's own dialog element keeps the focus inside and hands it back.

import { el } from "./dom.js";

function ask(title, content, buttons) {
  const form = el("form", { method: "dialog" }, el("h2", {}, title), content);
  form.append(el("div", { class: "buttons" }, buttons));
  const dialog = el("dialog", { "aria-label": title }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    };
  });
}

/** Resolves to whether the operator went ahead. Enter alone, like Escape, means no. */
export function confirmed(title, consequence) {
  return ask(title, el("p", {}, consequence), [
    el("button", { autofocus: true }, "Back"),
    el("button", { class: "danger", value: "yes" }, "Confirm"),
  ]);
}

export async function askForToken(refused) {
  const input = el("input", { type: "password", autocomplete: "off", required: true, pattern: "[ -~]+" });
  const content = [
    el("label", { class: "wide" }, "Token", input),
    refused && el("p", { class: "bad" }, "The exchange refused that token."),
  ];
  const connect = el("button", { class: "primary", value: "yes" }, "Connect");
  return (await ask("This exchange needs its control token", content, connect)) ? input.value : "";
}
