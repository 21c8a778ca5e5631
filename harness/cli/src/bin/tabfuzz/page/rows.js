
// The findings, and which of them an address means.

const rows = JSON.parse(byId("rows").textContent);
const problems = JSON.parse(byId("problems").textContent);
const byAnchor = new Map();

const NEEDS_ACTION = "needs action";
const FILTERS = {
  class: (row) => [row.class],
  mode: (row) => row.modes,
  status: (row) => [row.action && NEEDS_ACTION, row.standing].filter(Boolean),
  engine: (row) => [...row.engines, ...row.disagree],
};
// These words find what has that class or status, and not every text that uses them.
const LABELS = new Set([...Object.keys(MEANINGS), "new", "known", "fixed", "returned", "changed"]);

const searchable = (text) => text.toLowerCase().replace(/\s+/g, " ");

function addRow(row, position) {
  // Findings with one id and different programs get links of their own.
  row.anchor = row.id || "finding";
  if (byAnchor.has(row.anchor)) row.anchor += `-${position}`;
  byAnchor.set(row.anchor, row);
  row.position = position;
  row.standing = row.status === "new" && row.precedent && row.action !== "returned" ? "known" : row.status;
  row.labels = [row.class, row.standing, row.action === "returned" && "returned", row.today && "changed"];
  const texts = [row.id, row.class, row.cause, row.note, row.summary, row.program, row.file, row.dialect, ...row.versions];
  row.text = texts.filter(Boolean).map(searchable).join("\n");
}

// A word or a quoted phrase must start where a word does, so `sound` is not found in `unsound`.
function searchTests(query) {
  return [...searchable(query).matchAll(/["“]([^"”]*)["”]?|[^ ]+/g)].map(([word, phrase]) => {
    if (phrase === undefined && LABELS.has(word)) return (row) => row.labels.includes(word);
    const wanted = phrase ?? word;
    const start = /^[\p{L}\p{N}]/u.test(wanted) ? "(?<![\\p{L}\\p{N}])" : "";
    const pattern = new RegExp(start + wanted.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&"), "u");
    return (row) => pattern.test(row.text);
  });
}

function rowsMatching(view) {
  const chosen = Object.entries(FILTERS).filter(([name]) => view[name]);
  const tests = [...chosen.map(([name, values]) => (row) => values(row).includes(view[name])), ...searchTests(view.q)];
  return rows.filter((row) => tests.every((test) => test(row)));
}

// One row if the anchor is clear, and otherwise all that it could mean.
function rowsNamed(anchor) {
  if (byAnchor.has(anchor)) return [byAnchor.get(anchor)];
  const started = anchor ? rows.filter((row) => row.id.startsWith(anchor)) : [];
  return started.every((row) => row.id === started[0].id) ? started.slice(0, 1) : started;
}
