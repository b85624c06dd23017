// Calls to the control API, which is all that the console knows of the exchange.

import { askForToken } from "./dialogs.js";

const TOKEN_KEY = "mockpit-token";
let asking = null;

/** Blank values are left out. Throws an Error whose message is the exchange's reason. */
async function call(method, path, values = {}) {
  const given = Object.entries(values).filter(([, value]) => value != null && value !== "");
  const token = sessionStorage.getItem(TOKEN_KEY);
  const headers = { "Content-Type": "application/json" };
  if (token) headers.Authorization = `Bearer ${token}`;
  const query = method === "GET" && given.length ? `?${new URLSearchParams(given)}` : "";
  const body = method === "GET" ? undefined : JSON.stringify(Object.fromEntries(given));
  const response = await fetch(path + query, { method, headers, body }).catch(() => {
    throw new Error("The exchange does not answer. What is shown may be out of date.");
  });
  const answer = await response.json();
  if (response.status === 401) {
    if (token === sessionStorage.getItem(TOKEN_KEY)) await (asking ??= renewToken(Boolean(token)));
    return call(method, path, values);
  }
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

async function renewToken(refused) {
  sessionStorage.setItem(TOKEN_KEY, await askForToken(refused));
  asking = null;
}

function under(root) {
  const method = (name) => (path, values) => call(name, root + path, values);
  return { get: method("GET"), post: method("POST"), put: method("PUT"), delete: method("DELETE") };
}

export const exchange = under("");
export const venueApi = (name) => ({ name, ...under(`/venues/${name}`) });
export const part = encodeURIComponent;
