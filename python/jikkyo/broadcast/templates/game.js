const byId = (id) => document.getElementById(id);
const game = JSON.parse(byId("game").textContent);
const audio = document.querySelector("audio");
const chart = new Chart(byId("chart"), game);
const language = byId("caption").lang;
const FILTERS = {
  all: () => true,
  events: (entry) => entry.events.length + entry.details.length > 0,
  excited: (entry) => entry.emotion === "excited",
  doubtful: (entry) => entry.unsure || entry.inferred.length > 0,
};
let now = 0;
let current;

function tag(name, className = "") {
  const node = element("span", `tag ${className}`, spaced(name) + (className ? `, ${className}` : ""));
  node.style.setProperty("--colour", eventColour(game, name));
  return node;
}

function tags({ events, inferred, details, unsure, confidence }) {
  const unheard = [...inferred];
  const nodes = events.map((event) => {
    if (!unheard.includes(event)) return tag(event);
    unheard.splice(unheard.indexOf(event), 1);
    return tag(event, "inferred");
  });
  nodes.push(...details.filter((detail) => !events.includes(detail)).map((detail) => tag(detail)));
  if (unsure) nodes.push(element("span", "tag unsure", `unsure, ${Math.round(100 * confidence)}%`));
  return nodes;
}

function playsFrom(node, time) {
  node.tabIndex = 0;
  node.addEventListener("click", () => playFrom(time));
  node.addEventListener("keydown", ({ key }) => key === "Enter" && node.click());
  return node;
}

function commentary(words, className) {
  return Object.assign(element("span", className, words), { lang: language });
}

function transcriptLine(entry, number) {
  const time = element("span", "soft time", game.timed ? clock(entry.start) : String(number + 1));
  const cells = stateCells(game, entry.state, game.entries[number - 1]?.state ?? game.initial);
  const line = element("div", entry.emotion === "excited" ? "line excited" : "line", time, commentary(entry.text, "text"));
  line.append(element("span", "play", ...tags(entry)), element("span", "state", ...cells));
  return playsFrom(line, entry.start);
}

function highlight({ start, end, events, state, text }) {
  const after = game.entries.findLast((entry) => entry.end <= end).state;
  const spell = ({ name }) => spaced(typeof state[name] === "number" ? `${name} ${state[name]}` : String(state[name]));
  const when = game.variables.filter(({ name }) => !game.scored.includes(name)).map(spell);
  const head = element("div", "", element("span", "soft", [clock(start), ...when].join(" · ")), " ", ...events.slice(-2).map((event) => tag(event)));
  if (game.totals.some(({ name }) => after[name] !== state[name])) head.append(" ", element("b", "", score(game, after)));
  return playsFrom(element("li", "", head, commentary(text, "words")), start);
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
  byId("field").replaceChildren(...field(game, entry, state));
  byId("line-score").replaceChildren(...(game.totals.length ? [lineScore(game, number)] : []));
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
byId("scenes").append(...game.highlights.map(highlight));
byId("headings").append(
  element("span", "time", game.timed ? "time" : "line"), element("span", "said", "commentary"), element("span", "play", "play"),
  element("span", "state", ...stateHeadings(game).map((name) => element("span", "", name))),
);
for (const kind of game.kinds.filter((each) => game.entries.some(({ events }) => events.includes(each)))) {
  const mark = element("b", "", "▮");
  mark.style.color = eventColour(game, kind);
  byId("kinds").append(element("span", "", mark, spaced(kind)), " ");
}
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
