// What the whole page needs: its memory of the reader's choices, signs on what scrolls, and printing.
"use strict";

const element = (id) => document.getElementById(id);

// The reader's choices are kept in the page's entry in the browser's history, so Back brings them back.
// The browser's own restoring of controls is switched off, since it would not update the results.
const choices = { ...history.state };

function remember(changes) {
  history.replaceState(Object.assign(choices, changes), "");
}

// Following a link within the page starts a new entry.
addEventListener("hashchange", () => remember({}));

// A table or figure that is wider than the screen says so.
const overflowWatcher = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    target.previousElementSibling.hidden = target.scrollWidth <= target.clientWidth + 1;
  }
});
for (const scroller of document.querySelectorAll(".scroll-sign + .scroller")) overflowWatcher.observe(scroller);

// Folded parts cannot be clicked open on paper.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open], .screen-only)")];
  for (const details of folded) details.open = true;
  openedForPrint.push(...folded);
});
addEventListener("afterprint", () => {
  for (const details of openedForPrint) details.open = false;
  openedForPrint = [];
});
