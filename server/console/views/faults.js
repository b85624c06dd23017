// Injecting faults into one login's connection, and clearing them.

import { part } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { table } from "../lib/table.js";
import { button, checkbox, field, form, numberInput, select, submit } from "../lib/widgets.js";

// What each kind does, and the options that it takes.
const KINDS = {
  "heartbeat-timeout": ["Log it off as if its timeout had run out."],
  close: ["Close the socket without a word."],
  reset: ["Reset the socket."],
  silence: ["Send nothing, not even heartbeats.", "ms"],
  delay: ["Hold each message back.", "ms"],
  slice: ["Send output a few bytes at a time.", "bytes", "ms"],
  drop: ["Drop the connection after some more messages.", "after"],
  "refuse-logins": ["Refuse its next logins.", "count"],
  "skip-sequence": ["FIX: skip outbound sequence numbers.", "count"],
  "repeat-sequence": ["FIX: send the next message twice.", "poss_dup"],
  garble: ["Corrupt its next messages.", "count"],
  "reject-order": ["Reject its next orders.", "count"],
  "fill-before-cancel": ["Fill an order just before its cancel arrives.", "size"],
};

function option(name) {
  if (name === "poss_dup") {
    const { input, node } = checkbox(name, false);
    return { node, value: () => input.checked };
  }
  const input = numberInput({ placeholder: "default" });
  return { node: field(name, input), value: () => (input.value ? input.valueAsNumber : null) };
}

/** `login` is the select that says whose faults these are. */
export function faults(api, login) {
  const kind = select(Object.keys(KINDS), { onchange: showOptions });
  const about = el("p", { class: "dim" });
  const names = new Set(Object.values(KINDS).flatMap(([, ...taken]) => taken));
  const options = new Map([...names].map((name) => [name, option(name)]));
  const path = () => `/logins/${part(login.value)}/faults`;

  function showOptions() {
    const [text, ...taken] = KINDS[kind.value];
    about.textContent = text;
    for (const [name, { node }] of options) node.hidden = !taken.includes(name);
  }

  async function inject() {
    const values = KINDS[kind.value].slice(1).map((name) => [name, options.get(name).value()]);
    await api.post(path(), { kind: kind.value, ...Object.fromEntries(values) });
    return `Injected ${kind.value} for ${login.value}`;
  }

  async function clear() {
    await api.delete(path());
    return `Cleared the faults of ${login.value}`;
  }

  const terms = ({ kind: _, ...rest }) => Object.entries(rest).map((pair) => pair.join(" ")).join(", ");
  const armed = table([["Armed", (fault) => fault.kind], ["Options", terms, "code dim"]], {
    key: (fault) => fault.kind,
    empty: "No fault is armed.",
  });
  const fields = [field("Fault", kind, "wide"), about, [...options.values()].map(({ node }) => node)];
  showOptions();
  return {
    nodes: [form(inject, fields, submit("Inject", "danger"), button("Clear all", clear)), armed.node],
    update: async () => armed.update((await api.get(path())).faults),
  };
}
