// The frame: which venue and view are shown, the clock, and the keyboard shortcuts.

import { exchange, venueApi } from "./lib/api.js";
import { el, show } from "./lib/dom.js";
import { poll, refresh } from "./lib/live.js";
import { dim, tag, timeOf } from "./lib/widgets.js";
import { connections } from "./views/connections.js";
import { market } from "./views/market.js";
import { messages } from "./views/messages.js";
import { operations } from "./views/operations.js";
import { orders } from "./views/orders.js";
import { risk } from "./views/risk.js";

// Each takes a venue's API and returns `{ node, update(clock) }`.
const VIEWS = { market, orders, risk, connections, messages, operations };

const opened = new Map();
let venues = [];

/** The address, such as #MRX/risk, says what is shown. */
function chosen() {
  const [venue, view] = location.hash.slice(1).split("/");
  return {
    venue: venues.includes(venue) ? venue : venues[0],
    view: Object.hasOwn(VIEWS, view) ? view : "market",
  };
}

function open() {
  const { venue, view } = chosen();
  const link = (text, href, current) => el("a", { href, "aria-current": current && "page" }, text);
  const titled = (name) => name[0].toUpperCase() + name.slice(1);
  show(byId("venues"), venues.map((name) => link(name, `#${name}/${view}`, name === venue)));
  show(byId("views"), Object.keys(VIEWS).map((name) => link(titled(name), `#${venue}/${name}`, name === view)));
  document.title = `${venue} ${view} · mockpit`;

  const address = `${venue}/${view}`;
  if (!opened.has(address)) opened.set(address, VIEWS[view](venueApi(venue)));
  const current = opened.get(address);
  if (!current.node.isConnected) document.querySelector("main").replaceChildren(current.node);
  return current;
}

async function update() {
  const clock = await exchange.get("/clock");
  venues = Object.keys(clock.phases);
  show(
    byId("clock"),
    tag(clock.phases[chosen().venue]),
    clock.mode === "manual" && tag("manual clock"),
    dim(clock.time.slice(0, 10)),
    el("time", {}, timeOf(clock.time).slice(0, clock.mode === "manual" ? 12 : 8)),
    dim("ET"),
  );
  await open().update(clock);
}

function shortcut(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog")) return;
  if (event.target.matches("input:not([type=checkbox]), select")) {
    if (event.key === "Escape") event.target.blur();
    return;
  }
  const { venue, view } = chosen();
  const numbered = Object.keys(VIEWS)[Number(event.key) - 1];
  if (numbered) location.hash = `${venue}/${numbered}`;
  else if (event.key === "v") location.hash = `${venues[(venues.indexOf(venue) + 1) % venues.length]}/${view}`;
  else if (event.key === "/") document.querySelector("main [type=search]")?.focus();
  else return;
  event.preventDefault();
}

const byId = (id) => document.getElementById(id);

addEventListener("keydown", shortcut);
addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refresh);
poll(update);
