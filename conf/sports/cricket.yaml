# Limited-overs cricket: the overs and wickets, then the runs. docs/rules.md explains the language.
version: 2
name: cricket

state:
  overs: {max: 50}
  balls: {max: 5}  # of this over
  wickets: {max: 10}
  innings: {min: 1, max: 2, hidden: true}
scored: [overs, balls, wickets]

derived:
  in_play: overs < 50 and wickets < 10
  next_ball: balls + 1

procedures:
  legal: [{if: balls == 5, then: [balls = 0, overs += 1], else: [balls += 1]}]

# `share` is roughly the percentage of deliveries in a Twenty20, or of the event that it refines.
events:
  dot: {share: 30, when: in_play, do: [legal]}
  run: {share: 47, when: in_play, do: [legal]}
  four: {share: 10, when: in_play, do: [legal]}
  six: {share: 4.5, when: in_play, do: [legal]}
  wicket: {share: 5.5, when: in_play, do: [wickets += 1, legal]}
  wide: {share: 3, when: in_play}
  no_ball: {share: 0.4, when: in_play}
  wicket_off_extra: {share: 0.03, when: in_play, do: [wickets += 1]}
  new_innings:
    share: 0.01
    pitch: false
    when: innings == 1 and (wickets == 10 or (overs >= 5 and balls == 0))
    do: [innings = 2, overs = 0, balls = 0, wickets = 0]

  single: {refines: run, share: 76}
  two: {refines: run, share: 17}
  three: {refines: run, share: 1.5}
  leg_bye: {refines: run, share: 4}
  bye: {refines: run, share: 1.5}
  caught: {refines: wicket, share: 60}
  bowled: {refines: wicket, share: 19}
  run_out: {refines: wicket, share: 10}
  lbw: {refines: wicket, share: 7}
  stumped: {refines: wicket, share: 4}

quiet: 0.25

languages:
  en:
    prompt: >-
      Cricket. Good length outside off, defended, no run. Pushed to mid-on for a single. Driven through the
      covers, four runs. Down leg, a wide. Six, over midwicket. Bowled him, out. 45 for 2 after six overs.
    topic: [cricket, wicket, wickets, bowler, bowled, bowling, batsman, batsmen, stump, stumps, crease, outside off, leg side,
            off side, midwicket, mid on, mid off, long on, long off, square leg, fine leg, third man, extra cover, covers,
            backward point, yorker, bouncer, googly, full toss, good length, of a length, lbw, leg bye, no run, overs, the over,
            powerplay, maiden, spinner, seamer, pads]
    keywords: [four, six, out, wide, no run, no ball, single, wicket]
    numbers:
      few: {1: 1|one, 2: 2|two, 3: 3|three, 4: 4|four, 5: 5|five, 6: 6|six, 7: 7|seven}
    phrases:
      stop: $|;
      open: ^|;
      scoring: "{few} (run|runs|bye|byes|leg bye|leg byes)|four|six"
    cues:
      # A scorer's result stands between commas, and outweighs whatever the prose goes on to say.
      - {event: dot, strength: 12, say: ["{open} (no run|no runs|0 runs|dot ball) /{stop}"]}
      - {event: single, strength: 12, say: ["{open} 1 run /{stop}"]}
      - {event: two, strength: 12, say: ["{open} 2 runs /{stop}"]}
      - {event: three, strength: 12, say: ["{open} 3 runs /{stop}"]}
      - {event: run, strength: 12, say: ["{open} (5|7) runs /{stop}"]}
      - {event: four, strength: 12, excitement: 2, say: ["{open} (four|4) runs /{stop}"]}
      - {event: six, strength: 12, excitement: 3, say: ["{open} (six|6) runs /{stop}"]}
      - {event: leg_bye, strength: 12, say: ["{open} {digits} leg (bye|byes) /{stop}"]}
      - {event: bye, strength: 12, say: ["{open} {digits} (bye|byes) /{stop}"]}
      - {event: wide, strength: 14, say: ["{open} {digits} (wide|wides) /{stop}"]}
      - {event: no_ball, strength: 14, say: ["{open} {digits} no (ball|balls) /{stop}", "{open} no ball; {scoring} /[runs] {stop}"]}
      - {event: wicket, strength: 10, excitement: 4, say: ["{open} (out|wicket) /{stop}"]}
      - {event: wicket, strength: 14, excitement: 4, say: ["{open} {digits} (run|runs|bye|byes|leg bye|leg byes); out /{stop}"]}
      - {event: wicket_off_extra, strength: 16, excitement: 4, say: ["{open} {digits} (wide|wides|no ball); out /{stop}"]}

      # Talk
      - {role: windup, say: [(runs|comes|charges|steams) in, in he comes, next (ball|delivery), in again]}
      - {event: dot, say: [no run, dot ball, "{open} dot /{stop}", another dot]}
      - {event: dot, strength: 2.5, say: [defended, defends, blocked, blocks, beaten, left alone, lets it go, (plays|play) and (misses|a miss), through to the keeper]}
      - {event: single, strength: 5, say: [single, one run, "(for|takes|take|just|get|gets) one /({stop}|more|to)", off the mark]}
      - {event: two, strength: 5, say: [two runs, "(for|takes|take|get|gets|pick up|picks up) (two|a couple|a brace) /({stop}|more|to)", back for (two|the second)]}
      - {event: three, strength: 5, say: [three runs, "(for|takes|take|get|gets|run) three /({stop}|more|to)", back for the third]}
      - {event: four, excitement: 2, say: [four runs, "(for|that's|it's|another|be) [a] four", "{open} four /({stop}|more)", (a|to the|another) boundary, to the (fence|rope|ropes)]}
      - {event: six, strength: 6.5, excitement: 3, say: [six runs, "(for|that's|it's|another|huge|massive) [a] six", "{open} six /({stop}|more)", maximum, into the (stands|crowd), out of the ground]}
      - {event: leg_bye, say: [leg (bye|byes)]}
      - {event: bye, say: [bye, byes]}
      - {event: wide, strength: 6.5, say: ["(a|called|signalled|signals|another|given) wide /({stop}|by|down|ball|from)", wides, wide ball, "{open} wide /{stop}"]}
      - {event: no_ball, strength: 7, say: [no ball, oversteps, overstepped, overstepping]}
      - {event: wicket, strength: 6.5, excitement: 4, say: ["(he's|she's|that's|is|given) out /{stop}", (he's|she's) gone, got (him|her), has to go, up goes the finger]}
      - {event: caught, strength: 5, excitement: 4, say: [caught, takes the catch, holes out]}
      - {event: bowled, strength: 6.5, excitement: 4, say: [bowled (him|her|em|'em), clean bowled, "{open} bowled /{stop}"]}
      - {event: run_out, strength: 5, excitement: 4, say: [run out]}
      - {event: lbw, strength: 4, excitement: 4, say: [lbw, leg before, trapped in front]}
      - {event: stumped, strength: 5, excitement: 4, say: [stumped]}
      - {event: new_innings, say: ["(second innings|chase|reply) (begins|is under way|is underway|starts)", start of the (second innings|chase|reply)]}

      # The state
      - {role: windup, timing: before, say: ["^{0..49:overs}; {digits:next_ball}"]}
      - {state: {balls: 0}, timing: after, say: ["end of over {1..50:overs}", "after {1..50:overs} (over|overs)"]}
      - {state: {balls: 0}, timing: after, trust: 0.7, say: [end of the over, that's the over]}
      - {timing: after, say: ["{0..49:overs}; {digits:balls} (overs|ov)"]}
      # Some give the total only when an over ends, and the trust in that is fitted to each game.
      - {state: {balls: 0}, timing: after, trust: 0.3, say: ["for /{digits} $"]}
      - {timing: after, trust: 0.7, say: ["{digits:wickets} /$"]}
      - {timing: after, trust: 0.8, say: ["for {digits:wickets} /(;|after|off|in|from)", "{1..9:wickets} (wicket|wickets) down"]}
      - {state: {wickets: 0}, timing: after, trust: 0.8, say: [without loss, for no loss, for none]}
      - {state: {wickets: 10}, timing: after, trust: 0.7, say: [all out]}

      - {role: aside, say: [earlier, last (over|match|game|time|year), previous, yesterday, replay, replays, if, would, could, should, almost, nearly]}
      - {role: retract, say: [excuse me, i beg your pardon]}
      - say: [not out, (appeal|shout|review) for (lbw|leg before|caught behind), (run out|stumping) chance, no single, (saves|save|cuts off|prevents) (a|the) boundary]

scoreboard:
  state:
    runs: {max: 999}
  numbers:
    scored: {max: 8}  # by this delivery, extras and all
  do:
    - "runs = runs + scored if innings == was_innings else 0"
  plays:
    dot: {scored: {0: 500, 1: 1}}
    run: {scored: {1: 780, 2: 185, 3: 15, 4: 15, 5: 4, 6: 1, 7: 1}}
    single: {scored: {1: 500, 2: 2, 5: 1}}
    two: {scored: {2: 500, 1: 2, 3: 2, 6: 1}}
    three: {scored: {3: 100, 2: 1, 4: 1, 7: 1}}
    four: {scored: 4}
    six: {scored: 6}
    wicket: {scored: {0: 960, 1: 33, 2: 6, 3: 1}}
    run_out: {scored: {0: 62, 1: 31, 2: 6, 3: 1}}
    wide: {scored: {1: 88, 2: 5, 3: 2, 4: 1, 5: 4}}
    no_ball: {scored: {1: 45, 2: 28, 3: 7, 4: 1, 5: 11, 6: 1, 7: 7}}
    wicket_off_extra: {scored: {1: 90, 2: 9, 3: 1}}
    new_innings: {}
  page: {period: overs, totals: [runs]}
  languages:
    en:
      numbers:
        also: {0: none|nought}
      phrases:
        stop: $|;
        open: ^|;
        kind: run|runs|bye|byes|leg bye|leg byes|wide|wides
      cues:
        - {strength: 8, say: ["{open} {0..7:scored} ({kind}|no ball|no balls) /{stop}"]}
        - {strength: 10, holds: scored == a + 1, say: ["no ball; {1..6:a} /[{kind}] {stop}", "no ball, (and|plus) {1..6:a}"]}
        - {strength: 4.5, say: ["{1..5:scored} (bye|byes|leg bye|leg byes|wides)"]}
        - {strength: 8, timing: after, say: ["{0..500:runs} for {0..10} /({stop}|after|off|in|from|now|at)", "{0..500:runs} (without loss|for no loss|all out)",
                                             "{11..500:runs}; {0..10} /($|; {0..50}|after|off|in)"]}
        # A bowler's figures have the wickets first.
        - say: ["(figures of|finishes with|ends with|spell of) {0..10} for {0..99}", "(were|was|from|made|posted|chasing|chased) {0..500} for {0..10}"]
