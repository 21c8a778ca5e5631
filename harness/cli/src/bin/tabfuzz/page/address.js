
// The address says all that is shown: `#ID?q=words&class=leak`. Everything else is drawn from it.

const SETTINGS = ["q", "class", "mode", "status", "engine"];
const NO_FILTERS = Object.fromEntries(SETTINGS.map((name) => [name, ""]));

function readAddress() {
  const [, anchor, query] = location.hash.match(/^#?([^?]*)\??(.*)$/s);
  const given = new URLSearchParams(query);
  const view = { finding: anchor, ...Object.fromEntries(SETTINGS.map((name) => [name, given.get(name) ?? ""])) };
  try {
    view.finding = decodeURIComponent(anchor);
  } catch {
    // A stray `%` is part of the name.
  }
  return view;
}

// The address as it is, but for `changes`.
function addressWith(changes) {
  const view = { ...readAddress(), ...changes };
  const query = String(new URLSearchParams(SETTINGS.filter((name) => view[name]).map((name) => [name, view[name]])));
  return `#${encodeURIComponent(view.finding)}${query && `?${query}`}`;
}

// A step that only carries on the one before leaves no entry of its own in the history.
function go(changes, carriesOn = false) {
  const address = addressWith(changes);
  if (address !== addressWith({})) history[carriesOn ? "replaceState" : "pushState"](null, "", address);
  draw();
}

// A link that keeps the filters, also when they change later. The empty anchor is the overview's.
const linkTo = (anchor, attributes, ...children) =>
  html("a", { href: addressWith({ finding: anchor }), "data-finding": anchor, ...attributes }, children);

function refreshLinks() {
  for (const link of document.querySelectorAll("a[data-finding]")) link.href = addressWith({ finding: link.dataset.finding });
}
