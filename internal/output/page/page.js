"use strict";
// Sorts, searches, pages and prints the tables, and says who beats whom.
// Users' text reaches the document only as text nodes and attribute values.
const PAGE_ROWS = 500; // on the screen at one time
const PRINTED_ROWS = 100000; // of one table; more would hang the browser
const NAMES_LISTED = 60; // on each side of a chosen unit
const SIDES = { above: "above", level: "not told apart", below: "below" };
const unitsAre = document.querySelector("main").dataset.units;

// Searching ignores case and accents.
const fold = (s) => s.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").toLowerCase();
const count = (n) => n.toLocaleString("en");

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// A Table takes over a section's markup. A unit is known by its place in the order of rank.
class Table {
  constructor(section) {
    this.section = section;
    this.data = JSON.parse(section.querySelector("script").textContent);
    // A unit is its cells, whether it is highlighted and, under a threshold, its estimate and se in full.
    this.units = this.data.rows;
    this.body = section.querySelector("tbody");
    this.headers = [...section.querySelectorAll("th")];
    this.labels = this.headers.map((header) => header.textContent);
    this.keys = this.headers.map((header) => header.dataset.key);
    this.at = Object.fromEntries(this.keys.map((key, column) => [key, column]));
    this.barAfter = this.at.inner ?? this.at.upper;
    this.order = this.units.map((_, unit) => unit);
    this.chosen = null;

    this.headers.forEach((header, column) => {
      header.dataset.label = this.labels[column];
      header.replaceChildren(make("button", { type: "button" }, this.labels[column]));
      header.addEventListener("click", () => this.sortBy(column));
    });
    this.headers[this.at.rank].setAttribute("aria-sort", "ascending");
    const barHeader = make("th", { scope: "col" }, `ranks 1 to ${count(this.data.n)}`);
    barHeader.dataset.key = "bar";
    this.headers[this.barAfter].after(barHeader);

    const controls = document.getElementById("controls").content.firstElementChild.cloneNode(true);
    [this.input, this.status, this.previous, this.next] = ["input", "span", ".previous", ".next"].map((part) => controls.querySelector(part));
    controls.querySelector(".hint").hidden = !this.data.rule;
    this.input.addEventListener("input", () => this.search());
    this.previous.addEventListener("click", () => this.turn(-PAGE_ROWS));
    this.next.addEventListener("click", () => this.turn(PAGE_ROWS));
    this.body.addEventListener("click", (event) => {
      const unit = event.target.closest("button")?.value;
      if (unit) this.choose(Number(unit), Number(unit) !== this.chosen);
    });
    this.body.addEventListener("keydown", (event) => this.press(event));
    section.querySelector(".partial")?.remove();
    section.querySelector(".scroll").before(controls);
    section.classList.add("live");
    this.search();
  }

  // The rules are those of view.Facts.Beats.
  beats(i, j) {
    const { rule, critical, descending } = this.data;
    const [first, second] = [this.units[i], this.units[j]];
    if (rule === "intervals") return Number(first[this.at.upper]) < Number(second[this.at.lower]);
    if (rule === "listed") {
      const bit = i * this.units.length + j;
      return Boolean((this.listed ??= atob(this.data.listed)).charCodeAt(bit >> 3) & (1 << (bit & 7)));
    }
    const lead = (descending ? 1 : -1) * (first.at(-2) / 2 - second.at(-2) / 2);
    return lead > critical * Math.hypot(first.at(-1) / 2, second.at(-1) / 2);
  }

  side(unit) {
    if (this.beats(unit, this.chosen)) return "above";
    return this.beats(this.chosen, unit) ? "below" : "level";
  }

  comparison(column) {
    const key = this.keys[column];
    if (key === "name" || key === "letters") {
      const compare = key === "name" ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => (a > b) - (a < b);
      return (a, b) => compare(this.units[a][column], this.units[b][column]);
    }
    const value = key === "top" ? (cell) => ["surely", "possibly", "surely not"].indexOf(cell) : parseFloat;
    const values = Float64Array.from(this.units, (cells) => value(cells[column]));
    return (a, b) => values[a] - values[b];
  }

  sortBy(column) {
    const sign = this.headers[column].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const header of this.headers) header.removeAttribute("aria-sort");
    this.headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = this.comparison(column);
    this.order = this.units.map((_, unit) => unit).sort((a, b) => sign * compare(a, b));
    this.search();
  }

  search() {
    const wanted = fold(this.input.value.trim());
    if (wanted) this.foldedNames ??= this.units.map((cells) => fold(cells[this.at.name]));
    this.found = wanted ? this.order.filter((unit) => this.foldedNames[unit].includes(wanted)) : this.order;
    this.start = 0;
    this.show();
  }

  turn(rows) {
    if (this.start + rows < 0 || this.start + rows >= this.found.length) return;
    this.start += rows;
    this.show();
  }

  button(unit) {
    return this.body.querySelector(`button[value="${unit}"]`);
  }

  // The rows are made anew, so the unit's button gets back its focus and its place on the screen.
  choose(unit, chosen) {
    const top = () => this.button(unit).getBoundingClientRect().top;
    const before = top();
    this.chosen = chosen ? unit : null;
    this.show();
    this.button(unit).focus({ preventScroll: true });
    scrollBy(0, top() - before);
  }

  press(event) {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!event.target.value) return;
    const unit = Number(event.target.value);
    if (event.key === "Escape") this.choose(unit, false);
    if (!step) return;
    event.preventDefault();
    this.button(this.found[this.found.indexOf(unit) + step])?.focus();
  }

  bar(cells) {
    const spans = { outer: [cells[this.at.lower], cells[this.at.upper]] };
    if ("inner" in this.at) spans.inner = cells[this.at.inner].split("-");
    spans.rank = [cells[this.at.rank], cells[this.at.rank]];
    const percent = (ranks) => `${(100 * ranks) / this.data.n}%`;
    const cell = make("td", {}, make("div", { className: "bar" }, ...Object.entries(spans).map(([className, [lower, upper]]) => {
      const span = make("span", { className });
      Object.assign(span.style, { left: percent(lower - 1), width: percent(upper - lower + 1) });
      return span;
    })));
    cell.dataset.key = "bar";
    return cell;
  }

  row(unit) {
    const cells = this.units[unit];
    const row = make("tr", {}, ...this.keys.map((key, column) => {
      const cell = make("td", { className: this.headers[column].className }, cells[column]);
      cell.dataset.key = key;
      if (column > this.at.upper) cell.dataset.label = this.labels[column];
      return cell;
    }));
    row.cells[this.barAfter].after(this.bar(cells));
    row.classList.toggle("marked", cells[this.keys.length]);
    row.classList.toggle("chosen", unit === this.chosen);
    if (!this.data.rule) return row;
    const name = row.cells[this.at.name];
    const button = make("button", { type: "button", value: unit }, cells[this.at.name]);
    button.setAttribute("aria-expanded", unit === this.chosen);
    if (!cells[this.at.name].trim()) button.setAttribute("aria-label", "no name");
    name.replaceChildren(button);
    if (this.chosen !== null && unit !== this.chosen) {
      const side = this.side(unit);
      name.append(" ", make("span", { className: `tag ${side}` }, SIDES[side]));
    }
    return row;
  }

  // standing is the row that says where the chosen unit stands among all the others, shown or not.
  standing() {
    const sides = { above: [], level: [], below: [] };
    this.units.forEach((_, unit) => unit !== this.chosen && sides[this.side(unit)].push(unit));
    const headings = { above: "Above it, nearer rank 1", level: "Not told apart from it", below: "Below it" };
    const lists = Object.entries(sides).flatMap(([side, units]) => {
      const names = units.slice(0, NAMES_LISTED).flatMap((unit) => ["; ", make("bdi", {}, this.units[unit][this.at.name])]).slice(1);
      if (units.length > NAMES_LISTED) names.push(`; and ${count(units.length - NAMES_LISTED)} more, marked in the table`);
      return [make("dt", {}, `${headings[side]} (${count(units.length)})`), make("dd", { className: side }, ...(units.length ? names : ["none"]))];
    });
    const among = this.units.length < this.data.n ? ` Only the ${count(this.units.length)} chosen ${unitsAre} are listed.` : "";
    const note = `Of two ${unitsAre}, ${this.section.dataset.means}. It is then above the other. Two that are not told apart need not be equal.${among}`;
    return make("tr", { className: "standing" }, make("td", { colSpan: this.keys.length + 1 }, make("dl", {}, ...lists), make("p", {}, note)));
  }

  show(start = this.start, most = PAGE_ROWS) {
    const end = Math.min(start + most, this.found.length);
    const rows = document.createDocumentFragment();
    for (const unit of this.found.slice(start, end)) {
      rows.append(this.row(unit));
      if (unit === this.chosen) rows.append(this.standing());
    }
    this.body.replaceChildren(rows);
    const matching = this.found === this.order ? "" : ` that match “${this.input.value.trim()}”`;
    this.status.textContent = this.found.length ? `${count(start + 1)} to ${count(end)} of ${count(this.found.length)}${matching}` : "No name matches";
    // A disabled button would drop the keyboard's focus.
    this.previous.setAttribute("aria-disabled", start === 0);
    this.next.setAttribute("aria-disabled", end === this.found.length);
    this.previous.hidden = this.next.hidden = this.found.length <= PAGE_ROWS;
  }
}

// Of many sections, only those near the screen are taken over.
const EAGER_SECTIONS = 10;
const sections = [...document.querySelectorAll(".ranking")];
const tables = new Map();
const tableOf = (section) => tables.get(section) ?? tables.set(section, new Table(section)).get(section);
const watcher = new IntersectionObserver((entries) => entries.forEach((entry) => entry.isIntersecting && tableOf(entry.target)), { rootMargin: "100% 0px" });
sections.forEach((section, k) => (k < EAGER_SECTIONS ? tableOf(section) : watcher.observe(section)));

addEventListener("beforeprint", () => sections.forEach((section) => tableOf(section).show(0, PRINTED_ROWS)));
addEventListener("afterprint", () => tables.forEach((table) => table.show()));

// In a frame that is given the page as text, following a link would load the frame's parent.
document.querySelector("nav").addEventListener("click", (event) => {
  const target = document.getElementById(event.target.closest("a")?.getAttribute("href").slice(1));
  if (!target) return;
  event.preventDefault();
  if (sections.includes(target)) tableOf(target);
  target.scrollIntoView();
  target.focus({ preventScroll: true });
});
