"use strict";
// The report's controls. They look up what the run computed, and compute nothing of the model.

// For each slider, a function that gives its key and value for the page's address, and one that reads them from it.
const describers = [];
const restorers = [];

// Browsers limit how often an address changes, so it is written once the sliders have rested for so many milliseconds.
const restTime = 200;
let pendingWrite;

function writeAddress() {
  const choices = new URLSearchParams(describers.map(describe => describe()));
  try {
    history.replaceState(null, "", "#" + choices);
  } catch {
    // A page in a frame may have no address of its own.
  }
}

function writeAddressSoon() {
  clearTimeout(pendingWrite);
  pendingWrite = setTimeout(writeAddress, restTime);
}

// A link to a section holds no choice, and leaves the sliders as they are.
function readAddress() {
  clearTimeout(pendingWrite);
  const choices = new URLSearchParams(location.hash.slice(1));
  restorers.forEach(restore => restore(choices));
}

function startWhatIf(panel) {
  const data = JSON.parse(panel.querySelector("script").textContent);
  const sliders = [...panel.querySelectorAll("input")];
  const line = panel.querySelector("polyline.chosen");
  const marker = panel.querySelector("circle.chosen");
  const status = panel.querySelector(".status");
  const reset = panel.querySelector("button");
  const rowAt = first => data.rows[[first, ...sliders.slice(1).map(slider => slider.value)].join()];

  function show() {
    sliders.forEach((slider, index) => {
      const label = data.controls[index].labels[slider.value];
      slider.setAttribute("aria-valuetext", label);
      slider.previousElementSibling.textContent = label;
    });
    reset.disabled = sliders.every(slider => slider.value === slider.defaultValue);
    status.textContent = reset.disabled ? "" : "These are not the run's own values, which the summary has.";
    const row = rowAt(sliders[0].value);
    panel.querySelectorAll("dd").forEach((cell, index) => (cell.textContent = row?.texts[index] ?? data.missing));
    if (line) {
      const places = data.controls[0].values.map((_, first) => rowAt(first)?.place);
      const [x, y] = (row?.place ?? "0,0").split(",");
      line.setAttribute("points", places.filter(Boolean).join(" "));
      marker.setAttribute("cx", x);
      marker.setAttribute("cy", y);
      marker.setAttribute("r", row?.place ? 6 : 0);
    }
  }

  function restore(choices) {
    const unknown = [];
    data.controls.forEach(({ key, values, labels }, index) => {
      if (choices.has(key)) {
        const slider = sliders[index];
        const place = values.indexOf(choices.get(key));
        slider.value = place < 0 ? slider.defaultValue : place;
        if (place < 0) {
          const asked = `${key}=${choices.get(key)}`;
          unknown.push(`The address has ${asked}, which was not computed, so ${labels[slider.value]} is shown.`);
        }
      }
    });
    show();
    status.textContent = [...unknown, status.textContent].join(" ").trim();
    if (status.textContent && data.controls.some(({ key }) => choices.has(key))) {
      panel.scrollIntoView();
    }
  }

  function change() {
    show();
    writeAddressSoon();
  }

  sliders.forEach((slider, index) => {
    const { key, values } = data.controls[index];
    slider.disabled = false;
    slider.addEventListener("input", change);
    describers.push(() => [key, values[slider.value]]);
  });
  reset.addEventListener("click", () => {
    sliders.forEach(slider => (slider.value = slider.defaultValue));
    change();
  });
  restorers.push(restore);
}

function startListing(listing) {
  const body = listing.querySelector("tbody");
  const rows = [...body.rows];
  const headings = [...listing.querySelectorAll("thead th")];
  const field = listing.querySelector("input");
  const byName = new Intl.Collator("en", { numeric: true });
  const isNumber = cell => "value" in cell.dataset;
  const wordsOf = row => [...row.cells].filter(cell => !isNumber(cell)).map(cell => cell.textContent);

  // A row's whole name finds that row alone, however short it is.
  function filter() {
    const sought = field.value.trim().toLowerCase();
    const isNamed = row => row.cells[0].textContent.toLowerCase() === sought;
    const mentions = row => wordsOf(row).some(word => word.toLowerCase().includes(sought));
    const matches = sought && rows.some(isNamed) ? isNamed : mentions;
    rows.forEach(row => (row.hidden = !matches(row)));
    const count = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows`;
    listing.querySelector("output").textContent = sought ? `${count}, filtered by "${field.value.trim()}"` : count;
    listing.classList.toggle("filtered", sought !== "");
  }

  // Whether the rows come with the largest of this column first.
  function isFalling(column) {
    const values = rows.map(row => Number(row.cells[column].dataset.value));
    return values[0] > values.at(-1) && values.every((value, row) => row === 0 || value <= values[row - 1]);
  }

  // Numbers start with the largest, and names with the first. Blank cells come last either way.
  function sort(heading, column) {
    const numeric = rows.length > 0 && isNumber(rows[0].cells[column]);
    const before = heading.getAttribute("aria-sort");
    const descends = before ? before === "ascending" : numeric;
    const compare = (a, b) =>
      numeric ? a.dataset.value - b.dataset.value : byName.compare(a.textContent, b.textContent);
    const order = (a, b) => !a.textContent - !b.textContent || (descends ? compare(b, a) : compare(a, b));
    headings.forEach(other => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", descends ? "descending" : "ascending");
    body.replaceChildren(...rows.sort((a, b) => order(a.cells[column], b.cells[column])));
    listing.querySelector(".scroll").scrollTop = 0;
  }

  headings.forEach((heading, column) => {
    const button = heading.querySelector("button");
    button.disabled = false;
    button.addEventListener("click", () => sort(heading, column));
  });
  headings.findLast((_, column) => isFalling(column))?.setAttribute("aria-sort", "descending");
  field.addEventListener("input", filter);
  addEventListener("pageshow", filter);
  listing.querySelector(".filter").hidden = false;
  filter();
}

document.querySelectorAll(".what-if").forEach(startWhatIf);
document.querySelectorAll(".listing").forEach(startListing);
readAddress();

addEventListener("hashchange", readAddress);
