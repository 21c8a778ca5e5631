
// Draws a derivation: the answer on top, and under each atom what it was derived from.

const BOX = { letter: 7.9, smallLetter: 6.7, line: 18, padding: 12, gap: 22, rise: 38, longest: 72, lane: 2 };

function captions({ atom, rule, premises, replaced_by }) {
  const oneLine = rule?.replace(/\n\s*/g, " ");
  const how = oneLine === `${atom}.` ? "a fact" : oneLine ?? (premises.length > 0 && "by the join");
  const lines = [["atom", atom], ["rule", how], ["fate", replaced_by && `thrown away for ${replaced_by}`]];
  return lines.filter(([, text]) => text);
}

// Each atom lies one level below the lowest atom that reads it.
function levelsOf(derivation) {
  const depths = derivation.map(() => 0);
  for (let round = 0; round < derivation.length; round++) {
    derivation.forEach(({ premises }, at) => premises.forEach((it) => (depths[it] = Math.max(depths[it], depths[at] + 1))));
  }
  const levels = [];
  depths.forEach((depth, at) => (levels[depth] ??= []).push(at));
  return levels.filter(Boolean);
}

// An arrow that passes a level gets a lane between that level's boxes. Each level is ordered by what it points to.
function layOut(derivation) {
  const shortened = (letters) => letters.slice(0, BOX.longest).join("") + (letters.length > BOX.longest ? "…" : "");
  const boxes = derivation.map((node) => {
    const lines = captions(node).map(([kind, text]) => [kind, shortened([...visible(text)])]);
    const widths = lines.map(([kind, text]) => text.length * (kind === "atom" ? BOX.letter : BOX.smallLetter));
    return { lines, width: Math.max(...widths) + 2 * BOX.padding, height: lines.length * BOX.line + BOX.padding, above: [] };
  });
  const levels = levelsOf(derivation).map((level, depth) => level.map((at) => Object.assign(boxes[at], { depth })));
  const routes = derivation.flatMap(({ premises }, at) =>
    [...new Set(premises)].map((premise) => {
      const stops = [boxes[at]];
      for (let depth = boxes[at].depth + 1; depth < boxes[premise].depth; depth++) {
        stops.push({ width: BOX.lane, height: 0, above: [stops.at(-1)] });
        levels[depth].push(stops.at(-1));
      }
      boxes[premise].above.push(stops.at(-1));
      return { premise, stops: [...stops, boxes[premise]] };
    }),
  );
  const span = (level) => level.reduce((sum, box) => sum + box.width + BOX.gap, 0);
  const width = Math.max(...levels.map(span));
  const pull = ({ above }) => above.reduce((sum, box) => sum + box.middle, 0) / above.length || 0;
  let y = 2;
  for (const level of levels) {
    const floor = y + Math.max(...level.map((box) => box.height));
    let x = (width - span(level) + BOX.gap) / 2;
    for (const box of level.sort((one, other) => pull(one) - pull(other))) {
      Object.assign(box, { x, y, floor, middle: x + box.width / 2 });
      x += box.width + BOX.gap;
    }
    y = floor + BOX.rise;
  }
  return { boxes, routes, width, height: y - BOX.rise + 2 };
}

// From the tip down. It bends only between levels, where there is no box.
function arrowPath({ stops: [to, ...below] }, tipX) {
  let [x, y] = [tipX, to.floor + 7];
  let path = `M${x} ${to.y + to.height + 7}V${y}`;
  for (const stop of below) {
    const bend = (y + stop.y) / 2;
    path += `C${x} ${bend} ${stop.middle} ${bend} ${stop.middle} ${stop.y}`;
    [x, y] = [stop.middle, stop.floor];
    if (!stop.lines) path += `V${y}`;
  }
  return path;
}

function derivationPicture(derivation) {
  const { boxes, routes, width, height } = layOut(derivation);
  const state = (at) => (derivation[at].replaced_by ? "discarded" : at === 0 ? "root" : "kept");
  const told = (node) => captions(node).map(([, text]) => text).join(", ");
  const arrows = routes.map((route) => {
    const to = route.stops[0];
    const arriving = routes.filter((other) => other.stops[0] === to).sort((one, other) => one.stops[1].middle - other.stops[1].middle);
    const [x, y] = [to.x + (to.width * (arriving.indexOf(route) + 1)) / (arriving.length + 1), to.y + to.height];
    return svg(
      "g",
      { class: `arrow ${state(route.premise)}` },
      svg("path", { d: arrowPath(route, x) }),
      svg("polygon", { points: `${x},${y} ${x - 4.5},${y + 8} ${x + 4.5},${y + 8}` }),
    );
  });
  const nodes = boxes.map(({ x, y, width, height, middle, lines }, at) =>
    svg(
      "g",
      { class: `node ${state(at)}` },
      svg("title", {}, told(derivation[at])),
      svg("rect", { x, y, width, height, rx: 7 }),
      lines.map(([kind, text], line) => svg("text", { class: kind, x: middle, y: y + (line + 1) * BOX.line + 1 }, text)),
    ),
  );
  const sources = (node) => (node.premises.length ? `, from ${node.premises.map((at) => derivation[at].atom).join(" and ")}` : "");
  const label = derivation.map((node) => told(node) + sources(node)).join("; ");
  return scrolling("Derivation", svg("svg", { width, height, role: "img", "aria-label": label }, arrows, nodes));
}
