
// The view of one finding.

function answersView({ answers: { columns, rows, left_out }, not_run }) {
  if (columns.length === 0) return null;
  const cell = (answer) => (kind) => {
    const content = { same: html("code", {}, answer), extra: html("code", {}, `+ ${answer}`), missing: "− missing" };
    return html("td", { class: kind }, content[kind]);
  };
  const body = rows.map(({ answer, cells }) => cells.map(cell(answer)));
  if (body.length === 0) body.push(columns.map(() => html("td", { class: "dim" }, "no answers")));
  columns.forEach(({ unfinished }, at) => {
    if (unfinished) body[0][at] = html("td", { class: "dim" }, unfinished.split(":")[0]);
  });
  const headings = columns.map(({ name, version }) => [name, version && html("span", { class: "version dim" }, version)]);
  return section(
    "Answers",
    scrolling("Answers", table(headings, body)),
    left_out > 0 && remark(`And ${counted(left_out, "more answer")}.`),
    columns.map(({ name, unfinished }) => unfinished && remark(`${name}, ${unfinished}`)),
    not_run.map((name) => remark(`${name}: as recorded, not run again.`)),
  );
}

function conditionView(title, { verdict, witness }, isRepeat) {
  const how = witness ? `, by a ${witness.kind}${witness.call ? ` in the call ${witness.call}` : ""}` : "";
  const heading = html("p", {}, `${title}: `, html("strong", { class: verdict }, verdict), isRepeat ? ", by the same answers" : how);
  if (!witness || isRepeat) return heading;
  const side = (label, atoms, others = atoms) => [
    html("dt", {}, label),
    html("dd", { class: "atoms" }, atoms.length ? atoms.map((it) => html(others.includes(it) ? "code" : "mark", {}, it)) : "nothing"),
  ];
  const sides = [
    side("From the answers", witness.atoms),
    side("the rules derive", witness.direct, witness.aggregated),
    side("but after aggregating", witness.aggregated, witness.direct),
  ];
  return [heading, html("dl", { class: "witness" }, sides)];
}

function conditionsView({ condition, per_call, schedules, firing_order }) {
  const sides = ({ witness }) => JSON.stringify([witness?.atoms, witness?.direct, witness?.aggregated]);
  const meaning = { safe: ", whatever order the rules fire in", fragile: "; this firing order loses an answer:" };
  return section(
    "Does aggregating early change anything?",
    conditionView("Condition", condition),
    conditionView("Per-call condition", per_call, per_call.witness && sides(per_call) === sides(condition)),
    schedules && html("p", {}, "Schedules: ", html("strong", {}, schedules), meaning[schedules]),
    firing_order.length > 0 && html("ol", {}, firing_order.map((step) => html("li", {}, html("code", {}, step)))),
  );
}

function notesView({ warnings, notes }) {
  const item = (kind, label, message) => html("li", { class: kind }, html("b", {}, label), html("span", {}, message));
  const items = [
    ...warnings.map(({ kind, message }) => item("warning", "warning", `${kind}: ${message}`)),
    ...notes.map(({ kind, message, line, part }) =>
      item(kind, line ? `line ${line}` : kind, [part && [html("code", {}, part), " "], message]),
    ),
  ];
  return items.length > 0 && html("ul", { class: "notes" }, items);
}

function todayView({ class: now, summary, changes }) {
  const verdict = `That has changed. Today it ${now ? `is ${now}` : "cannot be run"}: `;
  return html(
    "div",
    { class: "alert" },
    html("p", {}, html("strong", {}, verdict), summary),
    html("ul", {}, changes.map((change) => html("li", {}, change))),
    now && html("p", {}, "The answers and the conditions below are the recorded ones. The rest is today's."),
  );
}

function variationView({ change, program, evaluator, answers }) {
  const given = answers.length ? answers.map((answer) => html("code", {}, answer)) : "nothing";
  return section(
    `Variation: ${change}`,
    scrolling("Variation", highlighted(program)),
    html("p", { class: "atoms" }, `${evaluator} then answers`, given),
  );
}

function findingView(row, details) {
  const address = location.href.split("#")[0] + addressWith({ ...NO_FILTERS, finding: row.anchor });
  const program = section(
    ["Program", !row.is_cut && !details.ticket?.standalone && copyButton("Copy", row.program, { id: "copy", "aria-label": "Copy the program" })],
    scrolling("Program", highlighted(row.program, details.notes.map((note) => note.line))),
    row.is_cut && remark("The program is cut here. The finding's file has all of it."),
    notesView(details),
  );
  const facts = [row.cause, row.count !== null && `stands for ${counted(row.count, "program")}`, details.provenance];
  return html(
    "article",
    {},
    linkTo("", { class: "back" }, "‹ All findings"),
    html("p", { class: "bar" }, badge(row.class, row.action), html("code", { id: "id" }, row.id), row.action ? actionTag(row) : tag(row.standing), copyButton("Copy link", address)),
    html("h2", {}, row.summary),
    remark(facts.filter(Boolean).join(" · ")),
    details.ticket && ticketView(details.ticket),
    row.note && html("blockquote", {}, row.note),
    row.today && todayView(row.today),
    details.steps.length > 1 && scriptView(details.steps),
    html(
      "div",
      { class: "columns" },
      html("div", {}, program, details.variation && variationView(details.variation)),
      html("div", {}, answersView(details), details.answers.columns.length > 0 && conditionsView(details)),
    ),
    details.derivation_title && section(details.derivation_title, derivationPicture(details.derivation)),
    details.timelines.length > 0 && section("Tables, step by step", html("div", { class: "steppers" }, details.timelines.map(stepper))),
    [row.file, ...details.copies].map((file) => remark(html("code", {}, file))),
    row.precedent && remark("A duplicate of ", html("code", {}, row.precedent)),
  );
}
