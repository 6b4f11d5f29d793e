// MkDocs' own search needs a worker and a request, and a browser allows neither to a page on disk.
const index = lunr(function () {
  this.field("title", { boost: 5 });
  this.field("text");
  SECTIONS.forEach(({ title, text }, id) => this.add({ id, title, text }));
});
const query = new URLSearchParams(location.search).get("q") || "";
const words = lunr.tokenizer(query).map((word) => lunr.trimmer(word).toString());
const found = index.query((each) => each.term(words.filter(Boolean)));

const results = document.getElementById("mkdocs-search-results");
document.getElementById("mkdocs-search-query").value = query;
results.textContent = found.length ? "" : "No results found";
for (const { ref } of found.slice(0, 30)) {
  const section = SECTIONS[ref];
  const article = results.appendChild(document.createElement("article"));
  const link = article.appendChild(document.createElement("h3")).appendChild(document.createElement("a"));
  link.href = section.location;
  link.textContent = section.title;
  article.appendChild(document.createElement("p")).textContent = `${section.text.slice(0, 200)}…`;
}
