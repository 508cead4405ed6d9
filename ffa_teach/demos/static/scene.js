// Draws the airplanes. Lengths are in rows, as in airplane.py, where the shapes come from.
const MIN_SPAN = 24; // a short cabin is not blown up to fill the width
let colours = {};

function stamp(pen, shapes, x = 0, y = 0) {
  for (const [name, ...n] of shapes) {
    const [fill, outline] = name.split("/");
    pen.beginPath();
    if (n.length === 5) pen.roundRect(x + n[0] - n[2] / 2, y + n[1] - n[3] / 2, n[2], n[3], n[4]);
    else for (let i = 0; i < n.length; i += 2) pen.lineTo(x + n[i], y + n[i + 1]);
    pen.closePath();
    pen.fillStyle = colours[fill];
    pen.fill();
    if (outline) stroke(pen, outline, 0.05);
  }
}

function stroke(pen, colour, width, dashes = []) {
  pen.strokeStyle = colours[colour];
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
}

// Browsers refuse tiny fonts, so text is drawn in pixels. `plate` is a colour to put behind it.
function write(pen, text, x, y, size, { align = "left", colour = "ink", plate, bold } = {}) {
  const { a: scale, e, f } = pen.getTransform(), px = size * scale;
  pen.save();
  pen.setTransform(1, 0, 0, 1, e + x * scale, f + y * scale);
  pen.font = `${bold ? 600 : 400} ${px}px system-ui, sans-serif`;
  pen.textBaseline = "middle";
  const width = Math.min(pen.measureText(text).width, 0.55 * pen.canvas.width);
  const left = { left: 0, center: -width / 2, right: -width }[align];
  if (plate) {
    pen.beginPath();
    pen.roundRect(left - 0.45 * px, -0.8 * px, width + 0.9 * px, 1.55 * px, 0.35 * px);
    pen.fillStyle = colours[plate];
    pen.fill();
  }
  pen.fillStyle = colours[colour];
  pen.fillText(text, left, 0, width + 1);
  pen.restore();
}

// One flight, on its own strip of the canvas.
class Lane {
  constructor({ label, time, plane, people }) {
    Object.assign(this, { label, time, plane, people: people.map(unpack) });
    this.abreast = plane.letters.length;
    this.span = Math.max(plane.right - plane.left, MIN_SPAN);
  }

  seatAt(seat) {
    return [Math.floor(seat / this.abreast) + 1, this.plane.seatY[seat % this.abreast]];
  }

  // Fit a strip, all in pixels.
  place(top, width, height, scale, typeSize) {
    const { plane } = this, middle = (plane.left + plane.right) / 2;
    Object.assign(this, { top, scale, type: typeSize / scale, reach: height / 2 / scale });
    this.edges = [middle - width / 2 / scale, middle + width / 2 / scale];
    this.backdrop = Object.assign(document.createElement("canvas"), { width, height });
    this.drawBackdrop();
  }

  // The empty airplane is drawn once, for every frame to copy.
  drawBackdrop() {
    if (!this.backdrop) return;
    const { plane, scale, backdrop: { width, height } } = this, pen = this.backdrop.getContext("2d");
    pen.resetTransform();
    pen.fillStyle = colours.apron;
    pen.fillRect(0, 0, width, height);
    pen.setTransform(scale, 0, 0, scale, -this.edges[0] * scale, height / 2);
    stamp(pen, plane.shapes);
    for (let seat = 0; seat < plane.rows * this.abreast; seat++) {
      if (!plane.missing.includes(seat)) stamp(pen, ART.signs.seat, ...this.seatAt(seat));
    }
    const small = { align: "center", colour: "waiting" };
    plane.seatY.forEach((y, i) => write(pen, plane.letters[i], plane.rows + 1.05, y, 0.42, small));
    for (let row = 1; row <= plane.rows; row++) write(pen, row, row, plane.aisleY, 0.4, small);
    const title = { plate: "paper", bold: true };
    write(pen, this.label, this.edges[0] + this.type, 1.2 * this.type - this.reach, this.type, title);
  }

  // `time` may lie between steps. Brief events linger for `linger` steps, so the eye can catch them.
  draw(pen, time, linger, moving) {
    const { plane, scale, backdrop } = this, step = Math.ceil(time), y = plane.aisleY;
    pen.save();
    pen.drawImage(backdrop, 0, this.top);
    pen.beginPath();
    pen.rect(0, this.top, backdrop.width, backdrop.height);
    pen.clip();
    pen.setTransform(scale, 0, 0, scale, -this.edges[0] * scale, this.top + backdrop.height / 2);

    const states = this.people.map((events) => ({ ...stateAt(events, step, this.abreast), events }));
    const doing = (...activities) => states.filter((s) => activities.includes(s.activity));
    const along = (s) => (s.step === step ? s.cell - (s.cell - s.from) * (step - time) : s.cell);
    const inLine = doing("walking", "waiting", "stowing"), turned = doing("turning back");
    const seated = doing("seated"), atGate = doing("gate").length;

    for (const s of inLine) this.markWanted(pen, s);
    for (const s of seated) {
      const [seatX, seatY] = this.seatAt(s.seat);
      const slid = moving ? Math.min(1, (time - s.step + 1) / Math.max(1, linger / 4)) : 1;
      stamp(pen, ART.signs.seated, seatX, y + (seatY - y) * slid * (2 - slid));
    }
    for (const s of inLine) {
      stamp(pen, ART.signs[s.activity], along(s), y);
      if (s.activity === "stowing") this.markProgress(pen, s, time);
    }
    for (const s of [...inLine, ...turned]) {
      const loss = s.events.findLast((e) => e.lost >= 0 && e.step <= step);
      if (loss && step - loss.step < linger) this.markChoice(pen, s, along(s), loss);
    }
    for (const s of turned) stamp(pen, ART.signs["turning back"], along(s), y - 0.5);
    for (let place = 0; place < Math.min(atGate, 8); place++) {
      stamp(pen, ART.signs.waiting, 0, plane.half + 0.6 + 0.85 * place);
    }

    const done = step >= this.time, line = this.reach - 1.2 * this.type;
    const tally = done ? `all seated in ${this.time} steps` : `${seated.length} of ${states.length} seated`;
    const look = done ? { plate: "coat", colour: "paper", bold: true } : { plate: "paper" };
    write(pen, tally, this.edges[1] - this.type, -line, this.type, { align: "right", ...look });
    if (atGate) write(pen, `${atGate} to come`, -0.9, line + 0.3 * this.type, 0.85 * this.type, { align: "right" });
    pen.restore();
    return `${this.label}: ${tally}`;
  }

  // An outline on the seat that someone is heading for.
  markWanted(pen, { seat, activity }) {
    const [x, y] = this.seatAt(seat), stowing = activity === "stowing";
    pen.beginPath();
    pen.roundRect(x - 0.38, y - 0.31, 0.76, 0.62, 0.13);
    stroke(pen, stowing ? "stowing" : "walking", stowing ? 0.11 : 0.05);
  }

  // A bar that is full when this passenger sits down.
  markProgress(pen, { events, step, cell }, time) {
    const done = Math.max(0, time - step) / Math.max(1, events.at(-1).step - step);
    stamp(pen, [["bag", 0.3 * (done - 1), 0.32, 0.6 * done, 0.07, 0]], cell, this.plane.aisleY);
  }

  // A cross on the seat that was lost, and a line to the new choice.
  markChoice(pen, { seat }, x, { lost, code }) {
    const [lostX, lostY] = this.seatAt(lost), y = this.plane.aisleY - 0.62;
    pen.beginPath();
    for (const side of [-0.22, 0.22]) {
      pen.moveTo(lostX - 0.22, lostY - side);
      pen.lineTo(lostX + 0.22, lostY + side);
    }
    stroke(pen, "paper", 0.2);
    stroke(pen, "choosing again", 0.11);
    if (seat < 0) return;
    pen.beginPath();
    pen.moveTo(x, y);
    pen.lineTo(...this.seatAt(seat));
    stroke(pen, "choosing again", 0.07, [0.18, 0.1]);
    stamp(pen, ART.signs[code === TURN_BACK ? "turning back" : "choosing again"], x, y);
  }
}
