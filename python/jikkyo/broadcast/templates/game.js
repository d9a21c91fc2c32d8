const byId = (id) => document.getElementById(id);
const game = JSON.parse(byId("game").textContent);
const audio = document.querySelector("audio");
const chart = new Chart(byId("chart"), game);
const language = byId("caption").lang;
const FILTERS = {
  all: () => true,
  events: (entry) => entry.events.length > 0,
  excited: (entry) => entry.emotion === "excited",
  doubtful: (entry) => entry.unsure || entry.inferred.length > 0,
};
let now = 0;
let current;

function tags({ events, inferred, details, unsure, confidence }) {
  const unheard = [...inferred];
  const nodes = events.map((event) => {
    if (!unheard.includes(event)) return element("span", "tag", spaced(event));
    unheard.splice(unheard.indexOf(event), 1);
    return element("span", "tag inferred", `${spaced(event)}, inferred`);
  });
  const finer = details.filter((detail) => !events.includes(detail));
  nodes.push(...finer.map((detail) => element("span", "tag", spaced(detail))));
  if (unsure) nodes.push(element("span", "tag unsure", `unsure, ${Math.round(100 * confidence)}%`));
  return nodes;
}

function transcriptLine(entry, number) {
  const text = element("span", "text", entry.text);
  text.lang = language;
  const state = element("span", "soft state", game.scored.map((name) => entry.state[name]).join("-"));
  state.title = game.scored.map(spaced).join(", ");
  const time = element("span", "soft", game.timed ? clock(entry.start) : String(number + 1));
  const line = element("div", entry.emotion === "excited" ? "line excited" : "line", time, text, ...tags(entry), state);
  line.tabIndex = 0;
  line.addEventListener("click", () => playFrom(entry.start));
  line.addEventListener("keydown", ({ key }) => key === "Enter" && line.click());
  return line;
}

function scoreboardCell({ name, values, lamps }, n, state) {
  const lit = (value) => element("i", value <= state[name] ? "lit" : "");
  const cell = element("div", "variable", element("small", "", spaced(name)), element("b", "", String(state[name] ?? "–")));
  cell.append(element("span", "lamps", ...(lamps ? values.slice(1).map(lit) : [])));
  cell.querySelector("b").style.minWidth = `${Math.max(...values.map((value) => String(value).length))}ch`;
  cell.style.setProperty("--colour", COLOURS[n % COLOURS.length]);
  return cell;
}

/** Bring everything to `time`. The scoreboard shows the state after the line being spoken. */
function show(time) {
  now = time;
  chart.moveTo(time);
  // A seek lands on a whole sample, which can be just before the line that was asked for.
  const number = game.entries.findLastIndex((entry) => entry.start <= time + 0.01);
  if (number === current) return;
  lines[current]?.classList.remove("now");
  current = number;
  const entry = game.entries[number], line = lines[number];
  const state = entry?.state ?? game.initial;
  byId("scoreboard").replaceChildren(...game.variables.map((variable, n) => scoreboardCell(variable, n, state)));
  byId("caption").textContent = entry?.text ?? "";
  byId("caption").classList.toggle("excited", entry?.emotion === "excited");
  line?.classList.add("now");
  if (line && !line.hidden && byId("follow").checked) reveal(line);
}

function reveal(line) {
  const box = byId("transcript"), offset = line.offsetTop - box.scrollTop;
  if (offset < 0 || offset + line.offsetHeight > box.clientHeight) box.scrollTop = line.offsetTop - box.clientHeight / 3;
}

function playFrom(time) {
  show(time);
  if (audio.hidden) return;
  audio.currentTime = time;
  audio.play().catch(() => {}); // refused or interrupted; the page has moved there all the same
}

function filterLines() {
  const wanted = searchable(byId("search").value), kept = FILTERS[byId("filter").value];
  game.entries.forEach((entry, n) => { lines[n].hidden = !(kept(entry) && haystacks[n].includes(wanted)); });
  byId("found").value = `${lines.filter((line) => !line.hidden).length} of ${lines.length} lines`;
}

function listenTo(blob) {
  audio.src = URL.createObjectURL(blob);
  offerFile(false);
}

function offerFile(offered) {
  audio.hidden = offered;
  byId("choose").hidden = !offered || !game.timed;
}

function loadAudio() {
  const chunks = [...document.querySelectorAll("script.audio")].map((chunk) => {
    const text = atob(chunk.textContent), bytes = new Uint8Array(text.length);
    for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
    chunk.remove();
    return bytes;
  });
  if (chunks.length) listenTo(new Blob(chunks, { type: "audio/webm" }));
  else offerFile(!audio.src || audio.error !== null);
}

const lines = game.entries.map(transcriptLine);
const haystacks = game.entries.map(({ text, events, details }) => searchable([text, ...events, ...details].join("|")));
const redraw = () => chart.draw(now, Number(byId("zoom").value));
lines.forEach((line) => byId("transcript").append(line));
audio.addEventListener("timeupdate", () => show(audio.currentTime));
audio.addEventListener("error", () => offerFile(true));
byId("choose").addEventListener("change", ({ target }) => target.files.length && listenTo(target.files[0]));
byId("chart").addEventListener("click", ({ clientX }) => playFrom(chart.timeAt(clientX)));
byId("search").addEventListener("input", filterLines);
byId("filter").addEventListener("input", filterLines);
byId("zoom").addEventListener("input", redraw);
window.addEventListener("resize", redraw);
loadAudio();
redraw();
filterLines();
show(0);
