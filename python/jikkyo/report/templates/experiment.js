const PAGE = 15;
const clips = JSON.parse(document.getElementById("clips").textContent);
const player = document.querySelector("audio");
let playing = null; // the button

function stop() {
  player.pause();
  if (playing) playing.textContent = "▶ listen";
  playing = null;
}

function listenButton(clip) {
  const button = element("button", "listen", "▶ listen");
  button.addEventListener("click", () => {
    const wasPlaying = playing === button;
    stop();
    if (wasPlaying) return;
    URL.revokeObjectURL(player.src);
    const bytes = Uint8Array.from(atob(clips[clip]), (character) => character.charCodeAt(0));
    player.src = URL.createObjectURL(new Blob([bytes], { type: "audio/webm" }));
    playing = button;
    button.textContent = "■ stop";
    player.play().catch(() => { if (playing === button) stop(); });
  });
  return button;
}

/** [said, heard] for each word said and for the gaps around them, so that two systems line up. */
function slots(words) {
  const found = [[null, null]];
  for (const word of words) {
    const [said, heard] = typeof word === "string" ? [word, word] : word;
    const gap = found.at(-1);
    if (said === null) gap[1] = gap[1] === null ? heard : `${gap[1]} ${heard}`;
    else found.push([said, heard], [null, null]);
  }
  return found;
}

function markedWords(words) {
  return slots(words).filter(([said, heard]) => (said ?? heard) !== null).map(([said, heard]) => {
    let kind = "";
    if (said !== heard) kind = said === null ? "insertion" : heard === null ? "deletion" : "substitution";
    return element("span", kind, element("span", "", said ?? "·"), element("span", "", heard ?? "·"));
  });
}

function comparedWords(before, after) {
  const old = slots(before);
  return slots(after).flatMap(([said, heard], n) => {
    const lines = [said, old[n][1], heard];
    if (lines.every((word) => word === null)) return [];
    const line = (word) => (word === said ? element("span", "", word ?? "·") : element("mark", "wrong", word ?? "·"));
    return element("span", lines[1] === heard ? "" : "changed", ...lines.map(line));
  });
}

function showTranscripts(card) {
  const { systems, opening, utterances, total } = JSON.parse(card.querySelector("script").textContent);
  const [system, against, search, only] = card.querySelectorAll("select, input");
  const more = card.querySelector(".more");
  let limit = PAGE;

  function matches({ id, words, before }) {
    const side = (all, n) => all.map((word) => (typeof word === "string" ? word : word[n] ?? "")).join("");
    if (only.checked && (before ? before === words : words.every((word) => typeof word === "string"))) return false;
    const texts = [id, side(words, 0), side(words, 1), side(before ?? [], 1)];
    return texts.some((text) => searchable(text).includes(searchable(search.value)));
  }

  function draw() {
    const other = against.selectedIndex - 1;
    const found = utterances
      .map(([id, alignments, chosen, clip]) =>
        ({ id, clip, words: alignments[chosen[system.selectedIndex]], before: alignments[chosen[other]] }))
      .filter(matches);
    const rows = found.slice(0, limit).map(({ id, clip, words, before }) =>
      element("div", "utterance",
        element("div", "soft", clip ? listenButton(clip) : "", id),
        element("div", "words", ...(before ? comparedWords(before, words) : markedWords(words)))));
    stop();
    card.querySelector(".utterances").replaceChildren(...rows);
    card.querySelector(".only").textContent = other < 0 ? "Only with errors" : "Only those that changed";
    card.querySelectorAll(".key").forEach((key, n) => { key.hidden = (n === 0) !== (other < 0); });
    const sample = total > utterances.length ? `, an even sample of the set's ${total}` : "";
    card.querySelector("output").value = `${found.length} of ${utterances.length} utterances${sample}`;
    more.hidden = found.length <= limit;
  }

  for (const menu of [system, against]) menu.append(...systems.map((name) => new Option(name)));
  system.selectedIndex = systems.includes(opening[0]) ? systems.indexOf(opening[0]) : systems.length - 1;
  against.selectedIndex = systems.indexOf(opening[1]) + 1;
  card.addEventListener("input", () => { limit = PAGE; draw(); });
  more.addEventListener("click", () => { limit += 4 * PAGE; draw(); });
  draw();
}

player.addEventListener("ended", stop);
document.querySelectorAll(".transcripts").forEach(showTranscripts);
