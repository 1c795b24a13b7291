"use strict";
// The report's controls. They look up what the run computed, and compute nothing of the model.

// For each slider, a function that gives its key and value for the page's address, and one that reads them from it.
const describers = [];
const restorers = [];

function writeAddress() {
  const choices = new URLSearchParams(describers.map(describe => describe()));
  try {
    history.replaceState(null, "", "#" + choices);
  } catch {
    // A page in a frame may have no address of its own, and browsers limit how often one changes.
  }
}

function readAddress() {
  const choices = new URLSearchParams(location.hash.slice(1));
  restorers.forEach(restore => restore(choices));
}

function startWhatIf(panel) {
  const data = JSON.parse(panel.querySelector("script").textContent);
  const sliders = [...panel.querySelectorAll("input")];
  const line = panel.querySelector("polyline.chosen");
  const marker = panel.querySelector("circle.chosen");
  const rowAt = first => data.rows[[first, ...sliders.slice(1).map(slider => slider.value)].join()];

  function show() {
    sliders.forEach((slider, index) => {
      const label = data.controls[index].labels[slider.value];
      slider.setAttribute("aria-valuetext", label);
      slider.previousElementSibling.textContent = label;
    });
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

  sliders.forEach((slider, index) => {
    const { key, values } = data.controls[index];
    slider.disabled = false;
    slider.addEventListener("input", () => {
      show();
      writeAddress();
    });
    describers.push(() => [key, values[slider.value]]);
    restorers.push(choices => {
      const place = values.indexOf(choices.get(key));
      slider.value = place < 0 ? slider.value : place;
      show();
    });
  });
}

function startListing(listing) {
  const body = listing.querySelector("tbody");
  const rows = [...body.rows];
  const headings = [...listing.querySelectorAll("thead th")];
  const field = listing.querySelector("input");
  const byName = new Intl.Collator("en", { numeric: true });
  const isNumber = cell => "value" in cell.dataset;
  const wordsOf = row => [...row.cells].filter(cell => !isNumber(cell)).map(cell => cell.textContent);

  function filter() {
    const sought = field.value.trim().toLowerCase();
    rows.forEach(row => (row.hidden = !wordsOf(row).some(word => word.toLowerCase().includes(sought))));
    listing.querySelector("output").textContent = `${rows.filter(row => !row.hidden).length} of ${rows.length} rows`;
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
  }

  headings.forEach((heading, column) => {
    const button = heading.querySelector("button");
    button.disabled = false;
    button.addEventListener("click", () => sort(heading, column));
  });
  field.addEventListener("input", filter);
  listing.querySelector(".filter").hidden = false;
  filter();
}

document.querySelectorAll(".what-if").forEach(startWhatIf);
document.querySelectorAll(".listing").forEach(startListing);
readAddress();

// A link of the contents takes the place of the choice in the address, so that is put back.
addEventListener("hashchange", () => {
  readAddress();
  if (describers.length > 0) {
    writeAddress();
  }
});
