# Japanese radio commentary on baseball. docs/simulation.md explains the notation.
# In each list under `phrases`, the 2nd, 7th, 12th... phrasing is for test alone, and the 3rd,
# 8th, 13th... for dev alone. Do not write cues for a rules file from this one.
version: 2
language: ja
teams: [阪神, 広島, 中日, 巨人, ヤクルト, 横浜]
readings:
  一二塁間: イチニルイカン
  三遊間: サンユウカン
  二遊間: ニユウカン
  左中間: サチュウカン
  右中間: ウチュウカン
  一塁側: イチルイガワ
  三塁側: サンルイガワ
  回表: 回おもて
  今シーズン: コンシーズン
  守りの要: 守りのカナメ
  配球の勝ち: 配球のカチ
  一つ分: 一つブン
  三つ目: ミッツメ
  空を切: クウを切
  今のはいい: 今のワいい

cast:
  batter: {home: half == bottom, first: 1, last: 9, next: turn_ended}
  pitcher: {home: half == top, first: 10}
  catcher: {home: half == top, first: 8}
  fielder: {home: half == top, first: 1, last: 7, random: true}

# Worked out in this order after each play. A record's own `place` takes precedence.
memory:
  strikes_first: 0  # 1 gives the order of the count that was usual until about 2010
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
# The first of these that a call has is marked as the word at which its event happens.
marks:
  ball: [フォアボール, ボール, 外れ, 上がりません]
  strike: [三振, ストライク, 空振り, チップ, 入って, 決まり, 回り]
  foul: [ファールボール, ファール, 切れ]
  out: [アウト, 犠牲フライ, 捕り, つか, ゴロ, フライ]
  double_play: [ダブルプレー, ゲッツー]
  triple_play: [トリプルプレー]
  on_base: [ホームラン, ツーベース, スリーベース, ヒット, 内野安打, 塁打, デッドボール, エラー, 振り逃げ, 敬遠, セーフ, 塁]
  runner_out: [アウト]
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
    - {say: other_games, chance: 0.025}
    - say: question
      chance: 0.03
      then:
        - {say: opinion, voice: analyst, gap: [0.1, 0.5]}
        - {say: agreement, chance: 0.5, gap: [0.1, 0.4]}
  lead:
    - {say: set, chance: 0.15}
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
    - {say: pitch_remark, when: not new_turn, chance: 0.04, voice: analyst, gap: [0.1, 0.5]}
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
  count: {0: ノー, 1: ワン, 2: ツー, 3: スリー}
  some: {1: ワン, 2: ツー, 3: スリー}
  things: {1: 一つ, 2: 二つ, 3: 三つ}
  side: {top: 表, bottom: 裏}
  bases: {0: ランナー(なし|ありません), 1: ランナー一塁, 2: ランナー二塁, 3: ランナー一塁二塁, 4: ランナー三塁,
          5: ランナー一塁三塁, 6: ランナー二塁三塁, 7: 満塁}
  position: {1: ピッチャー, 2: キャッチャー, 3: ファースト, 4: セカンド, 5: サード, 6: ショート, 7: レフト, 8: センター, 9: ライト}
  hole: {7: (三遊間|三塁線), 8: 二遊間, 9: (一二塁間|一塁線)}
  alley: {7: (左中間|レフト線), 8: (左中間|右中間), 9: (右中間|ライト線)}

words:
  pitch_type: [ストレート, ストレート, まっすぐ, 直球, スライダー, スライダー, カーブ, フォーク, フォークボール, チェンジアップ, カットボール, シュート, ツーシーム, 変化球, 速いボール, 緩いボール]
  zone: [アウトコース, アウトコース, インコース, 外角, 内角, 外角低め, 内角高め, アウトロー, 低め, 高め, 膝元, 胸元, 外, 真ん中低め]
  miss: [高め, 低め, 外, 内側, アウトコース, インコース, アウトサイド]
  speed: ["(128|132|135|138|140|142|145|147|150)キロ"]
  stand: [一塁側, 三塁側, バックネット, 内野スタンド, レフト方向, ライト方向]
  foul_word: [ファールボール, ファールボール, ファールボール, ファール]
  past_result: [三振, 空振りの三振, 見逃しの三振, フォアボール, デッドボール, ショートゴロ, セカンドゴロ, センターフライ, ライト前ヒット, ツーベース, ホームラン, ダブルプレー]
  few: ["(2|3|4|5|6|7)"]
  city: [東京, 名古屋, 横浜, 広島, 大阪, 福岡, 仙台, 札幌]
  club: [阪神, 阪神, 広島, 中日, 巨人, ヤクルト, 横浜]
  pitch_number:
    - {when: pitches == 0, say: [初球, 第1球, 1球目]}
    - {when: 0 < pitches < 14, say: ["第{next_pitch}球", "{next_pitch}球目"]}
  score_line:
    - {when: lead == 0, say: ["{home_runs}対{away_runs}の同点"]}
    - {when: home_runs > away_runs, say: ["{home_runs}対{away_runs}で{home}がリード"]}
    - {when: home_runs < away_runs, say: ["{away_runs}対{home_runs}で{away}がリード"]}
  result:
    - {when: is_strikeout, say: [三振]}
    - {when: is_strikeout and is_swing, say: [空振りの三振]}
    - {when: is_walk, say: [フォアボール]}
    - {when: is_ground_out, say: ["{position:place}ゴロ"]}
    - {when: is_fly_out or is_pop_out, say: ["{position:place}フライ"]}
    - {when: is_line_out, say: ["{position:place}ライナー"]}
    - {when: is_single, say: [ヒット]}
    - {when: is_double, say: [ツーベース]}
    - {when: is_home_run, say: [ホームラン]}
    - {when: is_double_play, say: [ダブルプレー]}
    - {when: is_hit_by_pitch, say: [デッドボール]}
  plain_count:
    - {when: not strikes_first, say: ["{count:balls}ボール{count:strikes}ストライク"]}
    - {when: strikes_first, say: ["{count:strikes}ストライク{count:balls}ボール"]}
  short_count:
    - {when: not strikes_first, say: ["{some:balls}{some:strikes}"]}
    - {when: strikes_first, say: ["{some:strikes}{some:balls}"]}
  count:
    - say: ["{plain_count}", "{plain_count}", "{plain_count}", "{short_count}"]
    - {when: balls == 0, say: ["{some:strikes}ストライク", "{some:strikes}ナッシング"]}
    - {when: strikes == 0, say: ["{some:balls}ボール", "ボール{some:balls}"]}
    - {when: balls == strikes, say: ["{some:balls}エンド{some:strikes}"]}
    - {when: balls == 3 and strikes == 2, say: [フルカウント, フルカウント, フルカウント]}
  out_count:
    - say: ["{count:outs}アウト", "{count:outs}アウト", "{some:outs}ダウン"]

  preview: |
    今日の{away}対{home}で、{player_team}の{player}が先発メンバーに入った
    {player_team}の{player}は、この5試合でヒット{few}本と好調だ
    {player}は試合前、甘いボールを逃さず打ちたいと話した
    {player_team}は{player}の出来が勝敗の鍵を握る
    {player}は前の試合で{past_result}だった
    注目は{player_team}の{player}で、得意の{pitch_type}を狙う
    {player}は{zone}の{pitch_type}への対応を課題に挙げた
    {home}の先発は{pitcher}で、{player}も出場する見込みだ
    けがから戻った{player}は、練習で元気な姿を見せた
    {player_team}の監督は、{player}に期待していると語った
  report: |
    {away}対{home}は、{away_runs}対{home_runs}だった
    {pitcher_team}の{pitcher}は{pitch_type}がさえ、三振を{few}個奪った
    {batter_team}の{batter}は試合のあと、次も頑張りたいと話した
    {pitcher_team}は{fielder}の好守が光った
    {catcher}は、{pitcher}の{pitch_type}が良かったと振り返った
  prose: |
    {home}は{few}回、{past_result}のあとの(タイムリーヒット|犠牲フライ|ホームラン|スクイズ|押し出し)で(先制した|追いついた|逆転した|勝ち越した)
    {away}の先発投手は{zone}への{pitch_type}が(決まり|さえて|効果的で)、{few}回を(無失点|1失点|2失点)に抑えた
    {city}で行われた{away}対{home}の試合は、(延長戦の末|投手戦となり|打撃戦となり|雨の中){home}が(勝った|敗れた|サヨナラ勝ちした)
    {home}は(ノー|ワン|ツー)アウト(一塁|二塁|三塁|満塁|一塁二塁)の(チャンス|場面|好機)で、4番が{past_result}だった
    (ストライク|ボール)が先行すると、(投手|打者|バッター|ピッチャー)は(有利|不利|楽)になる
    (投手|ピッチャー|エース)は{speed}の{pitch_type}で(空振り|見逃し|ファールボール|内野ゴロ)を(取った|奪った|誘った)
    {away}は(守備の乱れ|フォアボール|走塁のミス|エラー)から(失点し|流れを失い)、{few}連敗となった
    (監督|コーチ|主将)は試合後、(打線がつながった|よく粘ってくれた|守りから流れを作れた|切り替えていきたい)と(話した|語りました|振り返った)
    (レフト|センター|ライト)(前|オーバー|方向)への(ヒット|打球|当たり)で、(一塁|二塁|三塁)ランナーが(生還した|進んだ|アウトになった)
    (ショート|セカンド|サード|ファースト|キャッチャー)の(好守備|送球|ファインプレー|判断)が(ピンチを救った|試合を決めた|観客を沸かせた)
    {home}は(首位|2位|3位)との(ゲーム差|差)を{few}に(縮めた|広げられた)
    今シーズンの{home}は(打率|防御率|盗塁|本塁打|得点)がリーグで(最も良い|最も悪い|2番目だ)
    (球場|スタンド|外野席)には(大勢の|満員の|熱心な)ファンが(集まり|詰めかけ)、(大きな声援|拍手)を送った
    (ルーキー|ベテラン|代打|助っ人)が(初球|フルカウントからの一球|甘い変化球|高めの直球)を(振り抜いた|見送った|打ち上げた|はじき返した)
    (救援|抑え|中継ぎ)の投手は(制球に苦しみ|球威があり|落ち着いていて)、(三振|フォアボール|ヒット)が{few}個あった
    (審判|球審|塁審)の判定は(ストライク|ボール|アウト|セーフ|ファール)で、(ベンチ|マウンド|打席)の選手は(驚いた|うなずいた|悔しがった)
    (送りバント|盗塁|牽制|エンドラン|敬遠)は(成功した|失敗に終わった|作戦の一つだ)

phrases:
  welcome: |
    {away}対{home}の一戦を、実況でお伝えします
    こんばんは、今夜は{home}と{away}の試合をお送りします
    お待たせしました、{away}と{home}、まもなくプレーボールです
    球場からお伝えします、{home}対{away}、試合開始です
    {home}の本拠地に{away}を迎えての一戦です
  half_opening: |
    {inning}回の{side:half}、{batter_team}の攻撃です
    さあ{inning}回{side:half}に入ります、攻めるのは{batter_team}
    {batter_team}、{inning}回の{side:half}の攻撃が始まります
    試合は{inning}回の{side:half}、マウンドには{pitcher}
    {inning}回{side:half}、{score_line}です
    これから{inning}回の{side:half}です
    イニングは{inning}回、その{side:half}を迎えました
    放送席に戻りました、{inning}回{side:half}の{batter_team}です
  new_batter: |
    バッターは{batter}
    ここで{batter}がバッターボックスに向かいます
    打順は{batter}に回りました
    (右|左)バッターボックスに{batter}が入りました
    続くバッターは{batter}です
    {out_count}、バッター{batter}
    迎えるのは{batter_team}の{batter}
    次は{batter}、ゆっくりと足場をならします
    打席には{batter}
    {batter}が打席に入ります
    {out_count}{bases:occupied}で、{batter}を迎えます
    {out_count}となって、{batter}の登場です
    代わってバッター{batter}、{out_count}
  batter_history: |
    前の打席は{own/result}でした
    今日は先ほど{own/result}があります
    さっきは{own/result}という結果でした
    昨日の試合では{past_result}がありました
    {last/batter}は{last/result}でした
    今シーズン、ホームランは{few}本
    ゆうべの最後の打席は{past_result}
    この前の対戦では{past_result}に終わっています
    三振の少ないバッターです
    フォアボールをよく選ぶバッターです
    先ほどの打席は、{pitch_type}で{own/result}
    {last/batter}の{last/result}のあとです
    空振りが少なく、ボール球には手を出しません
    打率は2割{few}分{few}厘
  situation: |
    {out_count}、{bases:occupied}
    場面は{out_count}で{bases:occupied}
    {bases:occupied}、アウトカウントは{things:outs}
    {inning}回の{side:half}、{out_count}です
    得点は{score_line}
    {batter_team}の攻撃、{out_count}、バッターは{batter}
    ただいま{inning}回、{score_line}です
    お伝えしている試合は{score_line}という展開です
  throw_over: |
    牽制球、ランナー戻りました
    一つ牽制を入れます、セーフ
    プレートを外しました、投げません
    ランナー、リードが大きい
    牽制、際どいがセーフです
    ランナーを目で抑えます
    速い牽制、頭から戻ってアウトにはなりません
    ランナーが気になるか、ボールを長く持ちます
  scene: |
    風はライトからレフトへ吹いています
    上空の旗は、ほとんど動いていません
    少し雲が出てきました、雨が心配です
    阪神ファンの声援が大きくなりました
    ピッチャー、新しいボールを受け取りました
    キャッチャーの{catcher}がマウンドへ行きます
    球審がボールを交換します
    ボールボーイが走っていきます
    外野は少し前に守っています
    スタンドは今日も満員です
    バッター、一度打席を外しました
    レフトスタンドでは阪神の応援が続いています
    ブルペンでは二人が投球練習を始めました
    ファールボールにはご注意くださいというアナウンスです
    {pitcher}、ロージンに手をやりました
    ベンチでは阪神の監督が腕を組んでいます
    内野手が声をかけ合います、守りの要は{fielder}
    阪神、このところ{few}連勝です
    キャッチャー、アウトコースに寄りました
    ここまで{pitcher}、ストライクが先行しています
    タイムがかかりました
    {pitcher}は今シーズン、三振の多いピッチャーです
    ストライクゾーンを確かめるように素振りを一つ
  other_games: |
    ほかの球場の途中経過です、{city}は雨で中断しています
    {city}の試合は、ホームランで動いたという知らせです
    速報が入りました、{city}では先発が三振を{few}個取っています
    阪神の明日の試合も、この時間にお送りします
    昨日の阪神は、押し出しのフォアボールで勝ちました
    {club}は明日から{city}で3連戦です
    先週の阪神戦は、最後が見逃しの三振でした
    二軍の試合では、阪神が{few}点を取って勝っています
  question: |
    ここまでの{pitcher}、いかがですか
    今日の{pitcher}のボールは、どうご覧になりますか
    バッテリーは何を考えるでしょうか
    この場面、どう攻めますか
    {batter}の狙いは何でしょう
    次のボールは何でしょうね
    バッターとしては、どんな気持ちですかね
    {batter_team}ベンチ、何か動いてきますか
  opinion: |
    そうですね、{pitch_type}でストライクが取れていますからね
    やっぱりね、フォアボールだけは出したくないところですよ
    私ならね、一球ボールにして様子を見ますね
    ここは三振が欲しいところですね
    {zone}のボールをね、どう使うかだと思いますよ
    ボールは走っていますよ、腕がよく振れています
    ツーストライクに追い込まれる前に打ちたいでしょうね
    空振りを取れる{pitch_type}がありますからね、楽だと思います
    まずアウトを一つ取ることですよ
    さっきの{last/batter}の{last/result}、あれが大きかったですね
    ファールボールで粘られると、ピッチャーは嫌なものですよ
    阪神の打線はね、つながり出すと止まらないんですよ
    ストライクとボールがね、ちょっとはっきりしていますね
    {pitch_type}を待っていると思いますよ
    ボール球を振らないことですね
    低めに集めて、ゴロを打たせたいですね
    あの{last/result}でね、流れが変わった気がしますね
    ワンアウトを取るまではね、気が抜けないものなんです
  agreement: |
    なるほど
    そういうことですか
    確かにそうですね
    はい
    そうですか
  reaction:
    - when: is_strikeout
      say: |
        いいボールでしたね、これは打てません
        今の三振はね、配球の勝ちですよ
        バッターは完全に裏をかかれましたね
        最後は{pitch_type}ですね、よく腕が振れました
        狙って取った三振ですね
    - when: is_walk
      say: |
        このフォアボールはもったいないですね
        よく見ましたね、ヒットと同じ価値がありますよ
        ストライクを取るのに苦労していますね
        ちょっと力みましたかね
    - when: is_out or is_double_play
      say: |
        うまく打たせましたね
        バットの芯を外されていますね
        今のはボール球ですよ、手を出しちゃいけません
        少し詰まりましたね
        {fielder}もいい動きをしていますよ
    - when: is_single or is_double or is_triple or is_home_run
      say: |
        うまく打ちましたね
        ストライクを取りにきたところを逃しませんでしたね
        ボールをよく呼び込んでいますよ
        ちょっとボールが高かったですね
        甘く入りましたね、失投でしょう
  pitch_remark: |
    今のはいいボールですよ
    ストライクと言われてもおかしくない高さですね
    バッター、タイミングが合っていませんね
    今の{pitch_type}は効きますよ
    ボール一つ分ですね
    ああいう球を見せておくと、あとが楽なんです
    空振りを狙った球でしょうね
    キャッチャーの構えとは逆でしたね
  set: |
    サインが決まりました
    {catcher}のサインにうなずいて
    {pitcher}、一つ息を吐いて
    セットポジションから
    ピッチャー振りかぶって
    {count}から
    足が上がって
    キャッチャーは{zone}に構えます
  windup: |
    ピッチャー{pitch_number}、投げました
    {pitcher}、{batter}に対して{pitch_number}
    {pitch_number}が来ます
    {pitch_number}、投げました
    投げました
    {pitcher}、{pitch_number}を投げた
    モーションに入って、投げる
    さあ{pitcher}、腕を振った
    投げた
    ピッチャー投げました
    {pitch_number}
    {pitch_number}です、投げた
    マウンドの{pitcher}、投げました
  ball: |
    ボール
    {miss}に外れています、ボール
    わずかに{miss}、判定はボール
    {miss}、ボール
    {pitch_type}、外れてボール
    {pitch_type}が{miss}に外れました
    見送りました、これはボールです
    {pitch_type}が抜けました、ボール
    ボール、(高い|低い|外れました)
    ワンバウンド、ボール
    {zone}、見送ってボール
    際どいコース、球審の手は上がりません
    バットが止まった、ボール
    {pitch_type}、ボールです
    {miss}に大きく外れてボール
    ストライク、いや、ボールです
    よく見た、{pitch_type}は(低い|高い)、ボール
    {pitch_type}、決まりません、{miss}に外れた
  walk: |
    ボール、フォアボール
    これも外れた、フォアボールで歩かせました
    選びました、{batter}、フォアボールです
    {miss}に外れて、フォアボール
    フォアボール、{batter}、一塁へ歩きます
    見送ってボール、フォアボールです
    {pitch_type}が入りません、フォアボールを与えました
    ボール、バットを置いて一塁へ向かいます
  strike: |
    ストライク
    判定はストライクです
    入りました、ストライク
    {pitch_type}、ストライク
  called_strike: |
    ストライク
    {zone}いっぱい、ストライクです
    手を出しません、ストライク
    {zone}、ストライク
    {pitch_type}、決まってストライク
    見送ってストライク
    {pitch_type}でストライクを取りました
    {zone}に{pitch_type}、入っています
    {pitch_type}が{zone}に決まりました
    見逃し、ストライク
    ボール、いや、ストライクです
    見ました、球審の右手が上がってストライク
    ズバッと来た、{zone}ストライク
  swing: |
    空振り
    バットが空を切りました、空振り
    振っていった、当たりません、空振り
    {pitch_type}、空振り
    空振り、ストライク
    {zone}の{pitch_type}を空振り
    {pitch_type}に空振りです、タイミングが合わない
    大きな空振り、{pitch_type}でした
    振った、空振り
    ボール球を振りました、空振り
    ハーフスイング、振っています、ストライク
    {zone}、バットが回りました
    ボールになる{pitch_type}で空振りを取りました
  foul_tip: |
    ファールチップ、ストライク
    バットをかすってミットの中、ストライク
    チップしました、キャッチャー捕ってストライク
    わずかに当たった、ファールチップ
  strikeout:
    - when: is_swing or is_foul_tip
      say: |
        空振り、三振
        振った、三振、{pitch_type}にバットが回りました
        {batter}、空振りの三振に倒れました
        空振り、三振、バッターアウト
        {pitch_type}、空振り三振
        空振りの三振、最後は{pitch_type}
        {zone}、空振り、三振を奪いました
        当たらない、三振です
    - when: not (is_swing or is_foul_tip)
      say: |
        ストライク、見逃しの三振
        手が出ない、三振、{zone}いっぱい
        決まった、{batter}、見送って三振
        見逃し三振、バッターアウト
        {zone}、ストライク、三振
        ストライク、バッターアウト
        入りました、ストライクスリー、三振です
        {pitch_type}でストライク、三振に取りました
  foul: |
    {foul_word}
    打ちましたが、{stand}へ切れて{foul_word}
    当てました、{foul_word}です
    打った、{foul_word}
    {stand}へ{foul_word}
    打ちました、後ろへ飛んで{foul_word}
    {pitch_type}をカット、{foul_word}になります
    引っ張った、ラインの外、{foul_word}
    {pitch_type}を打って{foul_word}
    ボールが高く上がった、スタンドに入って{foul_word}
    打った、大きい、切れました、{foul_word}
    自打球です、足に当たって{foul_word}
    振り遅れて{stand}、{foul_word}
    打球は{stand}、切れていきました
  out: |
    打ちました、{position:place}が捕って、アウト
    打ち取りました、{position:place}がさばいてアウト
    {position:place}の守備範囲、アウトです
    打った、{position:place}へ、アウト
  ground_out: |
    打ちました、{position:place}ゴロ、一塁アウト
    引っかけた、{position:place}がさばいて、アウトです
    ボテボテの当たり、{position:place}前進、間に合ってアウト
    打った、{position:place}へのゴロ、捕って送球、アウト
    {position:place}ゴロ、アウト
    打ちました、{position:place}正面、{position:place}ゴロです
    転がった、{position:place}がつかんで投げる、アウトになりました
    {batter}は{position:place}ゴロに倒れました
    高いバウンド、{position:place}捕った、送ってアウト
  fly_out: |
    打ち上げました、{position:place}フライ、捕ってアウト
    {position:place}へ上がった、落下点に入って、つかみました
    高く上がりました、{position:place}が手を挙げて、アウト
    打った、ボールが高く上がった、{position:place}捕りました、アウト
    打ちました、{position:place}フライです
    打った、大きい、{position:place}バック、捕りました
    伸びがありません、{position:place}のグラブに収まってアウト
    平凡なフライ、{position:place}が追いついてアウトです
  pop_out: |
    打ち上げた、{position:place}フライ、アウト
    詰まった、内野に上がって、{position:place}がつかんでアウト
    ボールは真上、{position:place}が構えて、捕りました
    高いフライ、{position:place}捕りました、アウト
  line_out: |
    打った、ライナー、{position:place}捕った、アウト
    いい当たり、しかし{position:place}の正面でした、アウト
    鋭い打球、{position:place}が飛びついてつかんだ
    打ちました、{position:place}ライナー、アウトです
  foul_out: |
    打ち上げた、ファールフライ、{position:place}捕ってアウト
    ファールグラウンド、{position:place}が追って、つかみました、アウト
    ファールボールか、いや{position:place}が捕った、アウトです
    {position:place}へのファールフライ、アウト
  sacrifice_bunt: |
    バントしました、一塁アウト、送りバント成功
    うまく転がした、バッターはアウト、ランナー進みます
    送りました、{position:place}が捕って一塁へ、アウト
    送りバント、一塁はアウトです
  sacrifice_fly: |
    打ち上げた、{position:place}捕った、タッチアップ、犠牲フライ
    {position:place}へのフライ、バッターアウト、三塁ランナースタート
    距離は十分、{position:place}がつかんで、犠牲フライになります
    {position:place}フライ、アウト、ランナーはタッチアップ
  double_play:
    - when: place < 7
      say: |
        打った、{position:place}へ、二塁アウト、一塁もアウト、ダブルプレー
        {position:place}が捕って、一つ、二つ、ダブルプレー成立
        注文通りのゲッツーです
        打ちました、{position:place}から渡って、ゲッツー
        {position:place}正面、ダブルプレーです
    - when: place >= 7
      say: |
        {position:place}捕った、ランナー戻れない、ダブルプレー
        {position:place}がつかんで返球、ランナーもアウト、ダブルプレーです
        フライでアウト、送球が来た、タッチアウト、ゲッツー
  triple_play: |
    打った、アウト、アウト、もう一つアウト、トリプルプレー
    なんとトリプルプレーです
  on_base: |
    {batter}、塁に出ました
    バッターは一塁へ、出塁です
    一塁に生きました、{batter}
  single:
    - when: place >= 7
      say: |
        打ちました、{position:place}前ヒット
        はじき返した、{position:place}の前に落ちました、ヒット
        {hole:place}を破った、{batter}のヒットです
        打った、{hole:place}、抜けました、ヒット
        打った、{position:place}の前、落ちた、ヒットです
        {position:place}前へ運びました、{batter}、ヒット
        きれいに打ち返して{position:place}へ、シングルヒット
        詰まったが面白い、ポトリと落ちてヒットになりました
    - when: place < 7
      say: |
        打った、{position:place}へ、一塁セーフ、内野安打
        {position:place}投げられない、内野安打になりました
        際どい、アウトか、いやセーフ、足で稼いだヒット
        深いところ、間に合いません、ヒットです
  double: |
    打った、{alley:place}、抜けた、ツーベースヒット
    {position:place}の頭を越えた、{batter}、二塁へ、ツーベース
    長打になる、一塁を回って二塁に滑り込んだ、二塁打
    打ちました、大きい、フェンス直撃、ツーベース
    {alley:place}を破りました、{batter}、二塁打です
  triple: |
    打った、{alley:place}、二塁を回った、スリーベースヒット
    ボールが転がる間に三塁へ、セーフ、三塁打
    抜けた、{batter}、速い、一気に三塁、スリーベース
  home_run: |
    打った、大きい、入りました、ホームラン
    捉えた、{position:place}は見送るだけ、ホームランです
    行ったか、行った、スタンドに飛び込むホームラン
    打ちました、{position:place}へ、伸びる、伸びる、入った、ホームラン
    これは大きい、{batter}、ホームラン
  hit_by_pitch: |
    当たった、デッドボール
    ああ、体に当たりました、デッドボールです
    避けきれない、デッドボールで一塁へ
    {pitch_type}が抜けて、デッドボール
  error: |
    打ちました、{position:place}、はじいた、エラーです
    {position:place}の送球がそれた、セーフ、記録はエラー
    アウトかと思いましたが、{position:place}が落としました、エラー
    {position:place}ゴロ、あっと捕れない、エラー
  fielders_choice: |
    打ちました、{position:place}が投げる、セーフ、フィルダースチョイス
    {position:place}の送球は間に合わない、オールセーフ
  dropped_third_strike: |
    空振り、ボールがそれた、振り逃げ、一塁セーフ
    三振ですがキャッチャー捕れない、振り逃げで出塁
  intentional_walk: |
    敬遠です、{batter}は一塁へ
    勝負を避けました、申告敬遠です
  runner_out: |
    ランナーは先の塁を狙った、タッチアウト
    ボールが返ってくる、ランナー、アウトです
    ランナー挟まれました、タッチされてアウト
    いい送球、ランナーはアウト
  caught_stealing: |
    ランナー走った、送球、タッチアウト、盗塁失敗
    スタートを切った、{catcher}が刺しました、盗塁はアウト
    盗塁を仕掛けましたが、ランナーアウト
    走った、二塁はアウト、盗塁失敗です
  pickoff: |
    牽制、ランナー戻れない、タッチアウト
    誘い出されました、牽制でアウト
    逆をつかれた、牽制球、アウトです
  runners_call: |
    これで{bases:occupied}
    {bases:occupied}と変わりました
    {batter_team}、{bases:occupied}です
    {bases:occupied}になりました
    {bases:occupied}、{batter_team}のチャンスです
  steal: |
    ランナー走った、セーフ、盗塁成功
    スタートを切った、送球は間に合いません、盗みました
    ランナースタート、滑り込んでセーフ
    いいスタートでした、盗塁を決めました
  loose_ball: |
    {catcher}が後ろにそらした、ランナー進みます
    あっと、はじいた、この間にランナーは次の塁へ
    バッテリーエラーで、ランナーが進みました
  balk: |
    ここでボークです
    {pitcher}、ボークを取られました
    審判がボークを宣告しました
  extra_base: |
    送球がそれる間に、ランナー進みます
    ランナーは一つ先の塁へ
    すきを見て、ランナーが進みました
  scoring: |
    ランナーが返って、{batter_team}、{runs}点
    ホームを踏みました、この一打で{runs}点です
    {batter_team}に{runs}点が加わりました
    ホームイン、{runs}点が入りました
    ホームイン、{score_line}
  celebration: |
    {batter}、やりました、スタンドは総立ち
    ものすごい歓声です、{batter}が応えます
    ベンチから選手が飛び出してきました
    {batter_team}、大きな大きな得点です
    見事なバッティング、{batter}
  after_pitch:
    - say: |
        {speed}
        球速は{speed}と出ました
        スピードガンは{speed}
        今のは{pitch_type}です
        {speed}の{pitch_type}でした
    - when: strikes == 2 and was_strikes == 1
      say: |
        追い込みました
        これでバッターは後がありません
        {pitcher}、追い込んでいます
    - when: fouls >= 2
      say: |
        {batter}、粘ります
        ファールボールが続いています
        よく食らいついていきます
  count_call: |
    {count}
    カウントは{count}に変わりました
    これで{count}となります
    {count}です
    カウント{count}
    {count}
    ボールカウント{count}
    {batter}に対して{count}
    {count}になりました
    {out_count}、{count}
  corrected_count: |
    {slip/plain_count}、失礼しました、{plain_count}です
    {slip/count}、ではなくて、{count}ですね
    カウント{slip/count}、ごめんなさい、{count}でした
    {slip/count}、いや、{count}
    {slip/plain_count}、あ、{plain_count}です
  outs_call: |
    {out_count}
    アウトカウントは{things:outs}になりました
    {out_count}を取りました、{pitcher}
    これで{out_count}
    {out_count}、{bases:occupied}
    {out_count}です
    {bases:occupied}で{out_count}に変わります
    {things:outs}目のアウトです
  side_retired: |
    スリーアウト、チェンジ
    これで三つ目のアウト、攻守交代です
    スリーアウトとなって、{batter_team}の攻撃が終わりました
    スリーアウト、{was_inning}回の{side:was_half}を終わりました
    チェンジです
    これでスリーアウト
    {pitcher}、ベンチへ戻ります、スリーアウトチェンジ
    {was_inning}回の{side:was_half}が終了しました
  score: |
    得点は{score_line}です
    ここまで{score_line}、いったんお知らせです
    スコアは{score_line}となっています
    {was_inning}回の{side:was_half}を終わって、{score_line}
