
// The keys, the filters' controls and the theme.

function openAt(position) {
  const row = matching[Math.max(0, Math.min(matching.length - 1, position))];
  if (!row) return;
  go({ finding: row.anchor }, Boolean(current));
  if (isListShown()) row.item.focus();
  else byId("main").focus({ preventScroll: true });
}

const openNext = (by) => openAt(matching.includes(latest) ? matching.indexOf(latest) + by : 0);

// On a narrow screen, the list is only there beside the overview.
function focusInList(element) {
  if (!isListShown()) go({ finding: "" });
  element?.focus();
}

const turnPage = (by) => byId("main").scrollBy(0, by * 0.85 * byId("main").clientHeight);

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let chosenTheme = null;

// A browser may refuse storage, and the theme then lasts until the page is left.
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

function drawTheme() {
  const theme = chosenTheme ?? withStorage((it) => it.getItem("tabfuzz-theme")) ?? (prefersDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = theme;
  byId("theme").textContent = theme === "dark" ? "Light" : "Dark";
}

function switchTheme() {
  chosenTheme = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  withStorage((it) => it.setItem("tabfuzz-theme", chosenTheme));
  drawTheme();
}

const KEYS = {
  "/": () => focusInList(byId("search")),
  j: () => openNext(1),
  k: () => openNext(-1),
  s: () => (document.querySelector(".stepper:has(.decisive) input") ?? document.querySelector(".stepper input"))?.focus(),
  c: () => byId("copy")?.click(),
  b: () => byId("copy-report")?.click(),
  o: () => go({ finding: "" }),
  t: switchTheme,
  "?": () => byId("keys").showModal(),
  Escape: () => focusInList(tabStop),
};
const LIST_KEYS = { ArrowDown: KEYS.j, ArrowUp: KEYS.k, Home: () => openAt(0), End: () => openAt(Infinity) };
const READING_KEYS = { PageDown: () => turnPage(1), PageUp: () => turnPage(-1) };
const SEARCH_KEYS = { Enter: () => openAt(0), ArrowDown: () => openAt(0), Escape: KEYS.Escape };

function onKey(event) {
  const { target, key } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || byId("keys").open) return;
  if (target instanceof HTMLSelectElement) return;
  const inList = byId("list").contains(target) && (LIST_KEYS[key] ?? (current && READING_KEYS[key]));
  const action = target === byId("search") ? SEARCH_KEYS[key] : inList || KEYS[key];
  if (action) {
    event.preventDefault();
    action();
  }
}

// All the letters of one search are one step in the history.
let typed = null;

function onInput({ target }) {
  if (target !== byId("search")) return go({ [target.id]: target.value });
  go({ q: target.value }, typed === location.hash);
  typed = location.hash;
}

rows.forEach(addRow);
for (const [id, values] of Object.entries(FILTERS)) {
  const choices = [...new Set(rows.flatMap(values))];
  fill(byId(id), {}, (id === "class" ? choices : choices.sort()).map((value) => html("option", { value }, value)));
}
const programs = programsOf(rows);
byId("totals").textContent = counted(rows.length, "finding") + (programs ? ` for ${counted(programs, "program")}` : "");
fill(byId("filters"), { input: onInput, submit: (event) => event.preventDefault() }, []);
byId("clear").addEventListener("click", () => go(NO_FILTERS));
byId("theme").addEventListener("click", switchTheme);
byId("show-keys").addEventListener("click", KEYS["?"]);
prefersDark.addEventListener("change", drawTheme);
document.addEventListener("keydown", onKey);
addEventListener("hashchange", draw);
// A browser may put back the controls' old values when it returns to the page.
addEventListener("pageshow", draw);
drawTheme();
draw();
