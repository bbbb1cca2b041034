// @ts-check
// Periodically refreshes the elements marked data-live, and reopens a dialog whose form has failed.
// The rest of the console works without JavaScript.
"use strict";

const INTERVAL_MS = 2000;

/**
 * Tells whether the user is interacting with a part of the page. Such a part is not refreshed, because replacing it
 * would discard the focus, the text selection or an open dialog.
 * @param {Element} part
 * @returns {boolean}
 */
function isInUse(part) {
  const selection = document.getSelection();
  return (
    part.querySelector(":focus-visible, :popover-open, details[open]") !== null ||
    (selection !== null && !selection.isCollapsed && part.contains(selection.anchorNode))
  );
}

/** @returns {Promise<void>} */
async function refresh() {
  const response = await fetch(location.href, { headers: { Accept: "text/html" } });
  if (response.redirected) {
    location.reload();
    return;
  }
  if (!response.ok) {
    throw new Error(`the hub answered ${response.status}`);
  }
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html");
  for (const part of document.querySelectorAll("[data-live]")) {
    const next = fresh.getElementById(part.id);
    if (next !== null && !isInUse(part) && next.innerHTML !== part.innerHTML) {
      part.replaceChildren(...next.childNodes);
    }
  }
}

/**
 * @param {HTMLInputElement} toggle
 * @param {HTMLElement} warning
 * @returns {Promise<void>}
 */
async function keepFresh(toggle, warning) {
  if (toggle.checked && !document.hidden) {
    warning.hidden = await refresh().then(
      () => true,
      () => false,
    );
  }
  setTimeout(keepFresh, INTERVAL_MS, toggle, warning);
}

const failed = document.querySelector("[popover][data-open]");
if (failed instanceof HTMLElement) {
  failed.showPopover();
}
document.getElementById("result")?.scrollIntoView({ block: "nearest" });

const toggle = document.getElementById("live");
if (toggle instanceof HTMLInputElement && toggle.parentElement && document.querySelector("[data-live]")) {
  toggle.parentElement.hidden = false;
  setTimeout(keepFresh, INTERVAL_MS, toggle, document.getElementById("outdated"));
}
