# English radio commentary on baseball, for `simulate --phrases`. docs/simulation.md explains the
# notation. In each list under `phrases`, the 2nd, 7th, 12th... phrasing is for test alone, and the
# 3rd, 8th, 13th... for dev alone. Do not write cues for a rules file from this one.
version: 2
language: en
teams: [Boston, Chicago, Detroit, Houston, Seattle, Atlanta]

cast:
  batter: {home: half == bottom, first: 1, last: 9, next: turn_ended}
  pitcher: {home: half == top, first: 10}
  catcher: {home: half == top, first: 8}
  fielder: {home: half == top, first: 1, last: 7, random: true}

# Worked out in this order after each play. A record's own `place` takes precedence.
memory:
  turn_ended: batter_to != 0
  place: >-
    7 + luck % 3 if is_fly_out or is_sacrifice_fly or is_single or is_double or is_triple
    or is_home_run else 3 + luck % 4
  away_runs: away  # in a phrasing, {away} is the team
  home_runs: home
  occupied: first + 2 * second + 4 * third
  fouls: fouls + 1 if is_foul else 0
  started: 1
odds:
  wild_pitch: 0
  double_play: 230 * (runners > 0)
  triple_play: 700 * (runners > 1)
  runner_out: 230 * (runners > 0)
  sacrifice_bunt: 250 * (runners > 0 and outs < 2)
  sacrifice_fly: 500 * (third and outs < 2)
  fielders_choice: 100 * (runners > 0)
  intentional_walk: 100 * (runners > 0)
may_stop: new_turn
game_over: over or inning > 12
slips: [balls, strikes]
recalls:
  last: {when: turn_ended}
  own: {when: turn_ended, same: batter}

script:
  wait: [2, 6]
  before:
    - {say: welcome, when: not started}
    - {say: half_opening, when: at_break, chance: 0.9}
    - {say: new_batter, when: new_turn, chance: 0.85}
    - {say: batter_history, when: new_turn, chance: 0.3, join: 0.3}
    - {say: situation, when: not at_break, chance: 0.06}
    - {say: throw_over, when: runners > 0, chance: 0.05}
    - {say: scene, chance: 0.07, small_talk: true}
    - say: question
      chance: 0.03
      then:
        - {say: opinion, voice: analyst, gap: [0.1, 0.5]}
  lead:
    - {say: windup, chance: 0.8, join: 0.6}
  calls:
    # Now and then the analyst talks through a pitch, or nobody mentions it.
    - when: not new_turn and (is_ball or is_strike or is_foul)
      chance: 0.04
      then: [{say: opinion, voice: analyst, chance: 0.5}]
    - {say: strikeout, when: is_strikeout, join: 0.6, gap: [0.2, 0.8]}
  after:
    - {say: scoring, when: runs > 0, lively: true, gap: [0.2, 0.8]}
    - {say: after_pitch, when: not new_turn and not is_runner_out, chance: 0.12, join: 0.5}
    - {say: corrected_count, when: not new_turn, chance: 0.035}
    - {say: count_call, when: not new_turn, chance: 0.5, join: 0.4}
    - {say: outs_call, when: outs_made > 0 and not at_break, chance: 0.7, join: 0.4}
    - {say: runners_call, when: (advanced or batter_to > 0) and runners, chance: 0.6, join: 0.4}
    - {say: celebration, when: is_home_run or (runs > 0 and luck < 500), lively: true}
    - {say: reaction, when: turn_ended, chance: 0.2, voice: analyst, gap: [0.1, 0.6]}
    - {say: side_retired, when: at_break, chance: 0.9, join: 0.3}
    - {say: score, when: at_break, chance: 0.6}
  moves:
    - {move: stolen_base, say: steal, when: not new_turn and first and not second, chance: 0.03, then: &moved [
        {say: scoring, when: runs > 0}, {say: runners_call, when: runners, chance: 0.6, join: 0.4}]}
    - {move: wild_pitch, say: loose_ball, when: is_ball and not new_turn, chance: 0.015, then: *moved}
    - {move: passed_ball, say: loose_ball, chance: 0, then: *moved}
    - {move: balk, say: balk, when: not new_turn, chance: 0.001, then: *moved}
    - {move: advance, say: extra_base, chance: 0, then: *moved}
  excitement:
    - {when: is_home_run or is_triple or runs > 0}
    - {when: is_double or is_double_play or is_triple_play, chance: 0.85}
    - {when: is_single or is_error or is_runner_out, chance: 0.5}
    - {when: is_strikeout, chance: 0.35}
    - {when: is_out, chance: 0.1}
    - {when: is_foul, chance: 0.02}

tables:
  count: {0: oh, 1: one, 2: two, 3: three}
  balls: {0: no balls, 1: one ball, 2: two balls, 3: three balls}
  strikes: {0: no strikes, 1: one strike, 2: two strikes}
  gone: {0: nobody out, 1: one (out|out|away|down), 2: two (out|outs|away|down)}
  side: {top: top, bottom: bottom}
  nth: {1: first, 2: second, 3: third, 4: fourth, 5: fifth, 6: sixth, 7: seventh, 8: eighth, 9: ninth,
        10: tenth, 11: eleventh, 12: twelfth}
  bases: {0: (bases empty|nobody on), 1: a runner at first, 2: a runner at second, 3: runners at first and second,
          4: a runner at third, 5: runners at (first and third|the corners), 6: runners at second and third, 7: bases loaded}
  place: {1: the mound, 2: the plate, 3: first, 4: second, 5: third, 6: short, 7: left, 8: center, 9: right}

words:
  pitch_type: [fastball, fastball, slider, curveball, changeup, sinker, cutter, breaking ball]
  miss: [low, high, outside, inside, down and away, up and in, just off the plate]
  stand: [behind the plate, down the left field line, down the right field line, off the screen, into the seats]
  few: [(two|three|four|five|six|seven)]
  score_line:
    - {when: lead == 0, say: ["we are tied at {home_runs}"]}
    - {when: home_runs > away_runs, say: ["{home} leads {home_runs} to {away_runs}"]}
    - {when: home_runs < away_runs, say: ["{away} leads {away_runs} to {home_runs}"]}
  result:
    - {when: is_strikeout, say: [struck out]}
    - {when: is_walk, say: [walked]}
    - {when: is_ground_out, say: ["grounded out to {place:place}"]}
    - {when: is_fly_out or is_pop_out, say: ["flied out to {place:place}"]}
    - {when: is_single, say: [singled]}
    - {when: is_double, say: [doubled]}
    - {when: is_home_run, say: [homered]}
  count:
    - say: ["{count:balls} and {count:strikes}", "{count:balls} and {count:strikes}", "{balls:balls}, {strikes:strikes}"]
    - {when: balls == 3 and strikes == 2, say: [a full count]}

phrases:
  welcome: |
    Good evening, it's {away} and {home}, and we are ready for baseball
    Welcome to the ballpark, where {home} hosts {away} tonight
    Glad you could join us for {away} at {home}
    A fine night for a game, {home} against {away}
  half_opening: |
    We go to the {side:half} of the {nth:inning}
    {batter_team} coming up in the {side:half} of the {nth:inning}
    It's the {side:half} of the {nth:inning} inning, and {score_line}
    {side:half} of the {nth:inning}, {score_line}
    Back for the {side:half} half of the {nth:inning}
  new_batter: |
    That brings up {batter}
    Here is {batter}, with {gone:outs}
    {batter} digs in from the (left|right) side
    Now batting, {batter}
    {batter} steps in
    {gone:outs}, and the batter is {batter}
    {batter} will be the hitter
    Next up for {batter_team} is {batter}
  batter_history: |
    He {own/result} his last time up
    Earlier tonight he {own/result}
    He has {few} home runs this season
    A patient hitter, who draws a lot of walks
    {batter} {own/result} the first time
    He hits the ball hard to all fields
  situation: |
    {gone:outs}, {bases:occupied}
    {bases:occupied} with {gone:outs}
    We are in the {nth:inning}, and {score_line}
    {bases:occupied} for {batter}
  throw_over: |
    A throw to first, and the runner is back
    He steps off and looks the runner back
    Over to first, not in time
  scene: |
    The wind is blowing out toward left field
    A big crowd on hand this evening
    {catcher} goes out for a word with his pitcher
    The outfield is playing deep
    The umpire asks for a new ball
    There is some stirring in the {pitcher_team} bullpen
    {batter} asks for time and steps out
    The shadows are creeping across the infield
  question: |
    What do you make of {pitcher} so far
    How would you pitch to {batter} here
    What is the plan in a spot like this
  opinion: |
    He has to keep the ball down against this lineup
    The strike zone has been a little tight tonight
    You want to get ahead, and you can't afford a walk
    I like the way he is mixing his speeds
    His {pitch_type} has been his best pitch all year
    They have been very patient at the plate
  reaction:
    - when: is_strikeout
      say: |
        That is a nasty pitch, nobody hits that
        He set up that strikeout beautifully
        He was looking for something else there
    - when: is_walk
      say: |
        That is a very good at bat
        Those walks come back to hurt you
        He just lost his release point
    - when: is_out or is_double_play
      say: |
        He got it off the end of the bat
        Nice work by {fielder}
        That is just what the pitcher wanted
    - when: is_single or is_double or is_triple or is_home_run
      say: |
        He left that ball up, and paid for it
        A good piece of hitting
        He was ready for the {pitch_type}
  windup:
    - say: |
        Here's the pitch
        {pitcher} comes set, and delivers
        {pitcher} winds and fires
        The pitch
        {pitcher} deals
        Here it comes
        And the next one
        He gets the sign, and here's the pitch
    - when: pitches > 0
      say: ["The {count:balls} {count:strikes} pitch", "Here's the {count:balls} {count:strikes}"]
    - when: pitches == 0
      say: ["First pitch to {batter}"]
  ball: |
    {miss}, ball
    {pitch_type}, {miss} for a ball
    He takes a ball, {miss}
    {pitch_type} misses {miss}
    In the dirt, ball
    That's {miss}, ball {count:balls}
    He lays off, and it's ball {count:balls}
    {pitch_type}, taken {miss}
    Ball {count:balls}, {miss}
  walk: |
    {miss}, ball four
    That misses, and {batter} draws a walk
    Ball four, and he takes his base
    He walked him
  strike: |
    Strike {count:strikes}
    That's a strike
    It's in for a strike
  called_strike: |
    {pitch_type}, called strike
    On the (outside|inside) corner, strike {count:strikes}
    He takes a {pitch_type} for a strike
    At the knees, strike {count:strikes}
    {pitch_type} in there for a strike
    Right down the middle, a strike
    That catches the corner
    Taken, strike {count:strikes} called
  swing: |
    Swing and a miss
    He chases a {pitch_type}, strike {count:strikes}
    A big cut and a miss
    Swung on and missed, strike {count:strikes}
    He swings through a {pitch_type}
    {pitch_type}, swing and a miss
    He swings and misses
  strikeout:
    - when: is_swing or is_foul_tip
      say: |
        Swing and a miss, he struck him out
        He chases the {pitch_type}, strike three
        {batter} goes down swinging
        Swung on and missed, strike three
    - when: not (is_swing or is_foul_tip)
      say: |
        Strike three called
        On the corner, and {batter} is out on strikes
        He froze him with a {pitch_type}, strike three
        {batter} is caught looking
  foul: |
    Fouled {stand}
    He swings and fouls it back
    Chopped foul, {stand}
    Foul ball, {stand}
    He fouls off a {pitch_type}
    Hit hard, but foul
    Sliced {stand}, and out of play
    He gets a piece of it, foul
  out: |
    Hit to {place:place}, and he is out
    {fielder} has it, and {batter} is retired
    In play to {place:place}, {fielder} makes the play
  ground_out: |
    Ground ball to {place:place}, the throw is in time
    Bounced to {place:place}, {fielder} throws him out
    A chopper to {place:place}, over to first, and he's out
    {batter} grounds out to {place:place}
    On the ground to {place:place}, {fielder} has it, and that retires {batter}
  fly_out: |
    Fly ball to {place:place}, and {fielder} makes the catch
    Lifted to {place:place}, {fielder} is under it, and it's caught
    High in the air to {place:place}, {fielder} puts it away for the out
    {batter} flies out to {place:place}
  pop_out: |
    Popped up, and {fielder} makes the catch
    A little pop up, {fielder} calls for it, and he has it
    Straight up in the air, and it's caught by {fielder}
  line_out: |
    Line drive, caught by {fielder}
    Hit hard, but right at {fielder} for the out
    {batter} lines out to {place:place}
  sacrifice_bunt: ["He lays down a sacrifice bunt, and is out at first"]
  sacrifice_fly: ["Deep enough to {place:place}, it's caught, a sacrifice fly"]
  double_play: |
    Hit to {place:place}, there's one, and there's two, a double play
    {fielder} starts it, and they turn two
    That is a double play, just what {pitcher} needed
  triple_play: ["One, two, three, it's a triple play"]
  on_base: |
    {batter} reaches first
    He is safe at first
    And {batter} is aboard
  single: |
    Lined into {place:place} for a base hit
    That drops in, a single for {batter}
    Through the infield, base hit
    {batter} singles to {place:place}
    A soft liner, and it falls for a hit
  double: |
    Into the gap, and {batter} has a double
    Down the line, he is into second with a double
    Off the wall in {place:place}, a stand up double
  triple: ["It rolls to the wall, and {batter} has a triple"]
  home_run: |
    Deep to {place:place}, way back, it's gone, a home run
    That ball is crushed, home run, {batter}
    A long drive to {place:place}, and it is out of here
  hit_by_pitch: ["Inside, and it hits him", "{batter} is hit by the pitch"]
  error: ["Hit to {place:place}, and {fielder} boots it, that's an error"]
  intentional_walk: ["They put {batter} on with an intentional walk"]
  runner_out: |
    Here comes the throw, and the runner is out
    The runner is tagged out
    They get the runner, he is thrown out
  caught_stealing: ["The runner goes, the throw, and he is caught stealing"]
  pickoff: ["A quick throw, and they picked him off"]
  runners_call: |
    So it is {bases:occupied}
    That makes it {bases:occupied}
    Now {bases:occupied}
    {batter_team} in business, {bases:occupied}
    And we have {bases:occupied}
  steal: |
    The runner goes, and he is safe, a stolen base
    Off and running, the throw is late, he swipes the bag
    He takes off, slides, and he has it stolen
    A good jump, and that is a steal
  loose_ball: |
    That one gets away from {catcher}, and the runner moves up
    To the backstop, and they advance
    It skips past {catcher}, an extra base on that
  balk: |
    And the umpire calls a balk
    A flinch from {pitcher}, that is a balk
    Balk, everyone moves up
  extra_base: |
    The throw gets away, and the runner moves up
    He takes the extra base
    No throw, and the runner advances
  scoring: |
    That brings in {runs}, and {score_line}
    {batter_team} gets {runs} on the play
    They score, and now {score_line}
  celebration: |
    Listen to this crowd
    What a moment for {batter}
    They are on their feet
  after_pitch:
    - say: |
        That one was ninety {few} miles an hour
        Good movement on that {pitch_type}
        {batter} steps away for a moment
    - when: fouls >= 2
      say: ["{batter} is hanging in there", "He keeps spoiling good pitches"]
  count_call: |
    {count}
    And it's {count}
    That makes it {count}
    The count is {count}
    {count} to {batter}
    {count} now
  corrected_count: |
    {slip/count}, excuse me, {count}
    {slip/count}, make that {count}
  outs_call: |
    {gone:outs}
    So there's {gone:outs}
    That's {gone:outs} in the inning
    {gone:outs} now
  side_retired: |
    And that retires the side
    That will do it for the inning
    Three outs, and {pitcher} heads for the dugout
    The inning is over
    That's the third out
  score: |
    After the {side:was_half} of the {nth:was_inning}, {score_line}
    {score_line}
    As we go to the break, {score_line}
