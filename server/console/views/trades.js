// The latest trades, each of which can be busted.

import { confirmed } from "../lib/dialogs.js";
import { table } from "../lib/table.js";
import { button, count, dim, timeOf } from "../lib/widgets.js";

export function tradesTable(api) {
  async function bust({ id, size, series, price }) {
    const terms = `${size} ${series} at ${price}. Both sides are told, and neither order reopens.`;
    if (!(await confirmed(`Bust trade ${id}?`, terms))) return;
    await api.post(`/trades/${id}/bust`);
    return `Trade ${id} busted`;
  }

  const party = (side) => [side.firm, " ", dim(side.client_id ?? `quote ${side.badge}`)];
  const rows = table(
    [
      ["Time", (trade) => timeOf(trade.time), "code dim"],
      ["Series", (trade) => trade.series, "code"],
      ["Size", (trade) => count(trade.size), "number"],
      ["Price", (trade) => trade.price, "number"],
      ["Buyer", (trade) => party(trade.buy)],
      ["Seller", (trade) => party(trade.sell)],
      ["Kind", (trade) => trade.kind, "dim"],
      ["", (trade) => trade.busted ? "busted" : button("Bust", () => bust(trade)), "number"],
    ],
    { key: (trade) => trade.id, empty: "No trades yet.", rowClass: (trade) => trade.busted && "busted" },
  );
  return {
    node: rows.node,
    async load(filters) {
      const answer = await api.get("/trades", filters);
      rows.update(answer.trades);
      return answer;
    },
  };
}
