
// Highlights Prolog text.

const TOKEN = new RegExp(
  [
    /(?<comment>%.*|\/\*[^]*?\*\/)/,
    /(?<number>0'(?:\\.|''|[^])|\d[\w]*(?:\.\d+(?:[eE][+-]?\d+)?)?)/,
    /(?<quoted>'(?:\\x?[\da-fA-F]+\\|\\[^]|[^'\\])*'|"(?:\\x?[\da-fA-F]+\\|\\[^]|[^"\\])*")/,
    /(?<variable>[\p{Lu}_][\p{L}\p{N}_]*)/,
    /(?<name>\p{L}[\p{L}\p{N}_]*)/,
    /(?<symbol>[-+*\/\\^<>=~:?@#&$!;]+)/,
    /[^]/,
  ].map((part) => part.source).join("|"),
  "gu",
);
const DECLARING = new Set("table aggregate dynamic op min max lattice po entail join all first last sum nt index".split(" "));

// `notedLines` count from 1.
function highlighted(program, notedLines = []) {
  const lines = [[]];
  let isDirective = false;
  for (const match of program.replace(/\r\n/g, "\n").trimEnd().matchAll(TOKEN)) {
    const text = match[0];
    let kind = Object.keys(match.groups).find((name) => match.groups[name] !== undefined);
    if (text === ":-" && lines.at(-1).length === 0) isDirective = true;
    if (text === ".") isDirective = false;
    if (text === "is" || (isDirective && DECLARING.has(text))) kind = "keyword";
    text.split("\n").forEach((piece, at) => {
      if (at > 0) lines.push([]);
      if (piece) lines.at(-1).push(kind ? html("span", { class: kind }, piece) : piece);
    });
  }
  const line = (pieces, at) => html("span", { class: notedLines.includes(at + 1) ? "line noted" : "line" }, pieces, "\n");
  return html("pre", { class: "program" }, html("code", {}, lines.map(line)));
}
