// Building the page. Strings only ever become text nodes, so users' names stay text.
"use strict";

const byId = (id) => document.getElementById(id);
const formatNumber = new Intl.NumberFormat("en").format;
const counted = (count, one, many) => `${formatNumber(count)} ${count === 1 ? one : many}`;
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const span = (className, ...children) => element("span", { className }, ...children);

// A user's name, which may run right to left without reordering what stands around it.
const userText = (text) => element("bdi", {}, text);

// A screen reader announces every write to a live region, so write only what is new.
function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

// Keeps the children that are equal to the new ones, and with them the focus and the selection.
// A kept child keeps its handlers, so what they act on must show in its markup.
function setChildren(parent, children) {
  const old = new Map([...parent.children].map((child) => [child.outerHTML, child]));
  const wanted = children.map((child) => {
    const kept = old.get(child.outerHTML);
    old.delete(child.outerHTML);
    return kept ?? child;
  });
  const staying = new Set(wanted);
  [...parent.children].filter((child) => !staying.has(child)).forEach((child) => child.remove());
  wanted.forEach((child, at) => {
    if (parent.children[at] !== child) parent.insertBefore(child, parent.children[at] ?? null);
  });
}

// Calls `action` before the next frame, once however often it was asked for.
function oncePerFrame(action) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      action();
    });
  };
}
