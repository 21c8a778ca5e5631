
// Draws a derivation: the answer on top, and under each atom what it was derived from.

const BOX = { letter: 7.9, smallLetter: 6.7, line: 18, padding: 12, gap: 22, rise: 38, longest: 72 };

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

function layOut(derivation) {
  const shortened = (letters) => letters.slice(0, BOX.longest).join("") + (letters.length > BOX.longest ? "…" : "");
  const boxes = derivation.map((node) => {
    const lines = captions(node).map(([kind, text]) => [kind, shortened([...visible(text)])]);
    const widths = lines.map(([kind, text]) => text.length * (kind === "atom" ? BOX.letter : BOX.smallLetter));
    return { lines, width: Math.max(...widths) + 2 * BOX.padding, height: lines.length * BOX.line + BOX.padding };
  });
  const levels = levelsOf(derivation).map((level) => level.map((at) => boxes[at]));
  const span = (level) => level.reduce((sum, box) => sum + box.width + BOX.gap, 0);
  const width = Math.max(...levels.map(span));
  let y = 2;
  for (const level of levels) {
    let x = (width - span(level) + BOX.gap) / 2;
    for (const box of level) {
      Object.assign(box, { x, y, middle: x + box.width / 2 });
      x += box.width + BOX.gap;
    }
    y += Math.max(...level.map((box) => box.height)) + BOX.rise;
  }
  return { boxes, width, height: y - BOX.rise + 2 };
}

function derivationPicture(derivation) {
  const { boxes, width, height } = layOut(derivation);
  const state = (at) => (derivation[at].replaced_by ? "discarded" : at === 0 ? "root" : "kept");
  const told = (node) => captions(node).map(([, text]) => text).join(", ");
  const arrows = derivation.map(({ premises }, at) =>
    [...new Set(premises)].map((premise, number, all) => {
      const [from, to] = [boxes[premise], boxes[at]];
      const [x, y] = [to.x + (to.width * (number + 1)) / (all.length + 1), to.y + to.height];
      const bend = (from.y + y + 7) / 2;
      return svg(
        "g",
        { class: `arrow ${state(premise)}` },
        svg("path", { d: `M${from.middle} ${from.y}C${from.middle} ${bend} ${x} ${bend} ${x} ${y + 7}` }),
        svg("polygon", { points: `${x},${y} ${x - 4.5},${y + 8} ${x + 4.5},${y + 8}` }),
      );
    }),
  );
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
