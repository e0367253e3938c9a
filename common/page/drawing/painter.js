// How cells look on a canvas. Whatever has a colour also has a shape or letters.
"use strict";

const DARK = matchMedia("(prefers-color-scheme: dark)");
const LEAST_SIZE_FOR_LETTERS = 20;

// Outlines in a square of side 1, as x, y, x, y.
const SHAPES = {
  up: [0.5, 0.2, 0.78, 0.52, 0.59, 0.52, 0.59, 0.8, 0.41, 0.8, 0.41, 0.52, 0.22, 0.52],
  down: [0.5, 0.8, 0.78, 0.48, 0.59, 0.48, 0.59, 0.2, 0.41, 0.2, 0.41, 0.48, 0.22, 0.48],
  corner: [0.55, 0.04, 0.96, 0.04, 0.96, 0.45],
  cross: [0.28, 0.28, 0.72, 0.72, 0.5, 0.5, 0.72, 0.28, 0.28, 0.72, 0.5, 0.5],
};

class Painter {
  // Sizes and clears the canvas. Lengths are CSS pixels from here on.
  constructor(canvas, width, height) {
    canvas.width = Math.ceil(width * devicePixelRatio);
    canvas.height = Math.ceil(height * devicePixelRatio);
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    this.pen = canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.textBaseline = "middle";
    const style = getComputedStyle(document.body);
    this.family = style.fontFamily;
    this.dark = DARK.matches;
    for (const name of ["ink", "faint", "line", "card", "accent", "alarm", "blocked"]) {
      this[name] = style.getPropertyValue(`--${name}`);
    }
  }

  fillOf(brand) {
    return `hsl(${brand.hue} ${this.dark ? "34% 30%" : "62% 83%"})`;
  }

  inkOf(brand) {
    return `hsl(${brand.hue} ${this.dark ? "60% 84%" : "50% 25%"})`;
  }

  setFont(size, weight, align) {
    this.pen.font = `${weight} ${size}px ${this.family}`;
    this.pen.textAlign = align;
  }

  box(colour, x, y, width, height = width) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  frame(colour, thickness, x, y, size) {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: thickness });
    this.pen.strokeRect(x + thickness / 2, y + thickness / 2, size - thickness, size - thickness);
  }

  // Cut short, with an ellipsis, to fit the width. Returns the width that it took.
  text(colour, text, x, y, width) {
    const widthOf = (shown) => this.pen.measureText(shown).width;
    if (widthOf(text) > width) {
      const letters = [...text];
      const start = (count) => `${letters.slice(0, count).join("")}…`;
      const count = lastWhere(letters.length, (tried) => widthOf(start(tried)) <= width);
      if (count === 0) return 0;
      text = start(count);
    }
    this.pen.fillStyle = colour;
    this.pen.fillText(text, x, y);
    return widthOf(text);
  }

  // Around a cell, clear of its neighbours.
  highlight({ x, y }, size, dashes) {
    this.frame(this.card, 5, x - 5, y - 5, size + 10);
    this.pen.setLineDash(dashes);
    this.frame(this.accent, 3, x - 4, y - 4, size + 8);
    this.pen.setLineDash([]);
  }

  // Call it before cell().
  prepareCells(size) {
    this.setFont(Math.round(size * 0.42), 500, "center");
  }

  // A cell with a move has an `arrow`, "up" or "down", and the brand that is `carried`.
  cell({ role, brand, arrow, carried, overdue }, x, y, size) {
    const { pen } = this;
    if (role === "blocked") {
      this.box(this.blocked, x + 1, y + 1, size - 2);
      this.#trace(SHAPES.cross, x, y, size);
      Object.assign(pen, { strokeStyle: this.card, lineWidth: 2 }).stroke();
    } else if (brand) {
      this.box(this.fillOf(brand), x + 0.5, y + 0.5, size - 1);
      pen.fillStyle = this.inkOf(brand);
      if (!arrow && size >= LEAST_SIZE_FOR_LETTERS) {
        pen.fillText(brand.monogram, x + size / 2, y + size / 2 + 1);
      }
    } else {
      this.frame(this.line, 1, x + 1.5, y + 1.5, size - 3);
    }
    if (role === "hole" && !arrow) {
      pen.beginPath();
      pen.arc(x + size / 2, y + size / 2, size / 5, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle: this.faint, lineWidth: 1.5 }).stroke();
    }
    if (arrow) {
      const ink = overdue ? this.alarm : this.inkOf(carried);
      if (overdue) this.box(ink, x + 1, y + 1, size - 2);
      this.frame(ink, 1.5, x + 0.5, y + 0.5, size - 1);
      this.#fill(overdue ? this.card : ink, SHAPES[arrow], x, y, size);
    }
    if (role === "stray") this.#fill(this.ink, SHAPES.corner, x, y, size);
  }

  #trace(points, x, y, size) {
    this.pen.beginPath();
    for (let at = 0; at < points.length; at += 2) {
      this.pen.lineTo(x + points[at] * size, y + points[at + 1] * size);
    }
  }

  #fill(colour, points, x, y, size) {
    this.#trace(points, x, y, size);
    this.pen.fillStyle = colour;
    this.pen.fill();
  }
}

function showLegend(list, withOverdue) {
  const size = 20;
  const brand = new Brands().named("Brand");
  const entries = [
    ["Box", { role: "home", brand }],
    ["Stray", { role: "stray", brand }],
    ["Gap", { role: "gap" }],
    ["Hole", { role: "hole" }],
    ["Blocked", { role: "blocked" }],
    ["Take from here", { brand, arrow: "up", carried: brand }],
    ["Put here", { arrow: "down", carried: brand }],
    ...(withOverdue ? [["Overdue", { arrow: "down", overdue: true }]] : []),
  ];
  const draw = () => list.replaceChildren(...entries.map(([name, look]) => {
    const canvas = element("canvas");
    const painter = new Painter(canvas, size, size);
    painter.prepareCells(size);
    painter.cell(look, 0, 0, size);
    return element("li", {}, canvas, name);
  }));
  DARK.addEventListener("change", draw);
  draw();
}
