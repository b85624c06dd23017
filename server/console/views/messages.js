// The decoded message log, with the exchange's explanations in their places.

import { exchange } from "../lib/api.js";
import { el, show } from "../lib/dom.js";
import { refresh } from "../lib/live.js";
import { table } from "../lib/table.js";
import { button, checkbox, dim, panel, search, select, setOptions, tag, timeOf, view } from "../lib/widgets.js";

const KEPT = 200;
const MAX_SUMMARY = 300;
const DIRECTIONS = [["", "Everything"], ["in", "Received"], ["out", "Sent"], ["note", "Explanations"]];
// Fields that would crowd out a message's substance. The detail still has them.
const ROUTINE = /^(seconds|nanoseconds|(sent_)?timestamp|message_id|BeginString|BodyLength|MsgType|CheckSum|\w+CompID|\w+Time)$/;
// What a reader looks for first.
const LEADING = ["ExecType", "Text", "Side", "OrderQty", "Symbol", "Price", "LastShares", "LastPx", "ClOrdID"];
const TAGS = { in: ["in", "good"], out: ["out", "dim"], note: ["why", "warn"] };

export function messages(api) {
  const [text, type] = [search("Find text"), search("Type or topic")];
  const login = select([], { "aria-label": "Login", onchange: refresh });
  const direction = select(DIRECTIONS, { "aria-label": "Direction", onchange: refresh });
  const [heartbeats, paused] = [checkbox("Heartbeats", false), checkbox("Pause", false)];
  const detail = el("div", { class: "rows pad" }, dim("Choose a message to see its fields."));
  let log = { filters: null, last: null, entries: [] };
  let chosen = null;

  function choose(entry) {
    const { fields = {}, ...envelope } = entry;
    chosen = entry.id;
    show(detail, fieldList([envelope, fields].flatMap(Object.entries)));
    refresh();
  }

  const rows = table(
    [
      ["Time, UTC", (entry) => button(timeOf(entry.time), () => choose(entry), { class: "link" }), "code dim"],
      ["Who", (entry) => entry.login ?? dim(entry.peer)],
      ["", (entry) => tag(...TAGS[entry.direction])],
      ["Type", (entry) => [entry.type, " ", dim(entry.name?.replaceAll("_", " "))], "short"],
      ["Content", summary, "rest", (entry) => (entry.text ? "prose warn" : "code")],
    ],
    { key: (entry) => entry.id, choose, empty: "No messages.", rowClass: (entry) => entry.id === chosen && "chosen" },
  );

  async function load() {
    const query = {
      venue: api.name,
      login: login.value,
      direction: direction.value,
      type: type.value.trim(),
      text: text.value.trim(),
      heartbeats: heartbeats.input.checked,
      limit: KEPT,
    };
    const filters = JSON.stringify(query);
    if (filters === log.filters) {
      if (paused.input.checked) return;
      const { messages: fresh, last } = await exchange.get("/messages", { ...query, after: log.last });
      // A full page means that the log runs ahead of us, and then only its end is of use.
      if (fresh.length < KEPT && last >= log.last) {
        log = { filters, last, entries: [...fresh.reverse(), ...log.entries].slice(0, KEPT) };
        return;
      }
    }
    const { messages: newest, last } = await exchange.get("/messages", query);
    log = { filters, last, entries: newest.reverse() };
  }

  const tools = [text, type, login, direction, heartbeats.node, paused.node];
  return {
    node: view([panel("Messages", { tools }, rows.node)], [panel("Detail", {}, detail)]),
    async update() {
      if (!login.options.length) {
        const { logins } = await api.get("/logins");
        setOptions(login, [["", "All logins"], ...logins.map((one) => one.name)]);
      }
      await load();
      rows.update(log.entries);
    },
  };
}

const spelled = (value, indent) => (typeof value === "object" ? JSON.stringify(value, null, indent) : String(value));

function summary({ text, fields = {} }) {
  const rank = ([name]) => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);
  const pairs = Object.entries(fields)
    .map(([name, value]) => [name.replace(/\(\d+\)$/, ""), value])
    .filter(([name]) => !ROUTINE.test(name))
    .sort((one, other) => rank(one) - rank(other))
    .map(([name, value]) => `${name}=${spelled(value)}`);
  return text ?? pairs.join("  ").slice(0, MAX_SUMMARY);
}

function fieldList(pairs) {
  return el("dl", { class: "fields" }, pairs.map(([name, value]) => [el("dt", {}, name), el("dd", {}, spelled(value, 1))]));
}
