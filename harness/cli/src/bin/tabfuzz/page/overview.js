
// The overview: how many findings there are of each class and mode.

const MEANINGS = {
  "engine-bug": "A real engine crashed, or went wrong with no excuse",
  "bad-lattice": "A join or an order breaks the lattice laws",
  counting: "A join counts derivations, as sum does",
  leak: "A higher stratum read an answer that was later replaced",
  unsound: "Aggregating early loses an answer",
  split: "One table for each call changes the answers",
  contradiction: "A fault in tabfuzz itself",
  inconclusive: "A stop or an unknown condition leaves the class open",
  "order-dependent": "Right up to ties",
  benign: "All agree, although a condition is violated",
  sound: "All agree and both conditions hold",
};

const programsOf = (rows) => rows.reduce((sum, row) => sum + (row.count ?? 0), 0);

// `choose` sets the filters to a class and a mode.
function overview(rows, problems, choose) {
  const distinct = (values) => [...new Set(values)];
  const modes = distinct(rows.flatMap((row) => row.modes)).sort();
  const groups = distinct(rows.map((row) => row.class)).map((name) => [name, rows.filter((row) => row.class === name)]);
  const inMode = (group, mode) => group.filter((row) => row.modes.includes(mode)).length;
  const most = Math.max(1, ...groups.flatMap(([, group]) => modes.map((mode) => inMode(group, mode))));
  const card = ([name, group]) => {
    const fresh = group.filter((row) => row.status === "new").length;
    const detail = [`${grouped(fresh)} new`, programsOf(group) > 0 && counted(programsOf(group), "program")];
    const parts = [
      html("span", { class: "bar" }, badge(name), html("b", {}, grouped(group.length))),
      html("span", {}, MEANINGS[name]),
      html("span", { class: "dim" }, detail.filter(Boolean).join(" · ")),
    ];
    return button(parts, () => choose(name, ""), { class: "card" });
  };
  const cell = (name, group) => (mode) => {
    const count = inMode(group, mode);
    if (count === 0) return html("td");
    const control = button(grouped(count), () => choose(name, mode), { "aria-label": `${name} with ${mode}: ${count}` });
    control.style.setProperty("--heat", `${8 + (37 * count) / most}%`);
    return html("td", {}, control);
  };
  const matrix = groups.map(([name, group]) => [html("th", { scope: "row" }, badge(name)), modes.map(cell(name, group))]);
  const changed = rows.filter((row) => row.today);
  const alert = (title, items) =>
    items.length > 0 && html("div", { class: "alert" }, html("strong", {}, title), html("ul", {}, items.map((item) => html("li", {}, item))));
  return html(
    "article",
    { class: "overview" },
    html("h2", {}, rows.length ? "Overview" : "No findings"),
    alert("Could not be read", problems),
    alert(
      `${counted(changed.length, "finding")} no longer as recorded`,
      changed.slice(0, 20).map((row) => html("a", { href: row.link }, row.id)),
    ),
    html("div", { class: "cards" }, groups.map(card)),
    rows.length > 0 &&
      section(
        "By class and mode",
        scrolling("By class and mode", fill(table(["class", ...modes], matrix), { class: "matrix" }, [])),
        remark("A finding counts under every mode that its program declares. Choose a number to list them."),
      ),
  );
}
