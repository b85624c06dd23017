// Logins and their connections, with the chosen login's timeout and faults.

import { part } from "../lib/api.js";
import { refresh } from "../lib/live.js";
import { table } from "../lib/table.js";
import {
  button, count, dim, field, form, gauge, numberInput, panel, search, seconds, select, setOptions, submit, tag, view,
} from "../lib/widgets.js";
import { faults } from "./faults.js";

const MAX_ROWS = 200;

export function connections(api) {
  const finder = search("Find a login");
  const summary = dim();
  const login = select([], { "aria-label": "Login", onchange: refresh });
  const trouble = faults(api, login);
  const choose = (row) => {
    login.value = row.name;
    refresh();
  };

  const rows = table(
    [
      ["Login", (row) => button(row.name, () => choose(row), { class: "link" })],
      ["Port", (row) => row.link?.port ?? row.protocol, "dim"],
      ["For", (row) => (row.badges.length ? row.badges : row.firms).join(" "), "rest"],
      ["State", (row) => tag(row.link ? "connected" : "offline")],
      ["Peer", (row) => row.link?.peer, "code dim"],
      ["Last heard", (row) => row.link && seconds(row.link.last_heard_ms), "number"],
      ["Time to logoff", untilLogoff, "number"],
      ["Timeout", (row) => seconds(row.link?.timeout_ms ?? row.persistent_timeout_ms ?? row.default_timeout_ms), "number"],
      ["On loss", onLoss, "dim"],
      ["Orders", (row) => row.open_orders ? count(row.open_orders) : "", "number"],
    ],
    {
      key: (row) => `${row.name} ${row.link?.port ?? row.protocol}`,
      choose,
      empty: "No logins.",
      rowClass: (row) => row.name === login.value && "chosen",
    },
  );

  return {
    node: view(
      [panel("Connections", { tools: [summary, finder] }, rows.node)],
      [
        panel("Faults", { kind: "snug", tools: login }, trouble.nodes),
        panel("Persistent timeout", {}, timeoutForm(api, login)),
      ],
    ),
    async update() {
      const { logins } = await api.get("/logins");
      const found = logins.filter((one) => one.name.toUpperCase().includes(finder.value.trim().toUpperCase()));
      const cut = found.length > MAX_ROWS ? `; showing the first ${MAX_ROWS}` : "";
      summary.textContent = `${logins.filter((one) => one.connected).length} of ${logins.length} connected${cut}`;
      setOptions(login, logins.map((one) => one.name));
      rows.update(found.slice(0, MAX_ROWS).flatMap((one) =>
        one.connected ? one.connections.map((link) => ({ ...one, link })) : [one]));
      if (login.value) await trouble.update();
    },
  };
}

function untilLogoff({ name, link }) {
  return link && gauge(`${name} silence`, link.last_heard_ms, link.timeout_ms, seconds(link.logoff_in_ms));
}

function onLoss({ protocol, cancel_on_disconnect: cancels }) {
  if (protocol === "sqf") return "purge quotes";
  return cancels ? "cancel orders" : "";
}

function timeoutForm(api, login) {
  const ms = numberInput({ required: true });
  const path = () => `/logins/${part(login.value)}/timeout`;
  async function set() {
    const status = await api.put(path(), { ms: ms.valueAsNumber });
    return `${status.name} gets ${status.persistent_timeout_ms} ms from its next connection`;
  }
  async function clear() {
    const status = await api.delete(path());
    return `${status.name} gets the default of ${status.default_timeout_ms} ms from its next connection`;
  }
  const fields = field("Silence before the chosen login is logged off, in ms", ms, "wide");
  return form(set, fields, submit("Set timeout"), button("Use the default", clear));
}
