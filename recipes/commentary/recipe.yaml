description: Following real announcers from transcripts alone, beside two trivial answers.
stages: [9, 10, 12, 13]
sport: baseball

situation:
  paper: {method: paper}
  calls: {method: best, timed: false}
  # The built-in weights were fitted on the television games, so these are learnt from nothing.
  timed: {method: best, fitted: false}

transcripts:
  constant: {baseline: constant, description: the commonest state of the training games}
  keywords: {baseline: keywords, description: "the built-in cues, applied as they come"}
  paper: {situation: paper, description: the published method}
  calls: {situation: calls, description: "our method, from the calls alone"}
  timed: {situation: timed, description: "our method, by the clock and the roster too"}
