// The clock, halts, opening duties, and the exchange as a whole.

import { exchange } from "../lib/api.js";
import { confirmed } from "../lib/dialogs.js";
import { el, show } from "../lib/dom.js";
import { table } from "../lib/table.js";
import { button, count, field, form, gauge, numberInput, pager, panel, submit, tag, timeOf, view } from "../lib/widgets.js";
import { classesPanel } from "./halts.js";

export function operations(api) {
  const [classes, duties, clock] = [classesPanel(api), dutiesTable(), clockControls()];
  const pages = pager(100);
  const facts = el("dl", { class: "fields pad" });

  async function reset() {
    const effect = "On every venue, connections are closed, the books emptied and numbering restarted.";
    if (!(await confirmed("Reset the exchange?", effect))) return;
    await exchange.post("/reset");
    return "The exchange is back at its configured start";
  }

  return {
    node: view(
      [classes.node, panel("Primary Market Makers' opening duties", { tools: pages.node }, duties.node)],
      [
        panel("Clock", { kind: "fit" }, clock.node),
        panel("Venue", { tools: button("Reset the exchange…", reset, { class: "danger" }) }, facts),
      ],
    ),
    async update({ mode }) {
      const [{ venues }, owed] = await Promise.all([exchange.get("/venues"), api.get("/opening-duties", pages.query()), classes.update()]);
      const venue = venues.find((one) => one.name === api.name);
      clock.update(mode === "manual", venues.some((one) => one.schedule === "day"));
      duties.update(owed.duties);
      pages.update(owed);
      show(facts, describe(venue).map(([name, value]) => [el("dt", {}, name), el("dd", {}, value)]));
    },
  };
}

function describe(venue) {
  return [
    ["Trading day", `${venue.date}, ${venue.phase}`],
    ["Schedule", venue.schedule],
    ["Allocation", venue.allocation],
    ["Classes", count(venue.classes)],
    ["Series", count(venue.series)],
    ["Open orders", count(venue.open_orders)],
    ["Halted", venue.halted.join(" ") || "none"],
    ...Object.entries(venue.ports).map(([name, port]) => [`Port ${name}`, port]),
  ];
}

function clockControls() {
  const ms = numberInput({ value: 1000, required: true });
  const move = async (path, body) => {
    const { time } = await exchange.post(`/clock/${path}`, body);
    return `Market time is ${time.slice(0, 10)} ${timeOf(time)}`;
  };
  const jump = (text, path) => button(`${text}…`, async () =>
    (await confirmed(`Jump to the ${text.toLowerCase()}?`, "Market time moves on for every venue, and cannot go back."))
      && move(path));
  const advance = submit("Advance");
  const jumps = [jump("Next phase", "next-phase"), jump("Next day", "next-day")];
  const hint = el("p", { class: "dim" });
  const fields = [field("Milliseconds", ms, "wide"), hint];
  return {
    node: form(() => move("advance", { ms: ms.valueAsNumber }), fields, advance, jumps),
    update(manual, scheduled) {
      advance.disabled = ms.disabled = !manual;
      for (const one of jumps) one.disabled = !scheduled;
      const reasons = [!manual && "A real clock runs by itself. ", !scheduled && "Every venue is always open."];
      show(hint, reasons);
    },
  };
}

function dutiesTable() {
  return table(
    [
      ["Badge", (duty) => duty.badge],
      ["Class", (duty) => duty.underlying],
      ["Series quoted", (duty) => el("div", { class: "progress" }, gauge("Series quoted", duty.quoted, duty.assigned)), "number"],
      ["Due", (duty) => duty.due && timeOf(duty.due), "number"],
      ["Status", (duty) => tag(duty.status)],
    ],
    { key: (duty) => `${duty.badge} ${duty.underlying}`, empty: "No duties today." },
  );
}
