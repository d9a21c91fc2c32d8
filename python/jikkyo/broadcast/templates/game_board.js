function scoreboardCell({ name, values, lamps }, n, state) {
  const lit = (value) => element("i", value <= state[name] ? "lit" : "");
  const cell = element("div", "variable", element("small", "", spaced(name)), element("b", "", String(state[name] ?? "–")));
  cell.append(element("span", "lamps", ...(lamps ? values.slice(1).map(lit) : [])));
  cell.querySelector("b").style.minWidth = `${Math.max(...values.map((value) => String(value).length))}ch`;
  cell.style.setProperty("--colour", COLOURS[n % COLOURS.length]);
  return cell;
}

/** The three bases as they are seen from behind home plate. */
function diamond(bases, state) {
  const shape = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const svg = shape("svg"), occupied = bases.filter((base) => state[base]);
  const attributes = { class: "diamond", viewBox: "0 0 22 16", role: "img", "aria-label": `on base: ${occupied.join(", ") || "nobody"}` };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  ["17,6.5", "11,0.8", "5,6.5"].forEach((top, n) => {
    const base = svg.appendChild(shape("path"));
    base.setAttribute("d", `M${top}l4.3,4.3l-4.3,4.3l-4.3,-4.3Z`);
    base.classList.toggle("occupied", occupied.includes(bases[n]));
  });
  return svg;
}

/** The diamond, and who fills each role. */
function field(game, entry, state) {
  const people = game.roles.flatMap((role) => [element("dt", "", spaced(role)), element("dd", "", entry?.[role] ?? "–")]);
  return [...(game.diamond ? [diamond(game.diamond, state)] : []), ...(people.length ? [element("dl", "", ...people)] : [])];
}

function score(game, state) {
  return game.totals.map(({ name }) => state[name]).join("–");
}

/** What each total gained in each period, up to entry `number`. A period not yet played is a gap. */
function gains(game, number) {
  const rows = game.totals.map(() => []);
  game.entries.slice(0, number + 1).forEach(({ state, events, column, side }, n) => {
    game.totals.forEach(({ name }, row) => {
      const gain = state[name] - (game.entries[n - 1]?.state ?? game.initial)[name];
      if (gain && !state[name]) rows[row] = []; // it has started again, as in a new innings
      else if (gain || (events.length && (side ?? row) === row)) rows[row][column] = (rows[row][column] ?? 0) + gain;
    });
  });
  return rows;
}

/** The periods that are still to come show their outcome faintly. */
function lineScore(game, number) {
  const entry = game.entries[number], sofar = gains(game, number), whole = gains(game, game.entries.length - 1);
  const columns = [...Array(Math.max(...[...whole, ...sofar].map((row) => row.length))).keys()];
  const headings = [entry?.over ? "final" : "", ...columns.map((column) => String(column + 1)), "total"];
  const rows = game.totals.map(({ name }, row) => {
    const cells = columns.map((column) => {
      const isCurrent = entry?.column === column && (entry.side ?? row) === row && !entry.over;
      const kind = sofar[row][column] === undefined ? "later" : isCurrent ? "current" : "";
      return element("td", kind, String(sofar[row][column] ?? whole[row][column] ?? ""));
    });
    return element("tr", "", element("th", "", spaced(name)), ...cells, element("td", "total", String((entry?.state ?? game.initial)[name])));
  });
  return element("table", "", element("tr", "", ...headings.map((text) => element("th", "", text))), ...rows);
}

function stateHeadings(game) {
  return [...game.scored.map(spaced), ...(game.diamond ? ["bases"] : []), ...(game.totals.length ? [game.totals.map(({ name }) => spaced(name)).join("–")] : [])];
}

/** The cells under those headings. One that the line has changed stands out. */
function stateCells(game, state, before) {
  const cell = (names, content) => element("span", names.some((name) => state[name] !== before[name]) ? "changed" : "", content);
  const cells = game.scored.map((name) => cell([name], spaced(String(state[name]))));
  if (game.diamond) cells.push(cell(game.diamond, diamond(game.diamond, state)));
  if (game.totals.length) cells.push(cell(game.totals.map(({ name }) => name), score(game, state)));
  return cells;
}
