# Association football: the score, the half, set pieces and cards.
# docs/rules.md explains the language.
version: 2
name: football

state:
  home: {max: 20}
  away: {max: 20}
  half: {min: 1, max: 2}
  set_piece: {values: [open_play, corner, free_kick, penalty, throw_in, goal_kick]}
  yellow_cards: {max: 30, tally: true}
  red_cards: {max: 10, tally: true}
scored: [home, away, half, set_piece]

derived:
  leading: max(home, away)
  trailing: min(home, away)

# `share` is roughly the number in a match.
events:
  home_goal: {share: 1.6, do: [home += 1, set_piece = open_play], lingers: 90}
  away_goal: {share: 1.2, do: [away += 1, set_piece = open_play], lingers: 90}
  corner: {share: 10, do: [set_piece = corner], lingers: 35}
  free_kick: {share: 12, do: [set_piece = free_kick]}
  penalty: {share: 0.3, do: [set_piece = penalty], lingers: 60}
  throw_in: {share: 10, do: [set_piece = throw_in]}
  goal_kick: {share: 6, do: [set_piece = goal_kick]}
  offside: {share: 4, do: [set_piece = open_play]}
  foul: {share: 15, do: [set_piece = open_play]}
  shot: {share: 20, do: [set_piece = open_play]}
  yellow_card: {share: 3.5, do: ["yellow_cards = min(yellow_cards + 1, 30)"], lingers: 75}
  red_card: {share: 0.2, do: ["red_cards = min(red_cards + 1, 10)"], lingers: 90}
  substitution: {share: 6}
  kick_off: {share: 2, do: [set_piece = open_play]}
  half_time: {share: 1, when: half == 1, do: [half = 2, set_piece = open_play]}
  full_time: {share: 1, when: half == 2, do: [set_piece = open_play]}

quiet: 0.9

languages:
  de:
    prompt: >-
      Fußball. Anstoß. Flanke in den Strafraum, Kopfball, Parade, Ecke. Abseits. Foul, Freistoß,
      gelbe Karte. Einwurf. Abstoß. Elfmeter.
    topic: [fußball, tor, tore, ecke, freistoß, elfmeter, abseits, einwurf, abstoß, strafraum, flanke, kopfball,
            torwart, torhüter, schiedsrichter, halbzeit, mittelfeld, bundesliga, champions league, stürmer, abwehr,
            verteidiger, ballbesitz, zweikampf, konter, pass, schuss, gelbe karte, trainer, mannschaft, foul, ball]
    keywords: [tor, ecke, freistoß, elfmeter, abseits, foul, einwurf, abstoß, gelbe karte, rote karte]
    ontology:
      set pieces: [anstoß, ecke, eckball, eckstoß, freistoß, elfmeter, strafstoß, einwurf, abstoß]
      play: [tor, treffer, eigentor, ausgleich, führung, schuss, kopfball, flanke, pass, konter,
             parade, zweikampf, ballbesitz, chance]
      discipline: [foul, abseits, handspiel, gelbe karte, rote karte, verwarnung, platzverweis]
      people: [torwart, torhüter, verteidiger, stürmer, kapitän, trainer, schiedsrichter,
               linienrichter]
      pitch: [strafraum, mittellinie, mittelfeld, pfosten, latte, torlinie, eckfahne, mauer]
      time: [anpfiff, halbzeit, pause, nachspielzeit, abpfiff, schlusspfiff, wechsel]
    numbers:
      goals: {0: 0|null, 1: 1|eins, 2: 2|zwei|zwo, 3: 3|drei, 4: 4|vier, 5: 5|fünf, 6: 6|sechs,
              7: 7|sieben, 8: 8|acht, 9: 9|neun}
    phrases:
      score: "{goals:home}( zu |:|-){goals:away}"
    cues:
      - event: [home_goal, away_goal]
        excitement: 4
        say: [tor für, "tor, tor", "^tor/(;|$)", toor, tooor, toooor, eigentor, was für ein tor, (der ball|er|der) ist drin,
              ist im (tor|netz), zappelt im netz, (trifft|köpft|verwandelt) zum, (gehen|geht) in führung]
      - event: [home_goal, away_goal]
        strength: 0.5
        excitement: 2
        say: [tor von, torschütze, (der|zum) ausgleich, (der|zum) anschluss, anschlusstreffer, führungstreffer, verwandelt,
              ins (tor|netz), die führung]
      - {event: [home_goal, away_goal], strength: -1.5, say: [tor, treffer]}
      - {event: corner, final: true, strength: 5, say: [ecke, eckball, eckstoß, eckballs]}
      - {event: corner, strength: 2, say: [eckfahne, eckbälle, eckenvariante, "ins (toraus|tor aus)", über die latte gelenkt, um den pfosten]}
      - {event: free_kick, final: true, strength: 4, say: [freistoß]}
      - {event: penalty, final: true, strength: 3, excitement: 2, say: [elfmeter, strafstoß, zeigt auf den punkt]}
      - {event: throw_in, final: true, strength: 4, say: [einwurf]}
      - {event: goal_kick, final: true, strength: 4, say: [abstoß]}
      - {event: offside, strength: 3, say: [abseits, abseitsstellung, abseitsposition]}
      - {event: foul, final: true, strength: 3, say: [foul, foulspiel, gefoult, handspiel]}
      - {event: shot, strength: 2, say: [schuss, schießt, zieht ab, kopfball, abschluss, pariert, parade]}
      - event: yellow_card
        final: true
        strength: 5
        say: [(gelbe|gelben) karte, (sieht|kriegt|kriegen|bekommt|gibt|zeigt|zückt) gelb, gelb für, verwarnt, verwarnung]
      - {event: yellow_card, strength: 3, say: [gelb, (die|eine|seine|erste|fünfte) gelbe, die karte, karton]}
      - {event: red_card, final: true, strength: 4, say: [rote karte, gelb rot, gelb rote karte, (sieht|gibt) rot, platzverweis]}
      - {event: substitution, strength: 3, say: [wechsel, auswechslung, einwechslung, ausgewechselt, eingewechselt]}
      - {event: kick_off, strength: 3, say: [anstoß, anpfiff, der ball rollt]}
      - {event: half_time, strength: 3, say: [halbzeitpfiff, pausenpfiff, (pfeift|bittet) zur (pause|halbzeit), "^halbzeit/(;|$)"]}
      - {event: full_time, strength: 3, say: [schlusspfiff, abpfiff, spiel ist (aus|vorbei)]}

      # The first mention of a new score is often the surest sign of a goal.
      - {event: [home_goal, away_goal], strength: -0.5, trust: 0.45, timing: after, either_order: true,
         say: ["{score}"]}
      - {event: [home_goal, away_goal], strength: -0.5, trust: 0.7, timing: after, either_order: true,
         say: ["(steht|steht es|spielstand|führen|führt) [mit] {score}"]}
      - {state: {half: 2}, trust: 0.6, say: [(zweite|zweiten) (halbzeit|hälfte), (zweite|zweiten) durchgang]}

      - role: aside
        say: [vorhin, damals, saison, hinspiel, letzte woche, zeitlupe, wiederholung, (noch mal|nochmal) auf, hätte, hätten,
              wäre, wenn, wollten, wollen, fordern, fast, beinahe]
      - {role: retract, say: [besser gesagt, pardon, entschuldigung, korrektur]}
      - say: ["(vor|hinter|neben|über|auf|am|zum|vom|beim|aufs|übers|richtung) [dem|das] tor", (lange|kurze|langen|kurzen|obere|untere) ecke,
              "(kein|keine|keinen|ohne|statt) (tor|treffer|ecke|eckball|elfmeter|foul|abseits|freistoß|gelb|karte|gelbe karte|verwarnung)",
              schwarz (gelb|gelbe), gelbe wand, "[an] gelb vorbei", (schon|bereits) (gelb|verwarnt), gelb (vorbelastet|gesperrt),
              "(nach dem|beim|bei dem|vor dem) {goals}( zu |:|-){goals}", "{goals}-{goals}-{goals}",
              "{goals} zu {goals} (nach ecken|ecken|torschüsse)"]

      # Whose goal it is. The names come from a roster, or are learnt from the talk.
      - {event: home_goal, excitement: 4, say: ["tor für [den|die] {home}", "{home} (geht|gehen) in führung"]}
      - {event: away_goal, excitement: 4, say: ["tor für [den|die] {away}", "{away} (geht|gehen) in führung"]}
      - {event: home_goal, strength: 7, excitement: 4, say: ["eigentor, [von|durch] {away_player}"]}
      - {event: away_goal, strength: 7, excitement: 4, say: ["eigentor, [von|durch] {home_player}"]}
      - {event: home_goal, role: hint, strength: 0.8, say: ["{home}", "{home_player}"]}
      - {event: away_goal, role: hint, strength: 0.8, say: ["{away}", "{away_player}"]}
      - {timing: after, trust: 0.8, say: ["{home} {goals:home}, {away} {goals:away}"]}
      - say: ["{home} (empfängt|gegen) [den|die] {away}", "{away} zu gast (in|bei|beim) {home}"]

  en:
    prompt: >-
      Football. Kick-off. A cross into the penalty area, a header, saved, and it's a corner. Offside.
      A foul, a free kick and a yellow card. Throw-in. Goal kick.
    topic: [football, soccer, goal, goals, goalkeeper, keeper, defender, defenders, defending, defence, midfield,
            midfielder, striker, winger, referee, offside, free kick, goal kick, throw in, corner, penalty, cross,
            header, tackle, challenge, possession, pass, passing, touch, cleared, clearance, the box, yellow card,
            red card, half time, first half, second half, kick off, substitute, scores, right back, left back,
            centre back, attack, attacking, forward, minutes, premier league, champions league, bundesliga]
    keywords: [goal, corner, free kick, penalty, offside, foul, yellow card, red card]
    numbers:
      goals: {0: 0|nil, 1: 1|one, 2: 2|two, 3: 3|three, 4: 4|four, 5: 5|five, 6: 6|six}
    phrases:
      praise: wonderful|brilliant|fabulous|incredible|superb|fantastic|stunning|magnificent|great|good|lovely
    cues:
      - event: [home_goal, away_goal]
        strength: 3.5
        excitement: 4
        say: ["^goal/(;|$|for)", goal for, (has|have) scored/(;|$), scores/(;|$), it's in/(;|$), in the back of the net, "{praise} (goal|finish)",
              what a (goal|finish), (take|takes) the lead, (equalises|equalizes), (it's|that's) an own goal]
      - event: [home_goal, away_goal]
        strength: 0.5
        excitement: 2
        say: [it's a goal, (first|second|third|fourth) goal, equaliser, equalizer, into the net, in front/(;|$)]
      - {event: [home_goal, away_goal], strength: -1.5, say: [goal, scores, scored]}
      - {event: corner, final: true, strength: 5, say: ["corner [kick]"]}
      - event: corner
        strength: 2.5
        say: ["(goes|gone|put|puts|headed|heads|turned|turns|deflected|tipped|pushed|knocked|cleared|scrambled) [it] behind", tipped over,
              (in|out) (swinger|swinging), inswinger, outswinger, inswinging, outswinging, (across|over) to take]
      - {event: free_kick, final: true, strength: 4, say: [free kick]}
      - {event: penalty, final: true, strength: 2, excitement: 2, say: [penalty, points to the spot]}
      - {event: throw_in, final: true, strength: 4, say: [throw in]}
      - {event: goal_kick, final: true, strength: 4, say: [goal kick]}
      - {event: offside, strength: 3, say: [offside, flag is up]}
      - {event: foul, final: true, strength: 3, say: [foul, fouled, handball, brought down]}
      - {event: shot, strength: 2, say: [shot, shoots, header, save, saved]}
      - event: yellow_card
        final: true
        strength: 5
        say: [yellow (card|carded), a yellow, booked, booking, "(in|into) the [referee's] (book|notebook)", cautioned, a caution, name taken]
      - {event: yellow_card, strength: 3, say: [card, yellow, yellow cards, bookings, (his|the) pocket]}
      - {event: red_card, final: true, strength: 3, say: [red card, sent off, second yellow]}
      - {event: substitution, strength: 3, say: [substitution, (comes|coming) on for, replaced by]}
      - {event: kick_off, strength: 2, say: [(kicks|kick) off, (under way|underway)]}
      - {event: half_time, strength: 2, say: [half time whistle, it's half time, "^half time/(;|$)"]}
      - {event: full_time, strength: 2, say: [final whistle, full time]}

      # The first mention of a new score is often the surest sign of a goal.
      - {trust: 0.45, timing: after, either_order: true,
         say: ["{goals:leading}-{goals:trailing}", "{goals:leading} nil"]}
      - {trust: 0.7, timing: after, say: ["(it's|lead|makes it|still) {goals:leading}-{goals:trailing}", "{goals:leading}-{goals:trailing} up"]}
      - {state: {half: 2}, trust: 0.5, say: [this second half]}

      - role: aside
        say: [earlier, season, last (week|year|time), (year|years) (ago|back), first leg, replay, another view, if, would, could,
              should, might, almost, nearly, hasn't, hadn't, potentially, maybe, career]
      - {role: retract, say: [excuse me, i beg your pardon, i should say]}
      - say: [(top|bottom|far|near|hand|other|one) corner, (around|round|into|in) the corner, corner (flag|of), penalty (area|box|spot),
              "(of|at|on|to|for|towards|from|behind) [the] goal", goal (line|scorer|down|side), "{goals}-{goals}-{goals}",
              "(no|not|never|without) [a|an|even a] (goal|scored|corner|card|yellow [card]|booking|booked|penalty|foul|free kick|offside)",
              "(already|was) [been] booked", "(on|in) [a] yellow [card]", corner to corner, opening goal]

      # Whose goal it is. The names come from a roster, or are learnt from the talk.
      - {event: home_goal, strength: 4, excitement: 4, say: ["goal (for|to) {home}", "^goal, {home}", "scores for {home}", "{home} (take|takes) the lead", "{home} (equalise|equalize|have scored)"]}
      - {event: away_goal, strength: 4, excitement: 4, say: ["goal (for|to) {away}", "^goal, {away}", "scores for {away}", "{away} (take|takes) the lead", "{away} (equalise|equalize|have scored)"]}
      - {event: home_goal, strength: 5, excitement: 4, say: ["own goal, [by|from] {away_player}"]}
      - {event: away_goal, strength: 5, excitement: 4, say: ["own goal, [by|from] {home_player}"]}
      - {event: home_goal, role: hint, strength: 0.8, say: ["{home}", "{home_player}", "(past|beyond|beats) {away_player}"]}
      - {event: away_goal, role: hint, strength: 0.8, say: ["{away}", "{away_player}", "(past|beyond|beats) {home_player}"]}
      - {timing: after, trust: 0.8, say: ["{home} {goals:home}, {away} {goals:away}", "{home} {goals:home}-{goals:away} {away}"]}
      - say: ["{home} (against|versus|v|vs|host|hosting|at home to), {away}", "{away} (away to|away at|visit) {home}"]
