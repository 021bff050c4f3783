"use strict";

const PAGE_ROWS = 25;
const collator = new Intl.Collator("en", { numeric: true });

// Makes each heading a button that calls sort(column, 1 or -1).
function onSort(headings, sort) {
  for (const heading of headings) {
    const label = heading.querySelector(".text") ?? heading;
    const button = document.createElement("button");
    button.append(...label.childNodes);
    label.append(button);
  }
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const rising = heading.getAttribute("aria-sort") !== "ascending";
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
    sort(column, rising ? 1 : -1);
  }));
}

// Missing values go last in either direction.
function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  return direction * (typeof a === "string" ? collator.compare(a, b) : a - b);
}

function makeSortable(table) {
  const body = table.tBodies[0];
  const key = (cell) => {
    if (cell.querySelector(".text")) return cell.textContent;
    const value = Number(cell.querySelector("data")?.value);
    return Number.isNaN(value) ? null : value;
  };
  onSort([...table.tHead.lastElementChild.cells], (column, direction) => {
    const rows = [...body.rows];
    rows.sort((a, b) => compare(key(a.cells[column]), key(b.cells[column]), direction));
    body.append(...rows);
  });
}

function cellText(column, value) {
  if (column.texts) return column.texts[value];
  if (value === null) return "-";
  if (column.format === "plain") return String(value);
  if (column.format === "count") return value.toLocaleString("en");
  return value > 0 && value < 1 ? value.toPrecision(3) : value.toFixed(2);
}

// There may be 100,000 runs, so only one page of them is ever in the document.
function showRuns(section, columns) {
  const find = (selector) => section.querySelector(selector);
  const order = columns[0].values.map((_, row) => row);
  let matching = order;
  let first = 0;
  let only = null;

  function draw() {
    const body = find("tbody");
    const rows = matching.slice(first, first + PAGE_ROWS);
    body.replaceChildren();
    for (const row of rows) {
      const line = body.insertRow();
      for (const column of columns) {
        const cell = line.insertCell();
        cell.textContent = cellText(column, column.values[row]);
        cell.classList.toggle("text", column.format === "text");
      }
    }
    const [from, to, all] = [first + 1, first + rows.length, matching.length]
      .map((number) => number.toLocaleString("en"));
    find("#position").textContent = rows.length ? `${from} to ${to} of ${all}` : "No run matches";
    find("#previous").disabled = first === 0;
    find("#next").disabled = first + PAGE_ROWS >= matching.length;
  }

  function filter() {
    const texts = columns.filter((column) => column.format === "text");
    const terms = find("#search").value.toLowerCase().split(/\s+/).filter(Boolean);
    const hits = terms.map((term) =>
      texts.map((column) => column.texts.map((word) => word.toLowerCase().includes(term))));
    matching = order.filter((row) =>
      (!only || only.column.texts[only.column.values[row]] === only.word) &&
      hits.every((hit) => texts.some((column, i) => hit[i][column.values[row]])));
    find("#only").hidden = !only;
    find("#only").textContent = only ? `${only.column.title}: ${only.word} \u00d7` : "";
    first = 0;
    draw();
  }

  const headings = columns.map((column) => {
    const heading = find("thead tr").appendChild(document.createElement("th"));
    heading.classList.toggle("text", column.format === "text");
    heading.textContent = column.title;
    return heading;
  });
  onSort(headings, (column, direction) => {
    const values = columns[column].values; // texts are numbered in sorted order
    order.sort((a, b) => compare(values[a], values[b], direction));
    filter();
  });
  find("#search").addEventListener("input", filter);
  find("#previous").addEventListener("click", () => { first -= PAGE_ROWS; draw(); });
  find("#next").addEventListener("click", () => { first += PAGE_ROWS; draw(); });
  find("#only").addEventListener("click", () => { only = null; filter(); });
  document.addEventListener("click", ({ target }) => {
    const column = columns.find(({ title }) => title === target.dataset.column);
    if (!column) return;
    only = { column, word: target.textContent };
    find("#search").value = "";
    filter();
  });
  draw();
}

document.querySelectorAll(".sortable table").forEach(makeSortable);
showRuns(document.getElementById("runs"), JSON.parse(document.getElementById("run-data").text));
