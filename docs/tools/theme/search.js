// Finds the sections that hold every word typed. `?q=words` in the address searches too.
const MOST_RESULTS = 30;
const TITLE_WEIGHT = 10;
const box = document.getElementById("search-words");
const results = document.getElementById("search-results");
const article = document.querySelector("article");

function score(section, words) {
  const title = section.title.toLowerCase();
  const text = section.text.toLowerCase();
  const counts = words.map(
    (word) => TITLE_WEIGHT * title.includes(word) + Math.sqrt(text.split(word).length - 1),
  );
  return counts.includes(0) ? 0 : counts.reduce((sum, count) => sum + count);
}

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function describe(section, word) {
  const title = section.title === section.page ? section.page : `${section.page}: ${section.title}`;
  const link = element("a", title);
  link.href = `${document.body.dataset.root}/${section.location}`;
  // A link within this page loads nothing, so the page has to be uncovered.
  link.addEventListener("click", () => show(""));
  const start = Math.max(section.text.toLowerCase().indexOf(word) - 60, 0);
  return [link, element("p", `${start ? "…" : ""}${section.text.slice(start, start + 200)}…`)];
}

function show(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  results.hidden = words.length === 0;
  article.hidden = !results.hidden;
  if (results.hidden) return;
  const found = SECTIONS.map((section) => ({ section, points: score(section, words) }))
    .filter(({ points }) => points > 0)
    .sort((first, second) => second.points - first.points);
  results.replaceChildren(
    element("h1", `Sections found: ${found.length}`),
    ...found.slice(0, MOST_RESULTS).flatMap(({ section }) => describe(section, words[0])),
  );
  scrollTo(0, 0);
}

box.addEventListener("input", () => show(box.value));
box.value = new URLSearchParams(location.search).get("q") ?? "";
show(box.value);
