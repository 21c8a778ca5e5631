"use strict";
// Making elements. Text only ever becomes a text node.

const byId = (id) => document.getElementById(id);

// Spells out the characters that are invisible or that reorder the text around them.
const visible = (text) =>
  String(text).replace(
    /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g,
    (letter) => `\\u{${letter.charCodeAt(0).toString(16)}}`,
  );

const isPresent = (value) => value !== null && value !== undefined && value !== false;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (isPresent(value)) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity).filter(isPresent)) {
    element.append(child instanceof Node ? child : visible(child));
  }
  return element;
}

// A function among the attributes listens to the event of its name.
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const section = (title, ...children) => html("section", {}, html("h3", {}, title), children);
const remark = (...children) => html("p", { class: "dim" }, children);
const button = (text, click, attributes) => html("button", { type: "button", click, ...attributes }, text);
// Colour is kept for what needs action.
const badge = (name, isUrgent) => html("span", { class: isUrgent ? "badge urgent" : "badge" }, name);
const tag = (text) => html("span", { class: "tag" }, text);
const grouped = (number) => number.toLocaleString("en");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

// What may be wider than the page scrolls by itself, also from the keyboard.
const scrolling = (label, child) => html("div", { class: "scrolls", tabindex: 0, role: "group", "aria-label": label }, child);

function table(headings, rows) {
  const head = html("tr", {}, headings.map((heading) => html("th", { scope: "col" }, heading)));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, rows.map((cells) => html("tr", {}, cells))));
}

function copyButton(label, text, attributes) {
  const copy = async () => {
    const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
    control.textContent = byId("announcer").textContent = isCopied || copyByCommand(text) ? "Copied" : "Could not copy";
    setTimeout(() => (control.textContent = label), 1500);
  };
  const control = button(label, copy, attributes);
  return control;
}

// A page that is served over plain HTTP has no clipboard interface.
function copyByCommand(text) {
  const supply = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  document.addEventListener("copy", supply);
  const isCopied = document.execCommand("copy");
  document.removeEventListener("copy", supply);
  return isCopied;
}
