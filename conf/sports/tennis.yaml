# Tennis: points, games and sets. Player 1 serves first. docs/rules.md explains the language.
version: 2
name: tennis

state:
  points_1: {max: 60}  # 0 to 3 for love to forty, 4 for advantage; plain points in a tie-break
  points_2: {max: 60}
  games_1: {max: 99}
  games_2: {max: 99}
  sets_1: {max: 3}
  sets_2: {max: 3}
  server: {min: 1, max: 2}
  tiebreak: {max: 1}
  game_taken_by: {max: 2, hidden: true}  # until the next point
scored: [points_1, points_2, games_1, games_2, sets_1, sets_2]
sides_by_play: true  # `home` is player 1

derived:
  server_points: points_1 if server == 1 else points_2
  receiver_points: points_2 if server == 1 else points_1
  server_games: games_1 if server == 1 else games_2
  receiver_games: games_2 if server == 1 else games_1
  leading_points: max(points_1, points_2)
  trailing_points: min(points_1, points_2)
  leading_games: max(games_1, games_2)
  trailing_games: min(games_1, games_2)
  leading_sets: max(sets_1, sets_2)
  trailing_sets: min(sets_1, sets_2)
  level: points_1 == points_2
  level_games: games_1 == games_2
  level_sets: sets_1 == sets_2
  new_game: leading_points == 0
  new_set: new_game and leading_games == 0
  game_point: leading_points >= (6 if tiebreak else 3) and points_1 != points_2
  break_point: game_point and not tiebreak and receiver_points > server_points
  point_leader: 1 if points_1 > points_2 else 2 if points_2 > points_1 else 0
  game_leader: 1 if games_1 > games_2 else 2 if games_2 > games_1 else 0
  in_play: leading_sets < 3

procedures:
  change_server: [server = 3 - server]
  win_set:
    - {if: games_1 > games_2, then: [sets_1 += 1], else: [sets_2 += 1]}
    - games_1 = 0
    - games_2 = 0
    - tiebreak = 0
  win_game:
    - {if: points_1 > points_2, then: [games_1 += 1, game_taken_by = 1], else: [games_2 += 1, game_taken_by = 2]}
    # Whoever received the first point of a tie-break serves the next game.
    - {if: not tiebreak or (points_1 + points_2) // 2 % 2 == 0, then: [change_server]}
    - points_1 = 0
    - points_2 = 0
    - if: tiebreak or (leading_games >= 6 and leading_games - trailing_games >= 2)
      then: [win_set]
    # A fifth set is played to advantage.
    - {if: trailing_games == 6 and leading_games == 6 and sets_1 + sets_2 < 4, then: [tiebreak = 1]}
  score:
    - game_taken_by = 0
    - if: leading_points >= (7 if tiebreak else 4) and leading_points - trailing_points >= 2
      then: [win_game]
      else:
        - {if: tiebreak and (points_1 + points_2) % 2 == 1, then: [change_server]}
        - {if: not tiebreak and trailing_points == 4, then: [points_1 = 3, points_2 = 3]}

events:
  server_point:
    share: 63
    when: in_play
    do: [{if: server == 1, then: [points_1 += 1], else: [points_2 += 1]}, score]
  receiver_point:
    share: 37
    when: in_play
    do: [{if: server == 1, then: [points_2 += 1], else: [points_1 += 1]}, score]
  fault: {share: 20, pitch: false}
  let: {share: 2, pitch: false}

  ace: {refines: server_point, share: 13}
  server_winner: {refines: server_point, share: 27}
  receiver_error: {refines: server_point, share: 60}
  double_fault: {refines: receiver_point, share: 10}
  receiver_winner: {refines: receiver_point, share: 25}
  server_error: {refines: receiver_point, share: 65}

pause: {seconds: 60, state: {new_game: 1}}

languages:
  en:
    prompt: >-
      Tennis. First serve, fault. Let. An ace, fifteen love. Backhand winner, thirty all. Double fault.
      Deuce. Advantage, break point. Game, set.
    topic: [tennis, serve, serves, serving, server, forehand, backhand, volley, baseline, rally, ace, deuce, fault,
            break point, set point, match point, game point, tie break, tiebreak, first set, second set, drop shot,
            lob, court, racket, racquet, fifteen love, thirty love, forty love, love fifteen, fifteen all, thirty all]
    keywords: [love, fifteen, thirty, forty, deuce, advantage, game, set, ace, fault]
    numbers:
      point: {0: love|0, 1: fifteen|15, 2: thirty|30, 3: forty|40}
      scored: {1: fifteen|15, 2: thirty|30, 3: forty|40}
      count: {0: love|zero|nil|0, 1: one|1, 2: two|2, 3: three|3, 4: four|4, 5: five|5, 6: six|6,
              7: seven|7, 8: eight|8, 9: nine|9, 10: ten|10, 11: eleven|11, 12: twelve|12}
    phrases:
      stroke: forehand|backhand|volley|smash|lob|drop shot|slice|approach|passing shot
      miss: "[is|goes|sails|drifts] (long|wide|out|into the net|in the net)"
      takes_game: "(holds|breaks) [serve|back]|(takes|wins) the (game|set)"
      game: "game [to]|game and [first|second|third|fourth] set|game, set and match"
      serving: to serve|serving|serves|will serve
    cues:
      - {role: windup, say: [serves, steps up to serve, ready to serve, the toss]}
      - {role: delivery, say: [(first|second) serve, rally, "{stroke}"]}

      - {event: ace, strength: 7, excitement: 1.5, say: [ace, aces]}
      - {event: server_point, strength: 5, say: [service winner, unreturned, unreturnable, "return {miss}"]}
      - {event: server_point, strength: 4, say: [holds, point to the server]}
      - {event: double_fault, strength: 8, say: [double (fault|faults|faulted)]}
      - {event: receiver_winner, strength: 5, excitement: 1.5, say: [return winner, winning return]}
      - {event: receiver_point, strength: 4, excitement: 2, say: [breaks, broken, point to the receiver]}
      - event: &either [server_point, receiver_point]
        strength: 3
        say: [winner, error, "{stroke} {miss}", nets, puts it away, (wins|takes) the point]
      - {event: fault, strength: 4, say: [fault, "[first] serve {miss}"]}
      - {event: let, strength: 4, say: ["let /($|;|first|second)"]}

      # A called score may be all that is said of a point. The server's points come first.
      - &call {event: *either, strength: 0.5, timing: after, state: {tiebreak: 0},
               say: ["{scored:server_points}( |;|-){point:receiver_points}"]}
      - {<<: *call, state: {tiebreak: 0, server_points: 0}, say: ["(love, |0-){scored:receiver_points}"]}
      - {<<: *call, state: {tiebreak: 0, level: 1}, say: ["{scored:server_points} all"]}
      - {<<: *call, state: {tiebreak: 0, points_1: 3, points_2: 3}, say: [deuce]}
      - {<<: *call, state: {tiebreak: 0, leading_points: 4}, say: [advantage]}
      - {<<: *call, state: {tiebreak: 0, server_points: 4}, say: ["advantage, server", ad in]}
      - {<<: *call, state: {tiebreak: 0, receiver_points: 4}, say: ["advantage, receiver", ad out]}
      - {<<: *call, state: {new_game: 1}, trust: 0.7, say: [game]}
      - {<<: *call, state: {new_set: 1}, say: ["game, [and] [the] [first|second|third|fourth] set", (takes|wins) the set]}
      - {state: {new_game: 1}, trust: 0.7, say: [love all, new balls, change of ends]}

      # With a name, a call says whose it is.
      - {<<: *call, state: {tiebreak: 0, points_1: 4}, say: ["advantage, [mr|ms|miss] {home_player}"]}
      - {<<: *call, state: {tiebreak: 0, points_2: 4}, say: ["advantage, [mr|ms|miss] {away_player}"]}
      - {<<: *call, state: {game_taken_by: 1}, say: ["{game}, {home_player}", "{home_player} {takes_game}"]}
      - {<<: *call, state: {game_taken_by: 2}, say: ["{game}, {away_player}", "{away_player} {takes_game}"]}
      - {state: {server: 1}, timing: before, trust: 0.8, say: ["{home_player} [is] {serving}"]}
      - {state: {server: 2}, timing: before, trust: 0.8, say: ["{away_player} [is] {serving}"]}
      - {state: {point_leader: 1, game_point: 1}, trust: 0.8, say: ["(break|game|set|match) (point|points), [to|for] {home_player}"]}
      - {state: {point_leader: 2, game_point: 1}, trust: 0.8, say: ["(break|game|set|match) (point|points), [to|for] {away_player}"]}
      - {state: {game_leader: 1}, trust: 0.7, say: ["{home_player} leads /{count} (game|games)"]}
      - {state: {game_leader: 2}, trust: 0.7, say: ["{away_player} leads /{count} (game|games)"]}

      # Games, sets and the points of a tie-break are called from the leader's side.
      - {either_order: true, say: ["{count:leading_games} (game|games) to {count:trailing_games}"]}
      - {state: {level_games: 1}, say: ["{count:games_1} (game|games) all"]}
      - {either_order: true, say: ["{count:leading_sets} (set|sets) to {count:trailing_sets}"]}
      - {state: {level_sets: 1}, say: ["{count:sets_1} (set|sets) all"]}
      - {trust: 0.6, timing: after, either_order: true, state: {tiebreak: 1}, say: ["{count:leading_points}( |-){count:trailing_points}"]}
      - {trust: 0.6, timing: after, state: {tiebreak: 1, level: 1}, say: ["{count:points_1} all"]}
      - {state: {tiebreak: 1}, trust: 0.7, say: [tie (break|breaker), tiebreak, tiebreaker]}
      - {state: {break_point: 1}, trust: 0.8, say: [break (point|points)]}
      - {state: {game_point: 1}, trust: 0.8, say: [(game|set|match) (point|points)]}

      - {role: aside, say: [earlier, last (game|set|year|week|time), yesterday, so far, this season, if]}
      - {role: retract, say: [excuse me, correction, make that, i beg your pardon]}
      - say: [(this|the|a|that|his|her|next|service) game]
