
// One evaluator's tables, step by step.

function tablesAfter(steps, last) {
  const tables = new Map();
  for (const { kind, table, added = [], removed = [] } of steps.slice(0, last + 1)) {
    if (kind === "restart") tables.clear();
    if (table === undefined) continue;
    const before = kind === "generator" ? [] : (tables.get(table) ?? []);
    tables.set(table, [...new Set([...before.filter((atom) => !removed.includes(atom)), ...added])]);
  }
  return tables;
}

function tablesView(steps, at) {
  const step = steps[at];
  if (step.number !== at + 1) return [remark("The tables are not followed this far.")];
  const entry = (name) => (atom) => html(name === step.table && step.added?.includes(atom) ? "ins" : "code", {}, atom);
  const rows = [...tablesAfter(steps, at)].map(([name, atoms]) => {
    const struck = name === step.table ? (step.removed ?? []).map((atom) => html("del", {}, atom)) : [];
    const entries = [...struck, ...atoms.map(entry(name))];
    return [html("dt", {}, name), html("dd", { class: "atoms" }, entries.length ? entries : "empty")];
  });
  return [rows.length ? html("dl", {}, rows) : remark("No table has an entry yet.")];
}

// It opens at the decisive step, or else at the end.
function stepper({ evaluator, steps, truncated }) {
  const title = html("h4", {}, evaluator);
  if (steps.length === 0) return html("div", { class: "stepper" }, title, remark("No steps."));
  const [tables, position] = [html("div", { class: "tables" }), html("span", { class: "dim" })];
  const slider = html("input", {
    type: "range",
    min: 0,
    max: steps.length - 1,
    "aria-label": `Step of ${evaluator}`,
    input: () => moveTo(slider.valueAsNumber),
  });
  const items = steps.map((step, at) =>
    html("li", { value: step.number, class: step.decisive && "decisive", click: () => moveTo(at) }, step.text),
  );
  const list = html("ol", { tabindex: -1 }, items);
  function moveTo(wanted) {
    const at = Math.max(0, Math.min(steps.length - 1, wanted));
    const { number, text, decisive } = steps[at];
    slider.value = at;
    slider.setAttribute("aria-valuetext", `${number}: ${text}${decisive ? " (decisive)" : ""}`);
    position.textContent = `step ${number}${truncated ? "" : ` of ${steps.length}`}`;
    items.forEach((item, other) => item.setAttribute("aria-current", other === at ? "step" : "false"));
    tables.replaceChildren(...tablesView(steps, at));
    // A stepper that is not on the page yet has no heights.
    requestAnimationFrame(() => (list.scrollTop = items[at].offsetTop - (list.clientHeight - items[at].offsetHeight) / 2));
  }
  const decisive = steps.findIndex((step) => step.decisive);
  moveTo(decisive < 0 ? steps.length - 1 : decisive);
  const move = (text, name, by) => button(text, () => moveTo(slider.valueAsNumber + by), { "aria-label": `${name} step of ${evaluator}` });
  return html(
    "div",
    { class: "stepper" },
    html("div", { class: "bar" }, title, position),
    html("div", { class: "bar" }, move("‹", "Previous", -1), slider, move("›", "Next", 1)),
    list,
    tables,
    truncated && remark("Later steps are left out; ", html("code", {}, "tabfuzz eval --trace"), " has more."),
  );
}
