// Uses the report of the frozen findings and a hostile one as a person would, and leaves the result on the body.
(async () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const one = (selector) => document.querySelector(selector);
  const settled = () => new Promise((resolve) => setTimeout(resolve, 30));
  const listed = () => all("#list .badge").map((badge) => badge.textContent);
  const opened = () => one("main > article:not(.overview) .badge")?.textContent;
  const expect = (what, actual, wanted) => {
    if (String(actual) !== String(wanted)) throw new Error(`${what}: ${actual}, not ${wanted}`);
  };
  const enter = (selector, value) => {
    one(selector).value = value;
    one(selector).dispatchEvent(new Event("input", { bubbles: true }));
  };
  const press = (key) => {
    document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
    return settled();
  };
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message));
  let copied;
  Object.defineProperty(navigator, "clipboard", { value: { writeText: async (text) => (copied = text) } });

  async function drive() {
    const everything = listed();
    expect("findings", everything.length, 12);
    expect("the broken file is named", one(".alert").textContent.includes("<img src=x>.yaml"), true);
    for (const name of everything) {
      await press("j");
      expect("j opens the next", opened(), name);
      expect("steppers", all(".stepper").length, 3);
      expect("injected elements", all("img, main script").length, 0);
    }
    await press("k");
    expect("k opens the previous", opened(), everything.at(-2));
    await press("Home");
    expect("Home", opened(), everything[0]);
    expect("stops for the Tab key", all("#list [tabindex='0']").length, 1);

    enter("#class", "unsound");
    expect("class filter", listed(), ["unsound", "unsound"]);
    await press("/");
    expect("/", document.activeElement.id, "search");
    enter("#search", "/SCRIPT> img");
    expect("search", one("#matches").textContent, "1 of 12 findings");
    await press("Enter");
    expect("program", one(".program").textContent.includes("'<\/script><\!-- <img src=x> ``` |"), true);
    expect("note", one("blockquote").textContent.endsWith("\n# \\u{1b}[31m\\u{9b}\\u{202e}"), true);
    await press("c");
    expect("copy", copied.trim(), one(".program").textContent.trim());
    one("#clear").click();
    await settled();
    expect("clear", listed(), everything);
    enter("#engine", "swipl");
    expect("engine filter", listed(), "engine-bug");

    await press("o");
    one("[aria-label^='counting with sum']").click();
    await settled();
    expect("a cell of the overview", listed(), "counting");

    location.hash = rows.find((row) => row.class === "unsound").id;
    await settled();
    expect("a link to a finding that is filtered out", opened(), "unsound");
    expect("discarded", all("svg .node.discarded .atom").map((atom) => atom.textContent), "p(0)");
    expect("the goal that fails", one(".notes code").textContent, "A = 0");
    const greedy = ".stepper:nth-child(2)";
    expect("decisive step", all(`${greedy} :is(del, ins)`).map((atom) => atom.textContent), ["p(0)", "p(1)"]);
    one(`${greedy} button`).click();
    expect("the step before", one(`${greedy} dd`).textContent, "p(0)");

    const background = getComputedStyle(document.body).backgroundColor;
    await press("t");
    expect("theme changes", getComputedStyle(document.body).backgroundColor !== background, true);
    location.hash = "#%nothing";
    await settled();
    expect("unknown link", one(".alert").textContent, "No one finding here has the id %nothing.");

    // A long list is built only as far as it is needed.
    rows.push(...Array.from({ length: 300 }, () => ({ ...rows.at(-1), item: undefined })));
    rows.slice(12).forEach((row) => addRow(row, 11));
    one("#clear").click();
    await settled();
    expect("a long list starts short", listed().length < 200, true);
    await press("Escape");
    await press("End");
    expect("End reaches its end", listed().length, 312);
    expect("errors", errors, []);
  }
  document.body.dataset.result = await drive().then(() => "passed", String);
})();
