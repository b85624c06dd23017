// Each badge's counters against its limits, the blocks in force, and the kill switch.

import { refresh } from "../lib/live.js";
import { table } from "../lib/table.js";
import { button, count, dim, gauge, pager, panel, select, setOptions, tag, view } from "../lib/widgets.js";
import { killSwitch } from "./kill-switch.js";

export function risk(api) {
  const [pages, blockPages] = [pager(100), pager(100)];
  const badge = select([], { "aria-label": "Badge", onchange: () => (pages.rewind(), refresh()) });
  const [counters, bumps, blocks, kill] = [countersTable(), bumpsTable(), blocksTable(api), killSwitch(api)];

  return {
    node: view(
      [
        panel("Quote protections", { kind: "snug", tools: [pages.node, badge] }, counters.node),
        panel("Blocks", { tools: blockPages.node }, blocks.node),
      ],
      [panel("Kill switch", { kind: "fit" }, kill.node), panel("Market-Wide Speed Bump", {}, bumps.node)],
    ),
    async update() {
      if (!badge.options.length) {
        const participants = await api.get("/participants");
        const badges = participants.users.filter((user) => user.kind === "badge");
        setOptions(badge, [["", "All badges"], ...badges.map((user) => user.id)]);
        kill.offer(participants);
      }
      const [live, blocked] = await Promise.all([
        api.get("/risk", { badge: badge.value, ...pages.query() }),
        api.get("/blocks", blockPages.query()),
      ]);
      counters.update(live.risk);
      bumps.update(live.speed_bumps);
      blocks.update(blocked.blocks);
      pages.update(live);
      blockPages.update(blocked);
    },
  };
}

function countersTable() {
  const bar = (row, name) => {
    const counter = row.counters[name];
    if (!counter) return "";
    const value = name === "percentage" ? Math.round(counter.value * 10) / 10 : counter.value;
    return gauge(`${row.badge} ${row.underlying} ${name}`, value, counter.limit);
  };
  return table(
    [
      ["Badge", (row) => row.badge],
      ["Class", (row) => row.underlying],
      ["Period", (row) => row.period_ms ? `${count(row.period_ms)} ms` : "day", "number dim"],
      ["Percentage", (row) => row.counters.contracts ? dim("Active Quote") : bar(row, "percentage"), "number"],
      ["Volume or contracts", (row) => bar(row, row.counters.contracts ? "contracts" : "volume"), "number"],
      ["Delta", (row) => bar(row, "delta"), "number"],
      ["Vega", (row) => bar(row, "vega"), "number"],
      ["Blocked by", (row) => row.blocked && tag(row.blocked, "bad")],
    ],
    { key: (row) => `${row.badge} ${row.underlying}`, empty: "No badges." },
  );
}

function bumpsTable() {
  return table(
    [
      ["Firm", (bump) => [bump.firm, " ", bump.tripped && tag("tripped", "bad")]],
      ["Purges", (bump) => gauge(`${bump.firm} purges`, bump.value, bump.limit), "number"],
      ["Period", (bump) => `${count(bump.period_ms)} ms`, "number dim"],
    ],
    { key: (bump) => bump.firm, empty: "No market makers." },
  );
}

function blocksTable(api) {
  async function allow({ identifier }) {
    await api.post("/re-entry", { identifiers: [identifier] });
    return `${identifier} may re-enter ${api.name}`;
  }
  const reenter = (block) =>
    button("Allow re-entry", () => allow(block), { "aria-label": `Allow re-entry for ${block.identifier}` });
  return table(
    [
      ["Who", (block) => block.identifier],
      ["Class", (block) => block.underlying ?? dim("all")],
      ["Cause", (block) => tag(block.reason, "bad")],
      ["Blocks", (block) => ["orders", "quotes"].filter((what) => block[what]).join(" and ")],
      ["Lifted by", (block) => block.lifted_by, "dim rest"],
      ["", (block) => block.kind !== "purge" && reenter(block), "number"],
    ],
    { key: (block) => `${block.kind} ${block.identifier} ${block.underlying}`, empty: "Nobody is blocked." },
  );
}
