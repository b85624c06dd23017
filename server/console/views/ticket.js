// The order ticket.

import { el } from "../lib/dom.js";
import { field, form, numberInput, select, setOptions, submit } from "../lib/widgets.js";

const CAPACITIES = [
  "customer", "professional", "firm", "broker-dealer", "market-maker", "away-market-maker", "joint-back-office",
];

export function ticket(api) {
  const series = el("input", { required: true, class: "figure", spellcheck: "false" });
  const firm = select();
  const side = select(["buy", "sell"]);
  const size = numberInput({ min: 1, value: 1, required: true });
  const price = el("input", { inputmode: "decimal", placeholder: "market" });
  const tif = select(["day", "gtc", "ioc", "fok", "opg"].map((value) => [value, value.toUpperCase()]));
  const capacity = select(CAPACITIES);

  async function send() {
    const order = await api.post("/orders", {
      firm: firm.value,
      series: series.value.trim().toUpperCase(),
      side: side.value,
      size: size.valueAsNumber,
      price: price.value.trim(),
      tif: tif.value,
      capacity: capacity.value,
    });
    return `Order ${order.id} ${order.status}: ${order.filled} of ${order.size} traded`;
  }

  const fields = [
    field("Series, or a strategy's id", series, "two-thirds"), field("Firm", firm),
    field("Side", side), field("Size", size), field("Price", price),
    field("Capacity", capacity, "two-thirds"), field("Time in force", tif),
  ];
  return {
    node: form(send, fields, submit("Send order")),
    fill(symbol, toSide, limit) {
      [series.value, side.value, price.value] = [symbol, toSide, limit ?? ""];
    },
    /** Name a series, unless the operator has begun an order. */
    suggest(symbol) {
      if (!price.value && document.activeElement !== series) series.value = symbol;
    },
    async update() {
      if (firm.options.length) return;
      const { users } = await api.get("/participants");
      setOptions(firm, users.filter((user) => user.kind === "firm").map((user) => user.id));
    },
  };
}
