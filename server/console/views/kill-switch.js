// The kill switch's graphical interface (MRX Options 3 §17(a)): quotes, orders or both, by user or group.

import { confirmed } from "../lib/dialogs.js";
import { button, checkbox, field, form, select, setOptions, submit } from "../lib/widgets.js";

export function killSwitch(api) {
  const target = select([], { required: true });
  const [orders, quotes] = [checkbox("Orders", true), checkbox("Quotes", false)];
  const targets = new Map();

  async function kill() {
    const { name, request } = targets.get(target.value);
    const scope = { orders: orders.input.checked, quotes: quotes.input.checked };
    const what = Object.keys(scope).filter((key) => scope[key]).join(" and ");
    if (!what) throw new Error("Choose orders, quotes or both.");
    const effect = `All ${what} of ${name} are canceled, and new ones refused until re-entry is allowed.`;
    if (!(await confirmed(`Kill ${what} on ${api.name}?`, effect))) return;
    const { identifiers } = await api.post("/kill-switch", { ...request, ...scope });
    return `Canceled and blocked the ${what} of ${identifiers.join(", ")}`;
  }

  async function allow() {
    if (!target.reportValidity()) return;
    const { name, request } = targets.get(target.value);
    const { identifiers } = await api.post("/re-entry", request);
    return identifiers.length ? `${identifiers.join(", ")} may re-enter ${api.name}` : `Nothing blocked ${name}`;
  }

  const fields = [field("User or group", target, "wide"), orders.node, quotes.node];
  return {
    node: form(kill, fields, submit("Kill…", "danger"), button("Allow re-entry", allow)),
    offer({ users, groups }) {
      for (const [group, members] of Object.entries(groups)) {
        targets.set(`group ${group}`, { name: `group ${group} (${members.join(", ")})`, request: { group } });
      }
      for (const { id, kind, member } of users) {
        targets.set(`${kind} ${id}`, { name: `${kind} ${id} (${member})`, request: { identifiers: [id] } });
      }
      setOptions(target, [["", "Choose…"], ...[...targets].map(([key, { name }]) => [key, name])]);
    },
  };
}
