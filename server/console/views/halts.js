// Halting and resuming classes.

import { part } from "../lib/api.js";
import { confirmed } from "../lib/dialogs.js";
import { table } from "../lib/table.js";
import { button, pager, panel, search, tag } from "../lib/widgets.js";

export function haltButton(api, { symbol, halted }) {
  const path = `/halts/${part(symbol)}`;
  async function halt() {
    if (!(await confirmed(`Halt ${symbol} on ${api.name}?`, "Trading stops in every series of the class."))) return;
    await api.put(path);
    return `${symbol} halted on ${api.name}`;
  }
  async function resume() {
    await api.delete(path);
    return `${symbol} resumed on ${api.name}`;
  }
  const [text, action] = halted ? ["Resume", resume] : ["Halt", halt];
  return button(text, action, { "aria-label": `${text} ${symbol}` });
}

export function classesPanel(api) {
  const pages = pager(100);
  const finder = search("Find a class", pages.rewind);
  const rows = table(
    [
      ["Class", (one) => one.symbol],
      ["Kind", (one) => one.kind, "dim"],
      ["Increments", (one) => one.increments, "dim"],
      ["Underlying", (one) => one.price, "number"],
      ["Expiries", (one) => one.expiries.length, "number"],
      ["", (one) => [one.halted && tag("halted"), " ", haltButton(api, one)], "number"],
    ],
    { key: (one) => one.symbol, empty: "No classes." },
  );
  return {
    node: panel("Classes", { kind: "snug", tools: [pages.node, finder] }, rows.node),
    async update() {
      const answer = await api.get("/classes", { prefix: finder.value.trim(), ...pages.query() });
      pages.update(answer);
      rows.update(answer.classes);
    },
  };
}
