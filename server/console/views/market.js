// The option chain, with the chosen series' book, the class's trades and the order ticket.

import { part } from "../lib/api.js";
import { el, show } from "../lib/dom.js";
import { refresh } from "../lib/live.js";
import { table } from "../lib/table.js";
import { button, count, dim, pager, panel, search, select, setOptions, tag, view } from "../lib/widgets.js";
import { haltButton } from "./halts.js";
import { ticket } from "./ticket.js";
import { tradesTable } from "./trades.js";

const STRIKES = 21;
const DEPTH = 20;

export function market(api) {
  const pages = pager(STRIKES);
  const finder = search("Find a class");
  const choice = (label) => select([], { "aria-label": label, onchange: () => (pages.rewind(), refresh()) });
  const [classes, expiries] = [choice("Class"), choice("Expiry")];
  const summary = el("span", { class: "facts" });
  const heading = el("span", { class: "facts" });
  const missing = el("div", { class: "pad facts warn" });
  const waiting = panel("Waiting to open", { kind: "fit" }, missing);
  waiting.hidden = true;
  const entry = ticket(api);
  const [book, quotes] = [bookTable(), quotesTable()];
  const trades = tradesTable(api);
  let shownClass = null;
  let price = null;
  let chosen = null;

  function choose(series, side, limit) {
    chosen = series.symbol;
    entry.fill(series.symbol, side, limit);
  }

  function wing(type) {
    const tint = (row) => {
      if (row[type]?.symbol === chosen) return "chosen";
      return price && (row.strike - price) * (type === "call" ? 1 : -1) < 0 ? "in-the-money" : "";
    };
    const column = (title, content, classes = "") =>
      [title, (row) => row[type] && content(row[type]), `number ${classes}`, tint];
    const size = (name) => column("Size", (series) => series[name] ? count(series[name]) : "");
    const quote = (name, side, tone) => column(`${type === "call" ? "Call" : "Put"} ${name}`, (series) => {
      const props = { class: "link", "aria-label": `${series.symbol} ${name} ${series[name] ?? "none"}` };
      return button(el("span", { class: tone }, series[name] ?? "–"), () => choose(series, side, series[name]), props);
    });
    const last = column("Last", (series) => series.last);
    const away = column("Away", awayOrState, "away dim");
    const inside = [size("bid_size"), quote("bid", "sell", "buy"), quote("ask", "buy", "sell"), size("ask_size")];
    return type === "call" ? [away, last, ...inside] : [...inside, last, away];
  }

  const chain = table([...wing("call"), ["Strike", (row) => row.strike, "strike"], ...wing("put")], {
    key: (row) => row.strike,
    empty: "No series.",
  });

  async function updateChain() {
    const listed = await api.get("/classes", { prefix: finder.value.trim() });
    setOptions(classes, listed.classes.map((one) => one.symbol));
    const current = listed.classes.find((one) => one.symbol === classes.value);
    if (current?.symbol !== shownClass) pages.rewind();
    shownClass = current?.symbol;
    setOptions(expiries, current?.expiries ?? []);
    if (!current) return (show(summary), chain.update([]));

    const answer = await api.get(`/chains/${part(shownClass)}`, { expiry: expiries.value, ...pages.query() });
    price = current.price;
    const series = answer.strikes.flatMap((row) => [row.call, row.put]).filter(Boolean);
    if (series.length && !series.some((one) => one.symbol === chosen)) {
      chosen = series.reduce((a, b) => (Math.abs(b.strike - price) < Math.abs(a.strike - price) ? b : a)).symbol;
      entry.suggest(chosen);
    }
    show(summary, price && el("b", { class: "figure" }, price), current.halted && tag("halted"), haltButton(api, current));
    pages.update(answer);
    chain.update(answer.strikes);
  }

  async function updateBook() {
    if (!chosen) return;
    const symbol = chosen;
    const [{ state, bids, asks, missing: waits = [] }, quoted] = await Promise.all([
      api.get(`/books/${part(symbol)}`, { depth: DEPTH }),
      api.get("/quotes", { series: symbol }),
    ]);
    quotes.update(quoted.quotes);
    show(heading, el("span", { class: "figure" }, symbol), tag(state));
    show(missing, waits.map((text) => el("p", {}, text)));
    waiting.hidden = !waits.length;
    book.update(Array.from({ length: Math.max(bids.length, asks.length) }, (_, n) => [bids[n], asks[n]]));
  }

  return {
    node: view(
      [
        panel("Option chain", { kind: "chain snug", tools: [pages.node, finder, classes, expiries, summary] }, chain.node),
        panel("Trades", {}, trades.node),
      ],
      [
        panel("Order ticket", { kind: "fit" }, entry.node),
        waiting,
        panel("Book", { kind: "book", tools: heading }, book.node),
        panel("Quotes", {}, quotes.node),
      ],
    ),
    async update() {
      await updateChain();
      await Promise.all([updateBook(), entry.update(), trades.load({ underlying: shownClass, limit: 50 })]);
    },
  };
}

function awayOrState({ state, away }) {
  if (state !== "open") return tag(state);
  return away.bid || away.ask ? dim(`${away.bid ?? "–"} × ${away.ask ?? "–"}`) : "";
}

function quotesTable() {
  return table(
    [
      ["Badge", (quote) => quote.badge],
      ["Size", (quote) => quote.bid && count(quote.bid_size), "number"],
      ["Bid", (quote) => quote.bid, "number", () => "buy"],
      ["Ask", (quote) => quote.ask, "number", () => "sell"],
      ["Size", (quote) => quote.ask && count(quote.ask_size), "number"],
    ],
    { key: (quote) => quote.badge, empty: "Nobody quotes this series." },
  );
}

function bookTable() {
  return table(
    [
      ["Size", ([bid]) => bid && count(bid.size), "number"],
      ["Bid", ([bid]) => bid?.price, "number", () => "buy"],
      ["Ask", ([, ask]) => ask?.price, "number", () => "sell"],
      ["Size", ([, ask]) => ask && count(ask.size), "number"],
    ],
    { key: (_, level) => level, empty: "Nothing is displayed." },
  );
}
