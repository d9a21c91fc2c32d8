# Styles of play-by-play for benchmarks/scoreboard.py. `|` divides alternatives, and a new line
# starts a row. A style with no `pitch` has one line for each batter. `bases` goes by first + 2 second
# + 4 third. The `held_out` styles were scored once before any cue was mended on them, and
# docs/scoreboard.md gives that score. Later work needs new ones.

terse:
  language: ja
  half: "{inning}回{half}"
  batter: "{place}番 {batter}"
  pitcher: "投手交代: {old} → {pitcher}"
  pitch: "{number}球目 {words}"
  runners: " {bases}"
  bases: [走者なし, 1塁, 2塁, "1,2塁", 3塁, "1,3塁", "2,3塁", 満塁]
  words: &japanese
    ball: ボール
    strike: 見逃し|空振り
    foul: ファウル
    walk: 四球|フォアボール
    intentional_walk: 申告敬遠
    strikeout: 空振り三振|見逃し三振
    out: ショートゴロ|セカンドゴロ|サードゴロ
    fly_out: センターフライ|ライトフライ
    pop_out: セカンドフライ
    line_out: ショートライナー
    foul_out: キャッチャーファウルフライ
    sacrifice_bunt: 送りバント成功
    sacrifice_fly: センターへの犠牲フライ
    double_play: ショートゴロ併殺打
    triple_play: 三重殺
    on_base: 打撃妨害
    single: センター前ヒット|レフト前ヒット|内野安打
    double: 左中間への二塁打|ライトへのツーベース
    triple: 右中間への三塁打
    home_run: レフトへのホームラン
    hit_by_pitch: 死球
    error: ショートのエラー
    fielders_choice: 野選
    dropped_third_strike: 振り逃げ
    runner_out: 走塁死
    caught_stealing: 盗塁失敗
    pickoff: 牽制死
    stolen_base: 盗塁成功
    wild_pitch: 暴投
    passed_ball: 捕逸
    balk: ボーク
    advance: 進塁

box:
  language: ja
  half: "{inning}回{half} {team}の攻撃"
  result: "{batter} {words}"
  runners: " {outs}{bases}"
  outs: [無死, 一死, 二死]
  bases: [走者なし, 一塁, 二塁, 一二塁, 三塁, 一三塁, 二三塁, 満塁]
  words:
    <<: *japanese
    strikeout: 空三振|見三振
    out: 遊ゴロ|二ゴロ|一ゴロ
    fly_out: 中飛|左飛
    pop_out: 二飛
    line_out: 遊直
    foul_out: 捕邪飛
    sacrifice_bunt: 投犠打
    sacrifice_fly: 中犠飛
    double_play: 遊併打
    single: 中安|左安
    double: 左二塁打
    home_run: 右本塁打
    error: 遊失
    stolen_base: 盗塁
    wild_pitch: ワイルドピッチ

radio:
  language: ja
  half: "{inning}回の{half}、{team}の攻撃です"
  batter: "バッターは{batter}|打席には{batter}が入ります|続く{batter}"
  pitcher: "ピッチャー交代、{pitcher}です"
  pitch: "ピッチャー投げました\n{words}|第{number}球を投げた、{words}"
  runners: "\nこれで{bases}|\n{outs}、{bases}となりました|、{bases}です"
  outs: [ノーアウト, ワンアウト, ツーアウト]
  bases: [ランナーなし, ランナー一塁, ランナー二塁, ランナー一塁二塁, ランナー三塁, ランナー一塁三塁, ランナー二塁三塁, 満塁]
  words:
    <<: *japanese
    out: ショートゴロ、一塁へ送球、アウト|セカンドゴロ、アウトです
    single: 打った、三遊間を抜けました、ヒット|一二塁間を破った、ライト前ヒット
    stolen_base: ランナー走った、盗塁成功です
    caught_stealing: ランナー走った、タッチアウト、盗塁失敗
    runner_out: ランナーはタッチアウト
    wild_pitch: あっと、ワイルドピッチです
    advance: この間にランナーが進みます

feed:
  language: en
  half: "{half} {inning}"
  batter: "Now batting: {batter}"
  pitcher: "Pitching change: {pitcher} replaces {old}."
  pitch: "Pitch {number}: {words}."
  runners: " {bases}."
  bases: [Bases empty, Runner on first, Runner on second, Runners on first and second, Runner on third,
          Runners on first and third, Runners on second and third, Bases loaded]
  words: &english
    ball: Ball
    strike: Called strike|Swinging strike
    foul: Foul
    walk: "{batter} walks"
    intentional_walk: "{batter} intentionally walked"
    strikeout: "{batter} strikes out swinging|{batter} called out on strikes"
    out: "{batter} grounds out to short|{batter} grounds out, second baseman to first baseman"
    fly_out: "{batter} flies out to center"
    pop_out: "{batter} pops out to second"
    line_out: "{batter} lines out to third"
    foul_out: "{batter} fouls out to the catcher"
    sacrifice_bunt: "{batter} out on a sacrifice bunt"
    sacrifice_fly: "{batter} out on a sacrifice fly to right"
    double_play: "{batter} grounds into a double play"
    triple_play: "{batter} lines into a triple play"
    on_base: "{batter} reaches on catcher interference"
    single: "{batter} singles to left|{batter} singles on a ground ball to right"
    double: "{batter} doubles to the gap"
    triple: "{batter} triples to right"
    home_run: "{batter} homers to left"
    hit_by_pitch: "{batter} hit by pitch"
    error: "{batter} reaches on an error"
    fielders_choice: "{batter} reaches on a fielder's choice"
    dropped_third_strike: "{batter} reaches on a dropped third strike"
    runner_out: Runner thrown out
    caught_stealing: Runner caught stealing
    pickoff: Runner picked off
    stolen_base: Stolen base
    wild_pitch: Wild pitch
    passed_ball: Passed ball
    balk: Balk
    advance: Runner advances

narrated:  # says where each runner goes, and never who is on base
  language: en
  half: "{half} of the {nth}"
  result: "{words}."
  pitcher: "{pitcher} relieves {old}."
  each: {2: " {runner} to 2nd.", 3: " {runner} to 3rd.", 4: " {runner} scores."}
  words: {<<: *english, advance: Defensive indifference}

talk:
  language: en
  half: "We go to the {half} of the {nth}."
  batter: "That brings up {batter}.|{batter} steps in.|Here's {batter}."
  pitcher: "The new pitcher is {pitcher}."
  pitch: "Here's the pitch. {words}.|{pitcher} deals. {words}."
  runners: "\nSo {bases} with {outs}.| Now {bases}.|\n{outs}, {bases}."
  outs: [nobody out, one out, two down]
  bases: [nobody on, a man on first, a runner at second, first and second, a man at third,
          runners at the corners, men on second and third, the bases are loaded]
  words:
    <<: *english
    ball: Low, ball|Misses outside for a ball
    strike: Strike, on the corner|Swing and a miss
    foul: Fouled back
    walk: Ball four
    strikeout: Strike three|Swing and a miss, struck him out
    out: Ground ball to short, the throw to first, in time|Chopper to third, and he is out at first
    fly_out: Fly ball to left, and it is caught
    single: Line drive, base hit|Through the hole for a single
    double: Off the wall, that's a double
    home_run: High and deep, it's gone, a home run
    stolen_base: The runner goes, and he has a stolen base
    wild_pitch: It gets away, a wild pitch
    advance: The throw gets away, and the runner moves up

portal:
  held_out: true
  language: ja
  half: "【{inning}回{half}】{team}"
  batter: "打者：{batter}"
  pitcher: "ピッチャー{old}に代わって{pitcher}"
  pitch: "{number}. ストレート {words}|{number}. スライダー {words}"
  runners: "\n走者：{bases}"
  bases: [なし, 一塁, 二塁, 一・二塁, 三塁, 一・三塁, 二・三塁, 満塁]
  words:
    <<: *japanese
    out: 二ゴロ|三塁ゴロ|投手ゴロ
    fly_out: 左フライ|右飛
    single: 右前安打|中前打|三塁内野安打
    double: 右線二塁打|左越え2塁打
    hit_by_pitch: デッドボール
    stolen_base: 走者が盗塁
    caught_stealing: 盗塁死
    runner_out: 走者アウト
    wild_pitch: 投手の暴投
    passed_ball: パスボール
    advance: 送球間に進塁

digest:
  held_out: true
  language: ja
  half: "{inning}回{half}"
  result: "{place}番{batter}は{words}"
  runners: "で{outs}{bases}|。{bases}に"
  outs: [0アウト, 1アウト, 2アウト]
  bases: [ランナーなし, １塁, ２塁, １、２塁, ３塁, １、３塁, ２、３塁, 満塁]
  words:
    <<: *japanese
    walk: 四球を選ぶ|ストレートの四球
    strikeout: 三振に倒れる|空振りの三振
    out: ファーストゴロ|ピッチャーゴロ
    single: レフトへのヒット|ライト前に安打
    home_run: ライトスタンドへ本塁打
    stolen_base: ランナーが盗塁に成功
    wild_pitch: バッテリーミス（暴投）

booth:
  held_out: true
  language: ja
  half: "試合は{inning}回の{half}に入ります"
  batter: "{place}番の{batter}です|{batter}を迎えます"
  pitcher: "マウンドには{pitcher}が上がりました"
  pitch: "{number}球目、投げました{words}|投げた、{words}"
  runners: "\n{outs}ランナー{bases}に変わりました|\nさあ{bases}のチャンスです|ランナーは{bases}"
  outs: [ノーアウト, ワンナウト, ツーダウン]
  bases: [ありません, 一塁, 二塁, 一、二塁, 三塁, 一、三塁, 二、三塁, フルベース]
  words:
    <<: *japanese
    ball: 外れてボール|低めボールです
    strike: ストライク|空振りです
    out: サードゴロです、アウト|引っかけてショートゴロ
    fly_out: 打ち上げましたレフトフライ
    single: センター前に落ちましたヒットです|レフト前ヒットになりました
    double: 右中間を破ったツーベースヒット
    stolen_base: スタートを切った、セーフ、盗塁です
    wild_pitch: キャッチャー止められません、暴投
    advance: 送球がそれました

wire:
  held_out: true
  language: en
  half: "{half} {nth}"
  result: "{batter}: {words}"
  pitcher: "Now pitching: {pitcher}"
  runners: " ({bases})"
  bases: [none on, on 1st, on 2nd, 1st & 2nd, on 3rd, 1st & 3rd, 2nd & 3rd, loaded]
  words:
    walk: walk
    intentional_walk: intentional walk
    strikeout: strikeout looking|struck out swinging
    out: groundout to 2B|grounded out to short
    fly_out: flyout to CF
    pop_out: popout to 1B
    line_out: lineout to SS
    foul_out: foul out
    sacrifice_bunt: sac bunt
    sacrifice_fly: sac fly
    double_play: double play
    triple_play: triple play
    on_base: interference
    single: single to LF|infield single
    double: double to RF
    triple: triple
    home_run: home run
    hit_by_pitch: HBP
    error: reached on error
    fielders_choice: safe on fielder's choice
    dropped_third_strike: dropped third strike
    runner_out: runner out advancing
    caught_stealing: Caught stealing
    pickoff: Picked off
    stolen_base: Steal
    wild_pitch: Wild pitch
    passed_ball: Passed ball
    balk: Balk
    advance: Advance on throw

blog:
  held_out: true
  language: en
  half: "{half} of the {nth} inning."
  batter: "{batter} comes to the plate.|Next up is {batter}."
  pitcher: "{pitcher} comes on in relief."
  pitch: "{words}."
  runners: " That leaves {bases}.|\nThey have {bases}, {outs}."
  outs: [no outs, one away, two outs]
  bases: [the bases empty, a runner on first base, a runner on second base, runners at first and second,
          a runner on third base, runners on the corners, runners at second and third, the bases full]
  words:
    <<: *english
    ball: He takes a ball|Ball, high
    strike: Called strike|He swings and misses
    foul: He fouls it off
    walk: He draws a walk
    strikeout: He goes down swinging|He is caught looking
    out: He bounces out to second|A grounder to first, and he is retired
    fly_out: He flies out to right
    single: He lines a single into center|He pokes a base hit to left
    double: He rips a double down the line
    home_run: He launches a home run
    stolen_base: The runner steals a base
    wild_pitch: The runners move on a wild pitch
    runner_out: A runner is tagged out
    advance: An errant throw lets the runner move along

bare:  # no pitch numbers, no count and no outs
  language: ja
  half: "{inning}回{half}"
  batter: "{batter}"
  pitch: "{words}"
  runners: "\n{bases}"
  bases: [走者なし, 1塁, 2塁, "1,2塁", 3塁, "1,3塁", "2,3塁", 満塁]
  words: {<<: *japanese, stolen_base: 盗塁, wild_pitch: ワイルドピッチ, runner_out: 走者タッチアウト}

plain:
  language: en
  half: "{half} {inning}"
  pitch: "{words}"
  runners: "\nRunners: {bases}"
  bases: [none, 1st, 2nd, "1st, 2nd", 3rd, "1st, 3rd", "2nd, 3rd", "1st, 2nd, 3rd"]
  words: {<<: *english, stolen_base: Runner steals, runner_out: Runner out at the plate}
