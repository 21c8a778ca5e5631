
// The overview: what needs action, and then how many findings there are of each class and mode.

const MEANINGS = {
  "engine-bug": "A real engine crashed, or went wrong with no excuse",
  "bad-lattice": "A join or an order breaks the lattice laws",
  counting: "A join counts derivations, as sum does",
  leak: "A higher stratum read an answer that was later replaced",
  unsound: "Aggregating early loses an answer",
  unbounded: "A cycle moves a value past every bound",
  unbounded: "A cycle improves some keys for ever",
  split: "One table for each call changes the answers",
  contradiction: "A fault in tabfuzz itself",
  inconclusive: "A stop or an unknown condition leaves the class open",
  "order-dependent": "Right up to ties",
  benign: "All agree, although a condition is violated",
  sound: "All agree and both conditions hold",
};

const programsOf = (rows) => rows.reduce((sum, row) => sum + (row.count ?? 0), 0);

const ACTIONS = { new: "New faults", returned: "Fixed, but back", changed: "No longer as recorded" };
const MOST_LINKS = 12;

const actionTag = (row) => html("span", { class: "tag urgent" }, row.action);

function rowLink(row) {
  const about = [row.id, ...row.versions].join(" · ");
  const sentence = row.action === "changed" ? `Today it is ${row.today.class}: ${row.today.summary}` : row.summary;
  const head = html("span", { class: "heading" }, badge(row.class, row.action), html("code", { class: "dim" }, about));
  return html("li", {}, linkTo(row.anchor, {}, head, html("span", {}, sentence)));
}

function candidatesView(anchor, named) {
  const title = named.length ? `${anchor} is the start of several ids:` : `No finding here has the id ${anchor}.`;
  const more = named.length > MOST_LINKS && remark(`And ${grouped(named.length - MOST_LINKS)} more.`);
  return html("div", { class: "alert" }, html("p", {}, title), html("ul", { class: "links" }, named.slice(0, MOST_LINKS).map(rowLink)), more);
}

function actionsView(rows, problems, choose) {
  const urgent = rows.filter((row) => row.action);
  const group = ([action, title]) => {
    const alike = urgent.filter((row) => row.action === action);
    const more = alike.length > MOST_LINKS && button(`List all ${grouped(urgent.length)} that need action`, () => choose({ status: NEEDS_ACTION }));
    return alike.length > 0 && section(`${title} (${grouped(alike.length)})`, html("ul", { class: "links" }, alike.slice(0, MOST_LINKS).map(rowLink)), more);
  };
  if (urgent.length + problems.length === 0) {
    const why = "There is no new engine-bug or contradiction, nothing fixed came back, and nothing changed.";
    return html("div", { class: "verdict calm" }, html("h2", {}, "Nothing needs action"), html("p", {}, why));
  }
  const counts = [urgent.length > 0 && counted(urgent.length, "finding"), problems.length > 0 && counted(problems.length, "error")];
  return html(
    "div",
    { class: "verdict" },
    html("h2", {}, `To act on: ${counts.filter(Boolean).join(" and ")}`),
    Object.entries(ACTIONS).map(group),
    problems.length > 0 &&
      section(`Could not be read or run (${grouped(problems.length)})`, html("ul", { class: "problems" }, problems.map((it) => html("li", {}, it)))),
  );
}

// `choose` sets the filters.
function overview(rows, problems, choose) {
  const distinct = (values) => [...new Set(values)];
  const byClass = (some) => distinct(some.map((row) => row.class)).map((name) => [name, some.filter((row) => row.class === name)]);
  const [modes, groups] = [distinct(rows.flatMap((row) => row.modes)).sort(), byClass(rows)];
  const inMode = (group, mode) => group.filter((row) => row.modes.includes(mode)).length;
  const most = Math.max(1, ...groups.flatMap(([, group]) => modes.map((mode) => inMode(group, mode))));
  const card = ([name, group]) => {
    const having = (status) => group.filter((row) => row.standing === status).length;
    const detail = ["new", "known", "fixed"].filter(having).map((status) => `${grouped(having(status))} ${status}`);
    if (programsOf(group) > 0) detail.push(counted(programsOf(group), "program"));
    const parts = [html("span", { class: "bar" }, badge(name), html("span", { class: "dim" }, detail.join(" · "))), html("span", {}, MEANINGS[name])];
    return button(parts, () => choose({ class: name }), { class: "card" });
  };
  const cards = (title, some, ...remarks) => some.length > 0 && section(title, remarks, html("div", { class: "cards" }, byClass(some).map(card)));
  const cell = (name, group) => (mode) => {
    const count = inMode(group, mode);
    if (count === 0) return html("td");
    const control = button(grouped(count), () => choose({ class: name, mode }), { "aria-label": `${name} with ${mode}: ${count}`, "data-mode": mode });
    control.style.setProperty("--heat", `${8 + (37 * count) / most}%`);
    return html("td", {}, control);
  };
  const matrix = groups.map(([name, group]) => [html("th", { scope: "row" }, badge(name)), modes.map(cell(name, group))]);
  const settled = rows.filter((row) => !row.action);
  return html(
    "article",
    { class: "overview" },
    rows.length + problems.length > 0 ? actionsView(rows, problems, choose) : html("h2", {}, "No findings"),
    cards("Faults that are known or fixed", settled.filter((row) => row.is_fault)),
    cards("Expected by design", settled.filter((row) => !row.is_fault), remark("Generated programs are meant to strain the modes. These are no fault of an engine or of tabfuzz.")),
    rows.length > 0 &&
      section(
        "By class and mode",
        scrolling("By class and mode", fill(table(["class", ...modes], matrix), { class: "matrix" }, [])),
        remark("A finding counts under every mode that its program declares. Choose a number to list them."),
      ),
  );
}
