
// What an engine's maintainer needs of a fault, and the steps of a script.

function answerList(answers, others) {
  if (answers.length === 0) return "no answers";
  return answers.map((answer) => html(!others || others.includes(answer) ? "code" : "mark", {}, answer));
}

function ticketView({ engine, versions, goal, expected, got, failure, details, command, standalone: file, markdown: text, obstacle }) {
  const line = (label, content, style) => content && [html("dt", {}, label), html("dd", { class: style }, content)];
  const facts = [
    line("Engine", html("strong", {}, engine)),
    line(versions.length > 1 ? "Versions" : "Version", versions.join(", ") || "not recorded"),
    line("Goal", goal && html("code", {}, goal)),
    line("Expected", expected ? answerList(expected, got) : "that it does not fail so", "atoms wanted"),
    got ? line("Got", answerList(got, expected), "atoms") : line("Got", failure, "violated"),
    details.map(([label, value]) => line(label, value)),
    line("Command", command && html("code", {}, command)),
  ];
  const actions = [
    text && copyButton("Copy bug report", text, { id: "copy-report", class: "primary" }),
    file && copyButton("Copy stand-alone file", file, { id: "copy" }),
  ];
  return html(
    "section",
    { class: "ticket", "aria-label": "Bug report" },
    html("div", {}, html("dl", {}, facts), html("p", { class: "actions" }, actions), obstacle && remark(obstacle)),
    file && scrolling("Stand-alone file", highlighted(file)),
  );
}

function scriptView(steps) {
  const outcome = ({ status, answers }, right) => (answers ? answerList(answers, right) : status);
  const row = ({ text, verdict, is_at_fault }, at) => {
    const others = (verdict?.others ?? []).map((other) => html("div", { class: "atoms" }, `${other.name}:`, outcome(other, verdict.answers)));
    return html(
      "tr",
      { class: is_at_fault && "at-fault" },
      html("td", { class: "dim" }, at + 1),
      html("td", {}, html("code", {}, text)),
      html("td", {}, verdict && badge(verdict.class, is_at_fault), is_at_fault && [" ", html("strong", {}, "at fault")]),
      html("td", {}, verdict?.answers && html("div", { class: "atoms" }, answerList(verdict.answers))),
      html("td", {}, others),
    );
  };
  const view = table(["", "step", "verdict", "right answers", "what differs"], []);
  view.tBodies[0].append(...steps.map(row));
  return section("Steps of the script", scrolling("Steps of the script", fill(view, { class: "script" }, [])));
}
