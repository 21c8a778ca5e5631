
// Draws what the address says: the list under its filters, and a finding or the overview.

const LISTED_AT_ONCE = 80;
const listEnd = new IntersectionObserver((seen) => seen.at(-1).isIntersecting && listUpTo(listed + LISTED_AT_ONCE));
let drawn = {};
let matching = [];
let listed = 0;
let current = null;
// Where the reader is in the list, also while the overview is shown.
let latest = null;
let tabStop = null;

function itemOf(row) {
  const tags = row.action ? [actionTag(row)] : [row.standing !== "new" && tag(row.standing)];
  const sizes = [row.clauses !== null && counted(row.clauses, "clause"), row.count !== null && `×${grouped(row.count)}`];
  const enter = (event) => row === current && event.detail === 0 && byId("main").focus();
  return linkTo(
    row.anchor,
    { tabindex: -1, click: enter, "aria-current": row === current && "page" },
    html("span", { class: "bar" }, badge(row.class, row.action), tags, html("span", { class: "dim" }, sizes.filter(Boolean).join(" · "))),
    html("span", { title: visible(row.cause) }, row.cause || row.summary),
    html("code", { class: "dim" }, [row.id, ...row.disagree].join(" · ")),
  );
}

// The list grows as it is scrolled, so that its length costs nothing before.
function listUpTo(count) {
  const fresh = matching.slice(listed, count).map((row) => html("li", {}, (row.item = itemOf(row))));
  listed += fresh.length;
  byId("list").append(...fresh);
  listEnd.disconnect();
  if (listed < matching.length) listEnd.observe(byId("list").lastChild);
}

const isListShown = () => Boolean(byId("list").offsetParent);

function drawList(view) {
  [matching, listed] = [rowsMatching(view), 0];
  byId("list").replaceChildren();
  listUpTo(LISTED_AT_ONCE);
  const all = counted(rows.length, "finding");
  byId("matches").textContent = matching.length === rows.length ? all : `${grouped(matching.length)} of ${all}`;
}

function drawFilters(view) {
  for (const name of SETTINGS) {
    const control = byId(name === "q" ? "search" : name);
    // An address from another report can ask for what this one lacks, and the empty list must show why.
    if (control.options && ![...control.options].some((option) => option.value === view[name])) {
      control.append(html("option", { value: view[name] }, view[name]));
    }
    if (control.value !== view[name]) control.value = view[name];
  }
}

function drawMain(anchor) {
  const [main, named] = [byId("main"), rowsNamed(anchor)];
  current?.item?.removeAttribute("aria-current");
  current = named.length === 1 ? named[0] : null;
  latest = current ?? latest;
  current?.item?.setAttribute("aria-current", "page");
  const details = current && JSON.parse(byId("details").children[current.position].textContent);
  main.replaceChildren(current ? findingView(current, details) : overview(rows, problems, choose));
  if (anchor && !current) main.firstChild.prepend(candidatesView(anchor, named));
  document.body.classList.toggle("reading", Boolean(current));
  document.title = visible(current ? `${current.class} ${current.id} · tabfuzz` : "tabfuzz findings");
  main.scrollTop = 0;
  // A narrow screen hides the list while a finding is open, and scrolls as a whole.
  if (!isListShown()) scrollTo(0, 0);
}

function draw() {
  const [view, before] = [readAddress(), drawn];
  drawn = view;
  drawFilters(view);
  if (SETTINGS.some((name) => view[name] !== before[name])) drawList(view);
  if (view.finding !== before.finding) drawMain(view.finding);
  refreshLinks();
  listUpTo(matching.indexOf(latest) + LISTED_AT_ONCE / 4);
  // The list is one stop for the Tab key, however long it is.
  tabStop?.setAttribute("tabindex", -1);
  tabStop = (matching.includes(latest) ? latest : matching[0])?.item;
  tabStop?.setAttribute("tabindex", 0);
  if (view.finding !== before.finding && matching.includes(latest)) tabStop.scrollIntoView({ block: "nearest" });
  // The keys that scroll need the focus to be in what scrolls.
  if (!document.activeElement.offsetParent) byId("main").focus({ preventScroll: true });
}

function choose(filters) {
  latest = null;
  go({ ...NO_FILTERS, ...filters });
  tabStop?.focus();
}
