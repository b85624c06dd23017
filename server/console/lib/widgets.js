// The small parts that views are made of.

import { el, show } from "./dom.js";
import { act, refresh } from "./live.js";

const TONES = {
  good: ["open", "trading", "met", "connected"],
  bad: ["halted", "missed"],
  warn: ["pre-open", "quoting", "opening", "reopening", "pending"],
};

export const count = (number) => number.toLocaleString("en-US");
export const seconds = (ms) => `${(ms / 1000).toFixed(1)} s`;
export const timeOf = (iso) => iso.slice(11, 23);
export const dim = (...text) => el("span", { class: "dim" }, text);
export const view = (...stacks) => el("div", { class: "view" }, stacks.map(stack));
const stack = (panels) => el("div", { class: "stack" }, panels);

export function tag(text, tone = Object.keys(TONES).find((key) => TONES[key].includes(text))) {
  return el("span", { class: `tag ${tone ?? "dim"}` }, text);
}

export function panel(title, { tools = [], kind = "" }, ...content) {
  const head = el("header", {}, el("h2", {}, title), tools);
  return el("section", { class: `panel ${kind}`, "aria-label": title }, head, content);
}

/** A button whose action's outcome goes to the status line. */
export function button(text, action, props = {}) {
  return el("button", { type: "button", onclick: () => act(action), ...props }, text);
}

/** A bar that fills as the value nears its limit, with both figures. */
export function gauge(name, value, limit, text = `${count(value)} / ${limit ? count(limit) : "off"}`) {
  const share = limit ? Math.min(value / limit, 1) : 0;
  const tone = share >= 0.9 ? "bad" : share >= 0.6 ? "warn" : "calm";
  const meter = { role: "meter", "aria-label": name, "aria-valuenow": value, "aria-valuemax": limit };
  const bar = el("div", { class: `bar ${tone}`, ...meter }, el("div", { width: share }));
  return el("div", { class: "gauge" }, el("span", { class: value ? "" : "dim" }, text), bar);
}

export const field = (label, input, kind) => el("label", { class: kind }, label, input);
export const numberInput = (props) => el("input", { type: "number", min: 0, ...props });

export function checkbox(label, checked) {
  const input = el("input", { type: "checkbox", checked });
  return { input, node: el("label", { class: "check" }, input, label) };
}

export function select(options = [], props = {}) {
  return setOptions(el("select", props), options);
}

/** Each option is a value, or a value and its label. The choice stays if it is still there. */
export function setOptions(node, options) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  const chosen = node.value;
  show(node, pairs.map(([value, label]) => el("option", { value }, label)));
  if (node.value !== chosen && pairs.some(([value]) => value === chosen)) node.value = chosen;
  return node;
}

export function search(label, onchange = () => {}) {
  const oninput = () => (onchange(), refresh());
  return el("input", { type: "search", placeholder: label, "aria-label": label, oninput });
}

/** A form that shows its action's outcome beneath it, and is not sent twice at once. */
export function form(action, fields, ...buttons) {
  const outcome = el("output");
  let busy = false;
  const onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await act(action, outcome);
    busy = false;
  };
  return el("form", { onsubmit }, fields, el("div", { class: "buttons" }, buttons), outcome);
}

export const submit = (text, kind = "primary") => el("button", { class: kind }, text);

/** Previous and Next for a list that comes a page at a time. They hide if one page is all. */
export function pager(limit) {
  const turn = (text, step) => button(text, () => {
    self.offset = Math.max(shownFrom + step * limit, 0);
  });
  const [previous, next] = [turn("Previous", -1), turn("Next", 1)];
  let shownFrom = 0;
  const self = {
    node: el("span", { class: "buttons", hidden: true }, previous, next),
    offset: null,
    query: () => ({ offset: self.offset, limit }),
    rewind: () => void (self.offset = null),
    update({ more, offset = self.offset ?? 0 }) {
      shownFrom = offset;
      previous.disabled = !offset;
      next.disabled = !more;
      self.node.hidden = !offset && !more;
    },
  };
  return self;
}
