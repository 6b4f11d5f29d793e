// MkDocs' own search needs a worker and a request, and a browser allows neither to a page on disk.
lunr.tokenizer.separator = /[\s\-.(),=/]+/;
const index = lunr(function () {
  this.pipeline.remove(lunr.stopWordFilter); // it would drop the "own" of "own data"
  this.field("title", { boost: 5 });
  this.field("page", { boost: 5 });
  this.field("text");
  SECTIONS.forEach((section, id) => {
    const isFile = /\.(yaml|cff)\.html/.test(section.location); // the page that explains it comes first
    this.add({ id, ...section }, { boost: isFile ? 0.2 : 1 });
  });
});
const query = new URLSearchParams(location.search).get("q") || "";
const words = lunr.tokenizer(query).map((word) => lunr.trimmer(word).toString());
const found = index.query((each) => each.term(words.filter(Boolean)));

// The name of a function or a claim leads to its entry. The API's headings lack the "olfbulb.".
const wanted = query.trim().replace(/\(\)$/, "");
const isNamed = ({ ref }) => SECTIONS[ref].title === wanted || SECTIONS[ref].location.endsWith(`#${wanted}`);
found.sort((one, other) => isNamed(other) - isNamed(one));

const results = document.getElementById("mkdocs-search-results");
document.getElementById("mkdocs-search-query").value = query;
results.textContent = found.length ? "" : "No results found";
for (const { ref } of found.slice(0, 30)) {
  const section = SECTIONS[ref];
  const article = results.appendChild(document.createElement("article"));
  const link = article.appendChild(document.createElement("h3")).appendChild(document.createElement("a"));
  link.href = section.location;
  link.textContent = section.title === section.page ? section.title : `${section.page} › ${section.title}`;
  article.appendChild(document.createElement("p")).textContent = `${section.text.slice(0, 200)}…`;
}
