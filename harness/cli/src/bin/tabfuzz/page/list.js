
// The list with its filters, links to findings, and the keys.

const rows = JSON.parse(byId("rows").textContent);
const problems = JSON.parse(byId("problems").textContent);
const FILTERS = {
  class: (row) => [row.class],
  mode: (row) => row.modes,
  status: (row) => [row.status],
  engine: (row) => [...row.engines, ...row.disagree],
};
const byAnchor = new Map();
const LISTED_AT_ONCE = 80;
const listEnd = new IntersectionObserver(([last]) => last.isIntersecting && listUpTo(listed + LISTED_AT_ONCE));
let matching = rows;
let listed = 0;
let current = null;
let tabStop = null;

function addRow(row, position) {
  // Copies of one finding get links of their own.
  let anchor = row.id || "finding";
  if (byAnchor.has(anchor)) anchor += `-${position}`;
  byAnchor.set(anchor, row);
  row.position = position;
  row.link = `#${encodeURIComponent(anchor)}`;
  const texts = [row.id, row.class, row.cause, row.note, row.summary, row.program, row.file, row.dialect, ...row.engines];
  row.text = texts.join("\n").toLowerCase();
}

function itemOf(row) {
  const tags = [row.status !== "new" && row.status, row.today && "changed"].filter(Boolean);
  const sizes = [row.clauses !== null && counted(row.clauses, "clause"), row.count !== null && `×${grouped(row.count)}`];
  const open = (event) => row === current && event.detail === 0 && byId("main").focus();
  return html(
    "a",
    { href: row.link, tabindex: -1, click: open },
    html("span", { class: "bar" }, badge(row.class), tags.map((tag) => html("span", { class: "tag" }, tag)), html("span", { class: "dim" }, sizes.filter(Boolean).join(" · "))),
    html("span", { title: visible(row.cause) }, row.cause || row.summary),
    html("code", { class: "dim" }, [row.id, ...row.disagree].join(" · ")),
  );
}

// The list grows as it is scrolled, so that its length costs nothing before.
function listUpTo(count) {
  const fresh = matching.slice(listed, count).map((row) => html("li", {}, (row.item ??= itemOf(row))));
  listed += fresh.length;
  byId("list").append(...fresh);
  listEnd.disconnect();
  if (listed < matching.length) listEnd.observe(byId("list").lastChild);
}

// The list is one stop for the Tab key, however long it is.
function moveTabStop() {
  tabStop?.item.setAttribute("tabindex", -1);
  tabStop = current?.item?.isConnected ? current : matching[0];
  tabStop?.item.setAttribute("tabindex", 0);
}

function applyFilters() {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const chosen = Object.entries(FILTERS).map(([id, values]) => [byId(id).value, values]).filter(([value]) => value);
  const fits = (row) => chosen.every(([value, values]) => values(row).includes(value)) && words.every((word) => row.text.includes(word));
  [matching, listed] = [rows.filter(fits), 0];
  byId("list").replaceChildren();
  listUpTo(LISTED_AT_ONCE);
  const all = counted(rows.length, "finding");
  byId("matches").textContent = matching.length === rows.length ? all : `${grouped(matching.length)} of ${all}`;
  moveTabStop();
}

function choose(name, mode) {
  byId("filters").reset();
  [byId("class").value, byId("mode").value] = [name, mode];
  applyFilters();
  tabStop?.item.focus();
}

function linkedRow() {
  let anchor = location.hash.slice(1);
  try {
    anchor = decodeURIComponent(anchor);
  } catch {
    // A stray `%` is part of the name.
  }
  const started = anchor ? rows.filter((row) => row.id.startsWith(anchor)) : [];
  return byAnchor.get(anchor) ?? (started.length === 1 ? started[0] : null);
}

function showLinked() {
  const [main, before] = [byId("main"), current];
  current = linkedRow();
  if (current && current === before) return;
  listUpTo(matching.indexOf(current) + LISTED_AT_ONCE / 4);
  if (current) current.item ??= itemOf(current);
  before?.item.removeAttribute("aria-current");
  current?.item.setAttribute("aria-current", "page");
  const details = current && JSON.parse(byId("details").children[current.position].textContent);
  main.replaceChildren(current ? findingView(current, details) : overview(rows, problems, choose));
  if (!current && location.hash.length > 1) main.prepend(html("p", { class: "alert" }, `No one finding here has the id ${location.hash.slice(1)}.`));
  document.body.classList.toggle("reading", Boolean(current));
  document.title = visible(current ? `${current.class} ${current.id} · tabfuzz` : "tabfuzz findings");
  moveTabStop();
  main.scrollTop = 0;
  // A narrow screen hides the list while a finding is open.
  if (current && !byId("list").offsetParent) scrollTo(0, 0);
  (current ?? before)?.item.scrollIntoView({ block: "nearest" });
}

function openAt(position) {
  const row = matching[Math.max(0, Math.min(matching.length - 1, position))];
  if (!row) return;
  // Walking through the list leaves one entry in the history.
  if (current) location.replace(row.link);
  else location.assign(row.link);
  showLinked();
  (row.item.offsetParent ? row.item : byId("main")).focus();
}

const openNext = (by) => openAt(matching.includes(current) ? matching.indexOf(current) + by : 0);

// On a narrow screen, the list is only there beside the overview.
function focusInList(element) {
  if (!byId("list").offsetParent) {
    location.assign("#");
    showLinked();
  }
  element?.focus();
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  byId("theme").textContent = isDark ? "Light" : "Dark";
}

const KEYS = {
  "/": () => focusInList(byId("search")),
  j: () => openNext(1),
  k: () => openNext(-1),
  s: () => document.querySelector(".stepper input")?.focus(),
  c: () => byId("copy")?.click(),
  o: () => location.assign("#"),
  t: () => setTheme(document.documentElement.dataset.theme !== "dark"),
  "?": () => byId("keys").showModal(),
  Escape: () => focusInList(tabStop?.item),
};
const LIST_KEYS = { ArrowDown: KEYS.j, ArrowUp: KEYS.k, Home: () => openAt(0), End: () => openAt(Infinity) };
const SEARCH_KEYS = { Enter: () => openAt(0), ArrowDown: () => openAt(0), Escape: KEYS.Escape };

function onKey(event) {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || byId("keys").open) return;
  if (target instanceof HTMLSelectElement) return;
  const action = target === byId("search") ? SEARCH_KEYS[key] : (byId("list").contains(target) && LIST_KEYS[key]) || KEYS[key];
  if (action) {
    event.preventDefault();
    action();
  }
}

rows.forEach(addRow);
for (const [id, values] of Object.entries(FILTERS)) {
  const choices = [...new Set(rows.flatMap(values))];
  fill(byId(id), {}, (id === "class" ? choices : choices.sort()).map((value) => html("option", { value }, value)));
}
const programs = programsOf(rows);
byId("totals").textContent = counted(rows.length, "finding") + (programs ? ` for ${counted(programs, "program")}` : "");
fill(byId("filters"), { input: applyFilters, reset: () => setTimeout(applyFilters), submit: (event) => event.preventDefault() }, []);
byId("theme").addEventListener("click", KEYS.t);
byId("show-keys").addEventListener("click", KEYS["?"]);
prefersDark.addEventListener("change", () => setTheme(prefersDark.matches));
document.addEventListener("keydown", onKey);
addEventListener("hashchange", showLinked);
setTheme(prefersDark.matches);
applyFilters();
showLinked();
