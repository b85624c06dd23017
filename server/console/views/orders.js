// Open orders and trades in every class, with the running auctions and listed strategies.

import { confirmed } from "../lib/dialogs.js";
import { el } from "../lib/dom.js";
import { refresh } from "../lib/live.js";
import { table } from "../lib/table.js";
import { button, count, pager, panel, select, setOptions, timeOf, view } from "../lib/widgets.js";
import { tradesTable } from "./trades.js";

export function orders(api) {
  const [orderPages, tradePages, strategyPages] = [pager(100), pager(100), pager(50)];
  const onchange = () => (orderPages.rewind(), tradePages.rewind(), refresh());
  const firm = select([], { "aria-label": "Firm", onchange });
  const [open, trades, auctions, strategies] = [ordersTable(api), tradesTable(api), auctionsTable(), strategiesTable()];

  return {
    node: view(
      [
        panel("Open orders", { tools: [orderPages.node, firm] }, open.node),
        panel("Trades", { tools: tradePages.node }, trades.node),
      ],
      [
        panel("Auctions", {}, auctions.node),
        panel("Strategies", { kind: "tall", tools: strategyPages.node }, strategies.node),
      ],
    ),
    async update() {
      if (!firm.options.length) {
        const { users } = await api.get("/participants");
        setOptions(firm, [["", "All firms"], ...new Set(users.map((user) => user.firm))]);
      }
      const [resting, traded, running, listed] = await Promise.all([
        api.get("/orders", { firm: firm.value, ...orderPages.query() }),
        trades.load({ firm: firm.value, ...tradePages.query() }),
        api.get("/auctions"),
        api.get("/strategies", strategyPages.query()),
      ]);
      open.update(resting.orders);
      auctions.update(running.auctions);
      strategies.update(listed.strategies);
      orderPages.update(resting);
      tradePages.update(traded);
      strategyPages.update(listed);
    },
  };
}

function ordersTable(api) {
  async function cancel({ id, login, side, leaves, series }) {
    if (!(await confirmed(`Cancel order ${id}?`, `${login} is to ${side} ${leaves} ${series}.`))) return;
    await api.delete(`/orders/${id}`);
    return `Order ${id} canceled`;
  }
  return table(
    [
      ["Id", (order) => order.id, "number dim"],
      ["Login", (order) => order.login],
      ["Firm", (order) => order.firm],
      ["Client id", (order) => order.client_id, "code"],
      ["Series", (order) => el("span", { title: order.series }, order.series), "code"],
      ["Side", (order) => order.side, "", (order) => order.side],
      ["Open", (order) => count(order.leaves), "number"],
      ["Filled", (order) => count(order.filled), "number"],
      ["Price", (order) => [order.price ?? "market", order.stop && ` stop ${order.stop}`], "number"],
      ["Terms", (order) => `${order.tif.toUpperCase()} ${order.capacity}`, "dim"],
      ["", (order) => button("Cancel", () => cancel(order)), "number"],
    ],
    { key: (order) => order.id, empty: "No open orders." },
  );
}

function auctionsTable() {
  return table(
    [
      ["Auction", (one) => `${one.kind} ${one.id}: ${one.side} ${one.size} ${one.series} at ${one.price}`, "prose"],
      ["Responses", (one) => one.responses, "number"],
      ["Ends", (one) => timeOf(one.ends), "number"],
    ],
    { key: (one) => one.id, empty: "None is running." },
  );
}

function strategiesTable() {
  const leg = ({ ratio, series }) => el("div", {}, `${ratio > 0 ? "+" : ""}${ratio} ${series}`);
  return table(
    [
      ["Id", (one) => one.id, "number dim"],
      ["Legs", (one) => one.legs.map(leg), "code"],
      ["Bid", (one) => one.bid, "number", () => "buy"],
      ["Ask", (one) => one.ask, "number", () => "sell"],
    ],
    { key: (one) => one.id, empty: "None is listed." },
  );
}
