const COLOURS = ["#1fa97a", "#e6a100", "#e0503c", "#3d9bd9", "#b07cc6", "#8794a3"];
const EVENT_COLOURS = ["#12805c", "#a86a00", "#66727f", "#c8341f", "#8c1d5a", "#5b3a1a", "#0b63b8", "#7a3fc4", "#007c89", "#5f7300"];
const MOVE_COLOUR = "#007c89";
const TICKS = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200];

function clock(seconds) {
  const whole = Math.floor(seconds), two = (n) => String(n % 60).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes}:${two(whole)}` : `${Math.floor(minutes / 60)}:${two(minutes)}:${two(whole)}`;
}

function spaced(name) {
  return name.replaceAll("_", " ");
}

/** A finer event has the colour of the one that it refines. */
function eventColour({ kinds, coarse }, name) {
  const kind = kinds.indexOf(coarse[name] ?? name);
  return kind < 0 ? MOVE_COLOUR : EVENT_COLOURS[kind % EVENT_COLOURS.length];
}

/** One lane for each state variable, one for excitement and one for events, over a span of time. */
class Chart {
  constructor(svg, game) {
    Object.assign(this, { svg, game, from: 0, span: game.duration });
    this.variables = [...game.variables, ...game.totals.filter(({ name }) => !game.variables.some((each) => each.name === name))];
    this.lane = this.variables.length > 6 ? 19 : 28;
  }

  x(time) {
    const share = Math.min(Math.max((time - this.from) / this.span, 0), 1);
    return this.left + share * this.width;
  }

  timeAt(clientX) {
    const share = (clientX - this.svg.getBoundingClientRect().left - this.left) / this.width;
    return this.from + Math.min(Math.max(share, 0), 1) * this.span;
  }

  add(tag, attributes, text = "") {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return this.svg.appendChild(node);
  }

  /** Show `span` seconds around `time`. */
  draw(time, span) {
    const { variables } = this, { entries, duration } = this.game;
    this.isNarrow = this.svg.clientWidth < 520;
    this.left = this.isNarrow ? 62 : 124;
    this.span = Math.min(span, duration);
    this.from = Math.min(Math.max(time - this.span / 4, 0), duration - this.span);
    this.width = Math.max(this.svg.clientWidth - this.left - 16, 1);
    const top = variables.length * this.lane, bottom = top + 48;
    this.svg.replaceChildren();
    this.svg.style.height = `${bottom + 18}px`;
    this.drawAxis(bottom);
    variables.forEach((variable, n) => this.drawVariable(variable, n));
    this.add("text", { y: top + 17 }, "excited");
    this.add("text", { y: top + 41 }, "events");
    for (const entry of entries) {
      if (entry.end >= this.from && entry.start <= this.from + this.span) this.drawEntry(entry, top);
    }
    this.cursor = this.add("line", { class: "cursor", y1: 0, y2: bottom });
    this.moveTo(time);
  }

  drawAxis(bottom) {
    const tick = TICKS.find((step) => (step / this.span) * this.width > 70) ?? this.span;
    for (let time = Math.ceil(this.from / tick) * tick; time <= this.from + this.span; time += tick) {
      const x = this.x(time);
      this.add("line", { class: "grid", x1: x, x2: x, y1: 0, y2: bottom });
      if (this.game.timed) this.add("text", { x, y: bottom + 14, "text-anchor": "middle" }, clock(time));
    }
  }

  drawVariable({ name, values }, n) {
    const floor = (n + 1) * this.lane - 2, step = (this.lane - 6) / Math.max(values.length - 1, 1);
    const y = (state) => floor - step * Math.max(values.indexOf(state[name]), 0);
    const steps = this.game.entries.map(({ end, state }) => `H${this.x(end).toFixed(1)}V${y(state)}`);
    const line = `M${this.left},${y(this.game.initial)}${steps.join("")}H${this.left + this.width}`;
    const colour = COLOURS[n % COLOURS.length];
    this.add("path", { d: `${line}V${floor}H${this.left}Z`, fill: colour, opacity: 0.18 });
    this.add("path", { d: line, fill: "none", stroke: colour, "stroke-width": 1.4 });
    const range = typeof values[0] === "number" && !this.isNarrow ? ` (${values[0]}–${values.at(-1)})` : "";
    this.add("text", { y: floor - this.lane / 2 + 8 }, spaced(name) + range);
  }

  drawEntry(entry, top) {
    const [start, x] = [this.x(entry.start), this.x(entry.end)];
    if (entry.emotion === "excited") {
      this.add("rect", { class: "excitement", x: start, y: top + 5, width: Math.max(x - start, 2), height: 16 });
    }
    const mark = { x, y: top + 42, "text-anchor": "middle" };
    if (entry.inferred.length) this.add("text", { class: "inferred", ...mark }, "◇");
    else if (entry.unsure) this.add("text", { class: "unsure", ...mark }, "?");
    else if (entry.events.length) {
      const stroke = eventColour(this.game, entry.events.at(-1));
      this.add("line", { class: "heard", stroke, x1: x, x2: x, y1: top + 30, y2: top + 44 });
    }
  }

  moveTo(time) {
    const inside = time >= this.from && time <= this.from + this.span;
    if (!inside && time <= this.game.duration) return this.draw(time, this.span);
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, this.x(time));
  }
}

