// What becomes of a table or a formula that is wider than the page. book.css has the styles.
{
  const TABLES = ".lsa-table, .pst-scrollable-table-container";
  const overflows = (box) => box.scrollWidth > box.clientWidth + 1;

  // A table of words reads best as one card for each row, but numbers are compared in columns.
  const suitsCards = (table) => {
    if (!table.tHead || table.tHead.querySelector(".math")) return false; // a label is plain text
    const cells = [...table.querySelectorAll("td:not(:first-child)")];
    const worded = cells.filter((cell) => /\p{Letter}{3}/u.test(cell.textContent));
    return worded.length > cells.length / 3;
  };

  const offerCards = (box, table) => {
    const headings = table.tHead.rows[0].cells;
    for (const cell of table.querySelectorAll("td")) {
      cell.dataset.label = headings[cell.cellIndex].textContent.trim();
    }
    box.classList.add("lsa-wordy");
  };

  // Whatever is still too wide scrolls sideways. It says so, and the keyboard can reach it.
  const fit = (box) => {
    const table = box.querySelector("table");
    if (table && overflows(box) && suitsCards(table)) offerCards(box, table);
    if (box.classList.toggle("lsa-scrolls", overflows(box))) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
  };

  const sizes = new ResizeObserver((entries) => {
    requestAnimationFrame(() => entries.forEach(({ target }) => fit(target)));
  });
  const watch = (selector) => {
    for (const box of document.querySelectorAll(selector)) sizes.observe(box);
  };
  addEventListener("DOMContentLoaded", () => watch(TABLES));
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    watch("div.math");
  });
}
