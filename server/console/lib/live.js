// Keeping the page current, and reporting what an operator's action did.

const POLL_MS = 500;

let wake = () => {};
let stale = false;
let lastPlace = null;

/** Call `update` again and again, one call at a time, for as long as the page is in view. */
export async function poll(update) {
  const trouble = document.getElementById("trouble");
  for (;;) {
    stale = false;
    try {
      if (!document.hidden) await update();
      trouble.textContent = "";
    } catch (error) {
      if (trouble.textContent !== error.message) trouble.textContent = error.message;
    }
    if (stale) continue;
    await new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, POLL_MS);
    });
  }
}

export function refresh() {
  stale = true;
  wake();
}

/** Only the latest outcome stays on the page, since it may have undone an earlier one. */
function report(place, textContent, className) {
  if (lastPlace) lastPlace.textContent = "";
  lastPlace = Object.assign(place, { textContent, className });
}

/** Run an action and show its outcome, the text it returns or its error, in `place`. */
export async function act(action, place = document.getElementById("notice")) {
  try {
    const outcome = await action();
    if (outcome) report(place, outcome, "good");
  } catch (error) {
    report(place, error.message, "bad");
  }
  refresh();
}
