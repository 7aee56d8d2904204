
"use strict";
// Sorts, searches and pages the table. Only one page of rows is ever in the document,
// and names reach it only as textContent.
const byId = (id) => document.getElementById(id);
const table = byId("units");
const headers = [...table.tHead.rows[0].cells];
const titles = headers.map((header) => header.textContent);
const [RANK, NAME, LOWER, UPPER, INNER, TOP] = ["rank", "name", "lower", "upper", "inner", "top"].map((title) => titles.indexOf(title));
const pageRows = Number(table.dataset.pageRows);
const units = JSON.parse(byId("data").textContent); // by rank

let order = units.map((_, k) => k);
let found = order;
let start = 0;
let foldedNames;

// Searching ignores case and accents.
const fold = (s) => s.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const count = (n) => n.toLocaleString("en");

function comparison(column) {
  if (column === NAME) {
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    return (a, b) => compare(units[a][NAME], units[b][NAME]);
  }
  const key = column === TOP ? (cell) => ["surely", "possibly", "surely not"].indexOf(cell) : parseFloat;
  const keys = Float64Array.from(units, (unit) => key(unit[column]));
  return (a, b) => keys[a] - keys[b];
}

function sortBy(column) {
  const sign = headers[column].ariaSort === "ascending" ? -1 : 1;
  for (const header of headers) header.ariaSort = null;
  headers[column].ariaSort = sign > 0 ? "ascending" : "descending";
  const compare = comparison(column);
  order = units.map((_, k) => k).sort((a, b) => sign * compare(a, b));
  search();
}

function search() {
  const wanted = fold(byId("search").value.trim());
  if (wanted) foldedNames ??= units.map((unit) => fold(unit[NAME]));
  found = wanted ? order.filter((k) => foldedNames[k].includes(wanted)) : order;
  show(0);
}

function bar(unit) {
  const element = document.createElement("div");
  element.className = "bar";
  const outer = [unit[LOWER], unit[UPPER]];
  const spans = { outer, inner: INNER < 0 ? outer : unit[INNER].split("-"), rank: [unit[RANK], unit[RANK]] };
  for (const [kind, [lower, upper]] of Object.entries(spans)) {
    const span = element.appendChild(document.createElement("span"));
    span.className = kind;
    span.style.left = `${(100 * (lower - 1)) / units.length}%`;
    span.style.width = `${(100 * (upper - lower + 1)) / units.length}%`;
  }
  return element;
}

function row(unit) {
  const element = document.createElement("tr");
  unit.forEach((text, column) => {
    Object.assign(element.insertCell(), { textContent: text, className: headers[column].className });
  });
  element.insertCell().append(bar(unit));
  return element;
}

function show(first) {
  start = first;
  const end = Math.min(start + pageRows, found.length);
  table.tBodies[0].replaceChildren(...found.slice(start, end).map((k) => row(units[k])));
  table.parentElement.scrollTop = 0;
  byId("status").textContent = found.length ? `${count(start + 1)} to ${count(end)} of ${count(found.length)}` : "No name matches";
  byId("previous").disabled = start === 0;
  byId("next").disabled = end === found.length;
  byId("previous").hidden = byId("next").hidden = found.length <= pageRows;
}

headers.forEach((header, column) => {
  header.replaceChildren(Object.assign(document.createElement("button"), { type: "button", textContent: titles[column] }));
  header.addEventListener("click", () => sortBy(column));
});
headers[RANK].ariaSort = "ascending";
table.tHead.rows[0].append(Object.assign(document.createElement("th"), { className: "words", textContent: `ranks 1 to ${count(units.length)}` }));
byId("search").addEventListener("input", search);
byId("previous").addEventListener("click", () => show(start - pageRows));
byId("next").addEventListener("click", () => show(start + pageRows));
byId("partial")?.remove();
byId("controls").hidden = false;
search();
