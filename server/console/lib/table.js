// A live table. Rows are updated in place, and its buttons are one tab stop with arrow keys inside.

import { el, patch } from "./dom.js";

/**
 * A column is `[title, content(row), classes, moreClasses(row)]`, the last two optional.
 * `key` tells rows apart, and `empty` is shown when there are none. `choose` gets a clicked row.
 */
export function table(columns, { key, empty = "", rowClass = () => null, choose }) {
  const titles = columns.map(([title, , classes]) => el("th", { class: classes }, title));
  const body = el("tbody", { onkeydown: moveFocus });
  const note = el("p", { class: "pad dim" });
  const grid = el("table", {}, el("thead", {}, el("tr", {}, titles)), body);
  let shown = new Map();

  const render = (row) => el("tr", { class: rowClass(row), onclick: () => choose?.(row) }, columns.map(
    ([, content, classes = "", more]) => el("td", { class: `${classes} ${more?.(row) ?? ""}` }, content(row)),
  ));

  function update(rows) {
    const wanted = new Map(rows.map((row, index) => [key(row, index), render(row)]));
    for (const [id, old] of shown) if (!wanted.has(id)) old.remove();
    [...wanted].forEach(([id, fresh], index) => {
      const node = shown.get(id) ?? fresh;
      if (node !== fresh) patch(node, fresh);
      if (body.children[index] !== node) body.insertBefore(node, body.children[index] ?? null);
      wanted.set(id, node);
    });
    shown = wanted;
    note.textContent = rows.length ? "" : empty;
    keepOneTabStop(body);
  }

  return { node: el("div", { class: "rows" }, grid, note), update };
}

function keepOneTabStop(body) {
  const buttons = [...body.querySelectorAll("button")];
  const stop = buttons.find((one) => one === document.activeElement)
    ?? body.querySelector("button[tabindex='0']") ?? buttons[0];
  for (const one of buttons) one.tabIndex = one === stop ? 0 : -1;
}

function moveFocus(event) {
  const step = { ArrowUp: -1, ArrowLeft: -1, ArrowDown: 1, ArrowRight: 1 }[event.key];
  const cell = event.target.closest("td");
  if (!step || !cell) return;
  const line = event.key === "ArrowUp" || event.key === "ArrowDown"
    ? this.querySelectorAll(`td:nth-child(${cell.cellIndex + 1}) button`)
    : cell.parentNode.querySelectorAll("button");
  line[[...line].indexOf(event.target) + step]?.focus();
  keepOneTabStop(this);
  event.preventDefault();
}
