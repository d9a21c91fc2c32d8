# Baseball: the count, the outs and the inning, then the scoreboard. docs/rules.md explains the language.
version: 2
name: baseball

state:
  balls: {max: 3}
  strikes: {max: 2}
  outs: {max: 2}
  inning: {min: 1, max: 99, tally: true}
  half: {values: [top, bottom]}
  pitches: {max: 14, hidden: true}  # thrown to this batter; stops counting at 14
  at_break: {max: 1, initial: 1, hidden: true}  # nothing has happened in this half yet
scored: [balls, strikes, outs]

derived:
  next_pitch: pitches + 1
  new_turn: pitches == 0
  full_time: inning > 9
  outs_called: 3 if at_break else outs  # "three out" is said after the outs have gone back to 0

procedures:
  pitch: [at_break = 0, "pitches = min(pitches + 1, 14)"]
  next_batter: [balls = 0, strikes = 0, pitches = 0, at_break = 0]
  check_outs:
    - if: outs >= 3
      then:
        - next_batter
        - outs = 0
        - at_break = 1
        - if: half == top
          then: [half = bottom]
          else: [half = top, "inning = min(inning + 1, 99)"]

# `share` is roughly the percentage of pitches, or for a finer event, of the one it refines.
events:
  ball:
    share: 36
    do: [pitch, {if: balls == 3, then: [next_batter], else: [balls += 1]}]
  strike:
    share: 28
    do:
      - pitch
      - if: strikes == 2
        then: [next_batter, outs += 1, check_outs]
        else: [strikes += 1]
  foul:
    share: 17
    do: [pitch, "strikes = min(strikes + 1, 2)"]
  out: {share: 11, do: [next_batter, outs += 1, check_outs], also: [runner_out]}
  double_play:
    share: 0.7
    when: outs <= 1
    do: [next_batter, outs += 2, check_outs]
    also: [out, runner_out]
  triple_play:
    share: 0.005
    when: outs == 0
    do: [next_batter, outs += 3, check_outs]
    also: [out, double_play]
  on_base: {share: 6.5, do: [next_batter]}
  runner_out: {share: 0.35, pitch: false, do: [at_break = 0, outs += 1, check_outs], also: [out]}

  walk: {refines: ball, when: balls == 3, implied: true, also: [on_base]}
  wild_pitch: {refines: ball}
  strikeout: {refines: strike, when: strikes == 2, implied: true, also: [out]}
  called_strike: {refines: strike, share: 60}
  swing: {refines: strike, share: 37}
  foul_tip: {refines: strike, share: 3}
  ground_out: {refines: out, share: 45}
  fly_out: {refines: out, share: 27}
  line_out: {refines: out, share: 12}
  pop_out: {refines: out, share: 8}
  foul_out: {refines: out, share: 4}
  sacrifice_bunt: {refines: out, share: 2}
  sacrifice_fly: {refines: out, share: 2}
  single: {refines: on_base, share: 60}
  double: {refines: on_base, share: 18}
  triple: {refines: on_base, share: 2}
  home_run: {refines: on_base, share: 12}
  hit_by_pitch: {refines: on_base, share: 4}
  error: {refines: on_base, share: 3}
  fielders_choice: {refines: on_base, share: 0.6}
  dropped_third_strike: {refines: on_base, share: 1, when: strikes == 2}
  intentional_walk: {refines: on_base, share: 0.5, pitch: false}
  caught_stealing: {refines: runner_out, share: 3}
  pickoff: {refines: runner_out}

pause: {seconds: 35, state: {at_break: 1}}
pace: {seconds: 25, traffic: {walk: 1, on_base: 1, double_play: -1, runner_out: -1}}

languages:
  ja:
    spaces: false
    prompt: 野球実況。バッター、第1球、ピッチャー投げました、ストライク。外角低め、判定はボール。内角高め、ファールボール。
      ワンボールツーストライク。ツーエンドツー。空振り三振。見逃し。フォアボール。打った、ショートゴロ、一塁アウト。
      レフトフライ。センター前ヒット。ノーアウト、ランナー二塁。スリーアウト、チェンジ。
    topic: [野球, ピッチャー, バッター, キャッチャー, ランナー, ストライク, アウト, ファール, ファウル, フォアボール, 三振, 空振り,
            ヒット, ホームラン, 打席, マウンド, 一塁, 二塁, 三塁, 投げました, 球目, 初球, 投手, 打率, ストレート, スライダー,
            阪神, 巨人, 甲子園]
    keywords: [ストライク, ボール, ファールボール, フォアボール, アウト, 空振り, 三振]
    terms:
      ストライク: ストライク
      ボール: ボール
      ファールボール: ファールボール
      フォアボール: フォアボール
      アウト: アウト
      空振り: カラブリ
      三振: サンシン
      ファール: ファール
      ファウル: ファウル
      ファウルボール: ファウルボール
      デッドボール: デッドボール
      カットボール: カットボール
      フォークボール: フォークボール
      アウトコース: アウトコース
      インコース: インコース
      アウトサイド: アウトサイド
      アウトロー: アウトロー
      カウント: カウント
      フルカウント: フルカウント
      ノー: ノー
      ワン: ワン
      ツー: ツー
      スリー: スリー
      ナッシング: ナッシング
      エンド: エンド
      ダウン: ダウン
      バッター: バッター
      ピッチャー: ピッチャー
      キャッチャー: キャッチャー
      ランナー: ランナー
      ファースト: ファースト
      セカンド: セカンド
      サード: サード
      ショート: ショート
      レフト: レフト
      センター: センター
      ライト: ライト
      ゴロ: ゴロ
      フライ: フライ
      ライナー: ライナー
      ヒット: ヒット
      ホームラン: ホームラン
      ツーベース: ツーベース
      スリーベース: スリーベース
      ダブルプレー: ダブルプレー
      ゲッツー: ゲッツー
      ストレート: ストレート
      スライダー: スライダー
      チェンジアップ: チェンジアップ
      ツーシーム: ツーシーム
      チェンジ: チェンジ
      一塁: イチルイ
      二塁: ニルイ
      三塁: サンルイ
      満塁: マンルイ
      初球: ショキュー
      四球: シキュー
      死球: シキュー
      左中間: サチューカン
      右中間: ウチューカン
      三遊間: サンユーカン
      二遊間: ニユーカン
      一二塁間: イチニルイカン
      牽制: ケンセー
      盗塁: トールイ
      併殺: ヘーサツ
      犠打: ギダ
      内角: ナイカク
      外角: ガイカク
      低め: ヒクメ
      高め: タカメ
      見逃し: ミノガシ
      配球: ハイキュー
      素振り: スブリ
      守り: マモリ
    numbers:
      said: {0: ノー|ゼロ|ナッシング, 1: ワン, 2: ツー|トゥー, 3: スリー}
      written: {0: "0", 1: 1|一, 2: 2|二, 3: 3|三, 4: 4|四, 5: 5|五, 6: 6|六, 7: 7|七, 8: 8|八, 9: 9|九,
                10: 10|十, 11: 11|十一, 12: 12|十二, 13: 13|十三, 14: 14|十四, 15: 15|十五}
    phrases:
      kanji: 一|二|三|四|五|六|七|八|九
      foul: ファウル|ファール|ファオル|ファゥル|ファウ
      fielder: ピッチャー|キャッチャー|ファースト|セカンド|サード|ショート|レフト|センター|ライト
      position: 投|捕|一|二|三|遊|左|中|右|左中|右中
      outfield: レフト|センター|ライト|左|中|右
      stop: $|;|{digits}|ランナー|走者|アウト|チェンジ|無死|一死|二死  # what follows a box score's 中飛
      type: ストレート|直球|速球|真っ直ぐ|真っすぐ|まっすぐ|変化球|スライダー|カーブ|フォーク|シュート|シンカー|
        スプリット|チェンジアップ|ツーシーム|ワンシーム|フォーシーム|スクリュー|パーム|ナックル|スイーパー|
        スラーブ|カッター|カットボール|ファストボール|縦スラ
      particle: が|を|は|に|の|も|と|へ|から|だけ|ばかり
      nothing: ナッシング|ナシング|ナスイング|のストライク  # as machine captions spell it, too
      counted: "{said}(ボール|ストライク|アウト|ダウン|エンド|アンド|{said})|ワンナウト"
      pickoff: 牽制|けん制|けんせい
      steal: 盗塁|二盗|三盗|本盗|重盗|スチール
      result: ヒット|安打|ホームラン|本塁打|タイムリー|三振|フォアボール|四球|ゲッツー|ダブルプレー|併殺|
        犠牲フライ|外野フライ|内野ゴロ|ゴロ|送りバント|スクイズ|敬遠|アウト|ストライク
      top: 回[の](表|オモテ|おもて)
      bottom: 回[の](裏|ウラ|うら)
      over: "[の攻撃|の攻撃が|の攻撃は|が|;](終了|終わ)"
    cues:
      # The pitch
      - {role: windup, timing: before, say: ["[第]{written:next_pitch}球目", "第{written:next_pitch}(球|投)", "{written:next_pitch}球[を]/投"]}
      - {role: windup, timing: before, state: {next_pitch: 1}, say: [初球]}
      # With a particle, the number is as often that of a pitch that is over.
      - {timing: before, trust: 0.6, say: ["{written:next_pitch}球目/(を打|で|から|の{type})"]}
      - {timing: before, trust: 0.6, state: {next_pitch: 1}, say: ["初球/(を打|が|で|から|の{type})"]}
      - role: windup
        timing: before
        trust: 0.6
        say: ["^{digits:next_pitch}/(;|{type})", "^{digits:next_pitch}球/(;|{type})", "#{digits:next_pitch}"]
      - role: windup
        say: [投げ(ました|た|ます), "投げて/,(打|ボール|ストライク|空振|{foul})", 投じ, 振りかぶ, 足が上が, 足を上げ, セットポジション, モーション, 次の(球|ボール|投球)]
      - role: delivery
        say: ["{type}", 投球, km, キロ, 打ちました, 打った, 打って, 打ち上げ, 打ち返, 打球, 引っ掛け, 引っかけ, 詰まった,
              スローボール, ジャイロボール, インプレ(ー|イ), (サークル|スプリット|高速)チェンジ, ファーストボール]
      - {role: delivery, whole: true, say: [(フォーク|カーブ|シュート|ナックル|パーム|スクリュー)ボール]}

      # Balls and strikes
      - event: ball
        final: true
        strength: 5.5
        say: [ボール, "ボール/{counted}", "ボール/{digits}(ボール|ストライク|アウト|-(0|1|2|3)|塁|死)", ボールです, ボールでした,
              "ボール(に|と)な(り|っ)", ボールの判定, ボールと判定, 判定はボール, "[の]ボール[球][を](見逃|見送|見極|選)",
              "(見逃し|見送っ|見送り|外れ)[て],ボール"]
      - event: ball
        final: true
        timing: after
        say: ["ボール{said:balls}", "ボール{said:balls}/,{said}(ストライク|アウト)", "ボール{digits:balls}/($|;)"]
      - {event: ball, strength: 3.5, say: [外れ(ました|た|て|ます|る), はずれ(ました|た|て), 外しました, ウエスト, ピッチアウト]}
      - {event: ball, strength: 1.5, say: [のボール, ボール球, ワンバウンド, 見送, 見極め, ボールで, すっぽ抜け]}
      # A word for the count, or in text with no punctuation, a call and then the count.
      - {event: ball, strength: -1, say: [ボール/カウント]}
      - {event: strike, strength: 2, say: [ストライク/カウント]}
      - {event: wild_pitch, strength: 0, say: [暴投, ワイルドピッチ, パスボール, 捕逸]}
      - {event: walk, final: true, strength: 8, say: [フォアボール, フォアーボール, フォーボール, ファーボール, 四球, ボールフォー, "ボール4/($|;)"]}
      - {event: [walk, intentional_walk, hit_by_pitch], strength: 3, say: [押し出し, 歩かせ(ました|た), 歩きました]}
      - event: strike
        final: true
        say: [ストライク, ストラーイク, "ストライク/{counted}", "ストライク/{digits}(ボール|ストライク|アウト|-(0|1|2|3)|塁|死)",
              ストライクを(取りました|取った|奪), ストライクが(入りました|決まりました), ストライクの判定, ストライクとな]
      - event: strike
        final: true
        timing: after
        say: ["ストライク{said:strikes}", "ストライク{said:strikes}/,{said}(ボール|アウト)", "ストライク{digits:strikes}/($|;)"]
      - {event: called_strike, strength: 4.5, say: [見逃し, 見のがし, 見逃す, 見逃した]}
      - {event: strike, strength: 2, say: [決まりました, 決まった, 決まって, 入って, 手が出(ません|ない|ず), 追い込みました]}
      - {event: swing, say: [空振, 空ぶり, からぶり, カラブリ, 空を切, バットが回, スイングを取]}
      - {event: swing, strength: 2, say: [振りました, 振らされ, 振らせ]}
      - event: strikeout
        strength: 9
        excitement: 1.5
        say: [三振, ストライクスリー, "ストライク3/($|;)", ストライクアウト, スイングアウト, "(スリー|3)バント[,]失敗", 振り逃げ(失敗|ならず|できず)]
      - {event: [strikeout, out], strength: 4.5, say: [バッターアウト, "打者[走者][は]アウト"]}
      - {event: foul, final: true, strength: 7, say: ["{foul}[,ボール]", "ストライク;{foul}"]}
      - {event: foul, say: ["{foul}チップ", 自打球]}
      - {event: foul, strength: 3, say: [ファル]}
      - {event: foul, strength: 2.5, say: [切れ(ました|た|て), バックネット, カットし, 粘り]}

      # Outs
      - {event: ground_out, say: [ゴロ, "{position}ゴ/{stop}", "{fielder}(頃|ごろ)"]}
      - {event: fly_out, say: [フライ, 飛球, "{position}飛/{stop}"]}
      - {event: line_out, say: [ライナー, "{position}直/{stop}"]}
      - {event: pop_out, say: [ポップフライ, 内野フライ, インフィールドフライ, 小フライ]}
      - {event: foul_out, strength: 8, say: ["{foul}フライ", "{foul}ライナー", 邪飛, 邪直]}
      - {event: sacrifice_fly, strength: 8, say: [犠牲フライ, 犠飛]}
      - {event: sacrifice_bunt, say: [犠打, 犠牲バント, "(バント|スクイズ)[を|が|は](成功|決め|決ま)", 送りました]}
      - {event: sacrifice_bunt, strength: 3, say: [送りバント, スクイズ, バント失敗]}
      - {event: [out, runner_out], strength: 5.5, say: [アウト, タッチアウト, 刺殺, 刺され, 刺しました, アウト(に|と)な(り|っ)]}
      - event: out
        strength: 4
        say: [(捕|取|と)りました, 捕った, つかみました, 掴みました, 捕球, キャッチ, 好捕, 凡退, 凡打, 倒れ, 打ち取(り|った|られ), 封殺,
              フォースアウト, 守備妨害]
      - {event: out, strength: 12, say: [(併殺|ゲッツー|ダブルプレー)(崩れ|くずれ|ならず|はならず|は取れ)]}
      - event: double_play
        strength: 11
        excitement: 1.5
        say: [ダブルプレ(ー|イ), ゲッツー, 併殺, "{position}併", 戻れず]
      - {event: triple_play, strength: 13, excitement: 3, say: [トリプルプレ(ー|イ), 三重殺]}
      - {event: caught_stealing, strength: 8, say: ["{steal},[は|に|を|も](失敗|死|刺|阻止|ならず|アウト|タッチアウト)"]}
      - {event: pickoff, strength: 8, say: ["{pickoff}[球],[で|に|により](死|刺|アウト|タッチアウト|誘い出)"]}
      - {event: runner_out, strength: 7, say: [走塁死, 憤死, 挟殺, "(走者|ランナー)[は|が|も],[タッチ]アウト", オーバーラン]}
      - {event: runner_out, role: hint, say: ["{steal}", "{pickoff}", 塁走者, 塁ランナー, 走りました, 走った, 挟まれ, 飛び出]}

      # On base
      - event: single
        strength: 8
        excitement: 2
        say: [ヒット, 安打, 単打, 内野安, 内安, (先制|同点|逆転|勝ち越し|サヨナラ|決勝)打, タイムリー, 適時打, "{position}安/{stop}", "{outfield}前打"]
      - event: single
        strength: 3.5
        excitement: 2
        say: ["{outfield}前", "(間|線|横|上)[を]抜け", 破(りました|った), 前に落ち, ポテン]
      - event: double
        strength: 8.5
        excitement: 3
        say: [ツーベース, 2ベース, 二塁打, 2塁打, エンタイトル, "(左|中|右|左中|右中|左線|右線)(2|二)/($|;)"]
      - event: triple
        strength: 8.5
        excitement: 3
        say: [スリーベース, 3ベース, 三塁打, 3塁打, "(左|中|右|左中|右中|左線|右線)(3|三)/($|;)"]
      - event: home_run
        strength: 9
        excitement: 4
        say: [ホームラン, 本塁打, (号|先制|同点|勝ち越し)ソロ, 越本, ツーラン, スリーラン, "(2|3)ラン", 満塁弾, グランドスラム, スタンドイン, "(左|中|右)本/{stop}",
              "(ツー|スリー|2|3)ランホー(ムラン|マー)", ホーマー]
      - {event: [strike, home_run], strength: 2.5, say: [入りました, 入った]}
      - {event: hit_by_pitch, final: true, strength: 9, say: [デッドボール, デットボール, 死球]}
      - {event: error, strength: 9, say: [エラー, 失策, 敵失, "{position}失/{stop}", 犠失]}
      - {event: error, strength: 6.5, say: [悪送球, 落球, トンネル]}
      - {event: fielders_choice, strength: 10, say: [フィルダースチョイス, フィルダーズチョイス, 野選, 野手選択, 犠野]}
      - {event: dropped_third_strike, strength: 11, say: [振り逃げ, 振逃]}
      - {event: intentional_walk, strength: 9, say: [敬遠, 故意四球, 故意四]}
      - {event: on_base, strength: 7, say: [出塁, 打撃妨害, 打妨, 走塁妨害, "(一|1)塁[は],セーフ", オールセーフ]}

      # The count
      - say: ["{said:balls}ボール", "{said:strikes}ストライク"]
      - {whole: true, say: ["{written:balls}ボール", "{written:strikes}ストライク"]}
      - {trust: 0.8, say: ["({said:balls}|{digits:balls})ボー[ル]/({said}|{digits})ストライク"]}
      - {state: {strikes: 0}, say: ["({said:balls}|{digits:balls})ボー[ル],{nothing}"]}
      - {state: {balls: 0}, say: ["({said:strikes}|{digits:strikes})ストライク,(ナッシング|ナシング|ナスイング)"]}
      - {state: {balls: 0, strikes: 2}, say: [(ツー|2)ナッシング]}
      - {state: {balls: 3, strikes: 2}, say: [フルカウント]}
      - either_order: true
        say: ["{said:balls},[エンド|アンド],{said:strikes}", "{digits:balls}(エンド|アンド){digits:strikes}",
              "カウント[は],{written:balls}[-|対]{written:strikes}"]
      - {state: {balls: 3}, say: ["{said:strikes},[エンド|アンド],スリー", "カウント[は],{digits:strikes}-3"]}
      - {either_order: true, timing: before, say: ["{digits:balls}-{digits:strikes}から"]}
      - {either_order: true, trust: 0.7, say: ["{digits:balls}-{digits:strikes}"]}
      - trust: 0.8
        say: ["b,{digits:balls},s,{digits:strikes}", "s,{digits:strikes},b,{digits:balls}",
              "{digits:balls}b,{digits:strikes}s", "{digits:strikes}s,{digits:balls}b"]
      - {state: {strikes: 2}, trust: 0.7, say: [追い込(んだ|んで|まれ)]}
      - say: ["{said:outs}(アウト|ダウン)", "{written:outs}死", "o,{digits:outs}"]
      - {whole: true, say: ["{written:outs}(アウト|ダウン)"]}
      - {state: {outs: 0}, say: [無死]}
      - {state: {outs: 1}, say: [(ワン|1)ナウト]}

      # Batters and innings
      - state: {new_turn: 1}
        timing: before
        trust: 0.7
        say: ["{written}番", "(バッター|打者)(は|;)", 打席(には|は|に入|に立|に向か|へ), バッターボックス, "(先頭|続く|次の)(打者|バッター)",
              トップバッター, 代打, 迎え(ます|るは|るバッター)]
      - {state: {new_turn: 1}, timing: before, trust: 0.3, say: ["{written}番({fielder}|指名打者)"]}  # or the line-up is read
      - state: {at_break: 1}
        timing: after
        say: [(スリー|3|三)アウト, チェンジ, 攻守交(代|替), 三者凡退, "攻撃[が|は]終(了|わ)", 残塁]
      - {state: {at_break: 1}, trust: 0.6, say: [の攻撃, プレイボール, プレーボール, 試合開始, 試合終了, ゲームセット]}
      - {state: {at_break: 1, half: top}, say: ["{written:inning}{top}/$", "{written}回[の]裏{over}"]}
      - {state: {at_break: 1, half: bottom}, say: ["{written:inning}{bottom}/$", "{written}回[の]表{over}"]}
      - {state: {half: top}, timing: before, trust: 0.8, say: ["{written:inning}{top}"]}
      - {state: {half: bottom}, timing: before, trust: 0.8, say: ["{written:inning}{bottom}"]}

      # Lines on the runners that are no pitch. The scoreboard reads them.
      - say: ["^{digits};{digits}塁", "{pickoff}[球][が|の|で](悪送球|エラー)", バッテリーエラー, "(悪送球|エラー|失策)(の間に|で走者|でランナー)"]

      # Talk of other times, and words that only look like calls
      - role: aside
        say: [前の(打席|回|試合|イニング), 前打席, 最初の打席, "{written}打席[目](は|では|で|に|の|も)", 先(ほど|程), さきほど, さっき,
              前回, 昨日, きのう, 先日, 先週, 昨年, 去年, 昨(季|シーズン), 今(季|シーズン), (今日|きょう|本日)(は|の|も), ここまで,
              通算, 打率, 防御率, 対戦成績, 前半戦, 開幕, 前の(バッター|打者), 途中経過, 他球場, リプレ(ー|イ), 振り返, もし, 仮に]
      - {role: retract, say: [失礼, 訂正, もとい, "いや/,(ボール|ストライク|{foul}|アウト|セーフ|{said})", ではなく, じゃなく, ではありません]}
      - {whole: true, say: ["{digits}(安打|三振|四球|失策|本塁打|併殺|犠打|盗塁)"]}
      - say: ["[の]ボール{particle}", のボールカウント, "[の]ボール(ゾーン|先行|気味|ボーイ|パーク|一つ|1つ|ひとつ|一個|半分)",
              "(いい|良い|よい|速い|緩い|甘い|強い|重い|難しい|この|その|あの|どんな|同じ|今の|得意の|ウイニング|ベース)ボール",
              "ストライク(が|を|は|に|の|も|から|ゾーン|先行)",
              "アウト(コース|サイド|ロー|ハイ|カウント|を|に|が|の|は)", "{foul}(グラウンド|グランド|ゾーン|ライン|エリア|ポール|で粘)",
              "(ボール|ストライク|{foul}|{result})(っていう|という|って|とか|みたい|じゃ|でしたね|ですよね|ですからね|ですか|でしょう)", ボール玉,
              "ボール(自体|そのもの|なんです)",
              ヒット(エンドラン|性), ノーヒット, 無安打, 奪三振, 無四球, 空振りを(誘い|取りに), 見逃せ, 真ん中, ライナー性,
              "{result}(なら|が出れば|が欲し|がほし|を狙|狙い|を警戒|でも|だと|かと思|の構え|のサイン|の場面|の可能性|王|数|率)",
              "(ホームラン|ヒット|本塁打){written}本", 本の(ホームラン|ヒット), ホームラン(バッター|性), ゲッツー(シフト|態勢|体勢),
              四球(続け|連続|で追), "{written}番(手|目)", 背番号, "{written}/死球", "{kanji}十[{kanji}]球[目]", "百[{kanji}]球[目]",
              "(4|5|6|7|8|9)-{digits}", "(1|2|3)-(1|2|3)-{digits}", "{steal}[に]成功", キャッチャー, キャッチボール, サインが決ま, "(2|3|ツー|スリー)ランナー", ピッチャー交代]

  en:
    prompt: >-
      Baseball. Top of the first, nobody out. Here's the pitch, fastball, low, ball one. Called strike.
      Slider, fouled back, one and two. Swing and a miss, strike three. One out. Oh and one. Two and oh.
      The 3-2 pitch, ball four. Ground ball to short, in time, two away. Fly ball to center, caught. Base hit.
    topic: [baseball, inning, innings, pitcher, pitchers, pitches, pitching, batter, hitter, hitters, catcher, mound,
            bullpen, dugout, plate, bases, base hit, at bat, batting, home run, homer, rbi, strikeout, strikes,
            fastball, curveball, slider, changeup, breaking ball, shortstop, infield, outfield, left field,
            right field, center field, first base, second base, third base, ground ball, fly ball, line drive,
            double play, foul ball, swing and a miss, strike one, strike two, strike three, ball one, ball two,
            ball three, ball four, here's the pitch, two outs, one out, nobody out, full count, ballpark, swing]
    keywords: [strike, ball, foul, walk, out, swing, strikeout]
    numbers:
      said: {0: 0|no|oh|o|zero|nothing, 1: 1|one, 2: 2|two, 3: 3|three}
      nth: {1: 1st|first, 2: 2nd|second, 3: 3rd|third, 4: 4th|fourth, 5: 5th|fifth, 6: 6th|sixth,
            7: 7th|seventh, 8: 8th|eighth, 9: 9th|ninth, 10: 10th|tenth, 11: 11th|eleventh,
            12: 12th|twelfth, 13: 13th|thirteenth, 14: 14th|fourteenth, 15: 15th|fifteenth}
      number: {1: 1|one, 2: 2|two, 3: 3|three, 4: 4|four, 5: 5|five, 6: 6|six, 7: 7|seven, 8: 8|eight,
               9: 9|nine, 10: 10|ten, 11: 11|eleven, 12: 12|twelve, 13: "13", 14: "14"}
      # As machine captions spell them. ~ is a dash that stands alone.
      heard: {0: 0|oh|o|no|zero|nothing|old|all|owe, 1: 1|one|won|want, 2: 2|two|to|too|~|tu, 3: 3|three|free}
      before_oh: {1: one|want|won, 2: two|to|too, 3: three}
      aloud: {0: oh, 1: one, 2: two, 3: three}
      some: {1: one, 2: two, 3: three}
      plain: {0: 0|oh|o, 1: 1|one, 2: 2|two|~, 3: 3|three}
    phrases:
      counted: "{said} (and {said}|ball|balls|strike|strikes|out|outs|away|down)|(0|1|2|3)-(0|1|2)"
      field: left|center|centre|right|left center|right center|deep|shallow
      past: struck out|walked|singled|doubled|tripled|homered|(grounded|flied|lined|popped) out
      inning: "[of] [the] ({nth:inning}|{digits:inning})"
      garbled: "{heard:balls} [and|&|in|a|an] {heard:strikes}|{plain:balls}(-|;){plain:strikes}"
      garbled_count: "{heard:balls} and {plain:strikes}|{plain:balls} (and|in|an) {heard:strikes}|
        {before_oh:balls} (to know|to no|a know|a no|anno)"
      base: first|second|third
      result: "[base] hit|single|double|triple|home run|homer|walk|strikeout|strike out|ground out|groundout|fly out|double play|error"
    cues:
      # The pitch
      - role: windup
        timing: before
        say: ["pitch [#|no,|number] {number:next_pitch}", "{nth:next_pitch} pitch"]
      - {role: windup, timing: before, trust: 0.6, say: ["^{digits:next_pitch}/;", "#{digits:next_pitch}"]}
      - role: windup
        say: [(the|next) pitch, the (windup|wind up), the delivery, delivers, deals, here it comes, (kicks|winds|rocks) and (fires|throws),
              from the stretch, comes set, on the way]
      - role: delivery
        say: [mph, fastball, fast ball, curveball, curve ball, curve, slider, changeup, change up, sinker,
              cutter, splitter, sweeper, knuckleball, knuckle ball, breaking ball, (four|two) (seam|seamer),
              heater, swung on, "[ball] in play", hit (to|toward|towards|high|hard|deep|in the air)]

      # Balls and strikes
      - event: ball
        final: true
        say: [ball, "ball /{counted}", (for|that's|is|it's|takes|took) a ball, pitchout, pitch out, intent ball]
      - {event: ball, final: true, timing: after, say: ["ball {said:balls}"]}
      - event: ball
        strength: 3
        say: ["(misses|missed|taken|takes|runs|sails|stays) [just] [a bit] (low|high|inside|outside|away|wide|up|down|upstairs|downstairs)",
              misses, in the dirt, off the plate, (low|high|up|down) and (away|outside|inside|in|tight), too (high|low),
              (falls|falling) behind, (lays|laid) off]
      - {event: ball, strength: 1, say: [outside, inside, low, high, wide, upstairs, downstairs, checks his swing, holds up]}
      - {event: wild_pitch, strength: 0, say: [wild pitch, passed ball]}
      - event: walk
        final: true
        strength: 8
        say: [ball (four|4), walks, walked, walk, base on balls, free pass]
      - {event: strike, final: true, say: [strike, "strike /{counted}"]}
      - {event: strike, final: true, timing: after, say: ["strike {said:strikes}"]}
      - {event: called_strike, final: true, timing: after, say: ["called strike {said:strikes}"]}
      - {event: called_strike, final: true, say: ["called [a] strike", "strike, (looking|called)"]}
      - {event: called_strike, strength: 3, say: [(on|catches|paints) the (corner|outside corner|inside corner), in there]}
      - event: swing
        say: [swinging strike, "strike, swinging", "(swing|swings|swung on|swung|cut|cut on), and [a] (miss|misses|missed)",
              (swings|swung) through, whiff, whiffs, missed bunt, went around]
      - {event: [foul_tip, foul], strength: 7, say: [foul tip, foul tipped]}
      - event: strikeout
        strength: 9
        excitement: 1.5
        say: ["[called] strike (three|3)", strikeout, "(strike|strikes|struck) [him] out", (out|down) on strikes, fans, fanned,
              down (swinging|looking), caught looking, (rung|rings) him up, punches him out]
      - {event: foul, final: true, strength: 7, say: ["(foul|fouls|fouled) [ball]", out (of|a) play]}
      - {event: foul, strength: 4, say: [(fall|falls|fowl|fowled|followed|filed) (back|off|ball|away), into the (stands|seats|screen)]}
      - {event: foul, final: true, strength: 7, timing: after, say: ["strike {said:strikes}, foul"]}

      # Outs
      - {event: ground_out, say: [(ground|grounds|grounded|bounces|bounced) out, groundout, forceout, force out]}
      - {event: fly_out, say: [(fly|flies|flied) out, flyout]}
      - {event: line_out, say: [(line|lines|lined) out, lineout]}
      - {event: pop_out, say: ["(pop|pops|popped) [it|him] (out|up)", popout, popup, infield fly]}
      - {event: foul_out, strength: 8, say: [(foul|fouls|fouled) out, foulout, foul (pop|popup|fly)]}
      - {event: sacrifice_fly, strength: 8, say: [(sacrifice|sac) fly]}
      - {event: sacrifice_bunt, say: [(sacrifice|sac) bunt, sacrifices, sacrificed]}
      - event: out
        strength: 3
        say: [(ground|fly) ball, grounder, line drive, liner, chopper, bouncer, roller, dribbler, comebacker, grounds, grounded, flies, flied,
              "(bounced|chopped|tapped|rolled|lined|lifted|lofted|skied) (to|toward|towards|into)", (on the ground|in the air) to, under it]
      - {event: ground_out, strength: 4, say: [(throw|throws|fires|flips|toss|tosses|over|across|on) to first, steps on (the bag|first)]}
      - event: out
        strength: 5
        say: [(makes|made) the (catch|play|grab), caught, retire, retired, retires, in time, into the glove, (hauls|squeezes|puts) it (in|away), "in play, out", got him]
      - {event: [out, runner_out], strength: 5, say: [out, (thrown|tagged|gunned) (out|down)]}
      - {event: double_play, strength: 11, excitement: 1.5, say: [double play, (turn|turns|turned) two, doubled (off|up), gidp]}
      - {event: triple_play, strength: 13, excitement: 3, say: [triple play]}
      - {event: caught_stealing, strength: 8, say: [caught stealing, out (stealing|trying to steal)]}
      - {event: pickoff, strength: 8, say: ["(picked|picks) [him] off"]}
      - {event: runner_out, strength: 7, say: ["runner [is] [thrown|tagged] out", out (stretching|advancing|trying)]}
      - {event: runner_out, role: hint, say: [steal, stealing, runner goes, pickoff, rundown]}

      # On base
      - {event: single, strength: 8, excitement: 2, say: [single, singles, singled, (base|infield|bunt) hit, for a hit]}
      - {event: on_base, strength: 5.5, say: [(drops|falls|drop|fall) in, (gets|sneaks|squeezes) through, is aboard, fair ball, off the wall, (into|in) the gap]}
      - {event: double, strength: 8.5, excitement: 3, say: [double, doubles, doubled, two bagger]}
      - {event: triple, strength: 8.5, excitement: 3, say: [triple, triples, tripled]}
      - event: home_run
        strength: 9
        excitement: 4
        say: [home run, homer, homers, homered, grand slam, (it's|it is|ball is) gone, (outta|out of) here, out of the park,
              over the (wall|fence)]
      - {event: hit_by_pitch, final: true, strength: 9, say: ["hit by [a|the] pitch", (hits|hit) (him|the batter), plunked, hbp]}
      - {event: error, strength: 9, say: [error]}
      - {event: [out, fielders_choice], strength: 7, say: [(fielder's|fielders) choice]}
      - {event: dropped_third_strike, strength: 11, say: [dropped third strike, "(reaches|reached) [first] on a (wild pitch|passed ball)"]}
      - {event: intentional_walk, strength: 9, say: [intentional walk, intentionally (walks|walked), walked intentionally]}
      - {event: on_base, strength: 5, say: [reaches, reached, safe at first, "in play, no out", interference, beats it out]}

      # The count
      - say: ["{said:balls} (ball|balls)", "{said:strikes} (strike|strikes)"]
      - say: ["{said:balls}, (and|&) {said:strikes}", "count [is|at|now|goes to], {said:balls} {said:strikes}"]
      - {trust: 0.75, say: ["{digits:balls}(-|:){digits:strikes}"]}
      - {trust: 0.5, say: ["{aloud:balls} {aloud:strikes}", "{garbled_count}"]}
      - {role: windup, timing: before, say: ["the {said:balls} [and|-|:] {said:strikes} [pitch]", "{said:balls} [-|:] {said:strikes} pitch"]}
      - {role: windup, timing: before, trust: 0.7, say: ["the {garbled_count} [pitch]", "the {plain:balls},{heard:strikes} pitch"]}
      - {state: {balls: 3, strikes: 2}, say: [full count, "count [is|goes|runs] full"]}
      - {state: {balls: 2, strikes: 2}, trust: 0.8, say: [tutu]}
      - {role: windup, timing: before, state: {balls: 2, strikes: 2}, say: ["the tutu [pitch]", tutu pitch]}
      - {role: windup, timing: before, state: {balls: 3, strikes: 2}, say: ["[the] payoff pitch"]}
      - say: ["{said:outs} [man|men] (out|outs|away|down|gone)", "outs; {digits:outs}"]
      - {state: {outs: 0}, say: [(nobody|none|no one) out]}
      - {state: {outs: 1}, timing: after, say: [first out, (out number|outnumber) (one|1)]}
      - {state: {outs: 2}, timing: after, say: [second out, (out number|outnumber) (two|2)]}

      # Batters and innings
      - state: {new_turn: 1}
        timing: before
        trust: 0.7
        say: [now batting, (step|steps|stepping|stands|digs) (in|up|into the box), (comes|up) to (bat|the plate), at bat, (bring|brings) up,
              (lead|leads|leading) off, is due up,
              pinch (hitter|hitting), next (batter|up), pitches to, "batter;", "batting;"]
      - state: {at_break: 1}
        timing: after
        say: [(3|three) (out|outs|away|down), (third|final|last) out, "side [is] retired", (retires|retire) the side,
              "inning [is] over", (end|ends) the inning, out number (three|3), "(end|middle) of [the] (inning|{nth})", play ball]
      - {state: {at_break: 1, half: top}, say: ["^top {inning} [inning] /$"]}
      - {state: {at_break: 1, half: bottom}, say: ["^(bottom|bot) {inning} [inning] /$"]}
      - {state: {half: top}, timing: before, trust: 0.8, say: ["top [half] {inning}"]}
      - {state: {half: bottom}, timing: before, trust: 0.8, say: ["(bottom|bot) [half] {inning}"]}

      # Lines on the runners that are no pitch. The scoreboard reads them.
      - say: ["(advances|advance|scores|moves up) [to second|to third] on [a|an|the] [throwing|fielding] error", (pickoff|pick off) error]

      # Talk of other times, and words that only look like calls
      - role: aside
        say: [last (time|night|year|season|week|inning|at bat), (first|second|previous) (time up|at bat), earlier,
              yesterday, this (season|year), on the (season|year|day), so far, career, replay, if, back in the,
              "had (a|an) /{result}",
              "{said} for {number}", (this|last) (postseason|series|month), every, leads the (league|majors|team), sponsored by, brought to you]
      - {role: retract, say: [excuse me, check that, correction, make that, i beg your pardon]}
      - say: [(the|a|that|this|new|his) ball, ball (game|park|club|boy), strike zone, foul (line|pole|territory|ground),
              out (of|to|there|in|on the|for|front), (comes|coming|steps|goes|going|check|turns|find|way) out, not in time,
              walks (to|back|off|around|out), (the|these|home) fans, double (switch|header|steal), double play (depth|ball),
              hit and run, pickoff attempt, (one|1) (two|2) (three|3),
              "{result} (back in the|(his|the) (first|second|last) time|last (time|night|week|year)|earlier|yesterday)", "(and|in|on|of|for) foul (territory|ground)", "(hometown|many|of|our|for|to) fans",
              "{past} [his] (last|first time|earlier|yesterday|twice|back in|in the {nth})"]

    # What television says around the plays. The weights are fitted: see docs/situation.md.
    signs:
      count: {say: ["{said:balls} (ball|balls), [and] {said:strikes} (strike|strikes)", "{plain:balls} (and|&) {plain:strikes}",
                    "(count|counts|count's) [is|at|now|goes to|to|of] {garbled}", "(it's|now|at|goes to|behind|ahead) {heard:balls} and {heard:strikes}"]}
      count and a strike: {state: {strikes: 1}, say: ["{heard:balls} (ball|balls) [and|in] a strike"]}
      even count: {state: {balls: 1, strikes: 1}, say: ["[a] ball (and|in) a strike", ball one strike]}
      full count: {state: {balls: 3, strikes: 2}, say: [full count, "(count|counts|count's) [is|goes|runs] full", still full, payoff]}
      count in play: {say: ["{garbled} count", "{garbled} the count"]}
      count of the pitch: {say: ["{garbled} (pitch|delivery|on the way|coming)"]}
      here is the count: {say: ["(here's|here is|here comes) (a|the) {garbled} [pitch]"]}
      pair of numbers: {say: ["{plain:balls}(-|;| ){plain:strikes}"]}
      pair of words: {say: ["{heard:balls} (and|&) {heard:strikes}", "{plain:balls} (in|a|an) {heard:strikes}", "to a {heard:strikes}"]}
      half a pair: {say: ["{plain:balls} (to|too|won|no|old)", "(to|too|no|old) {plain:strikes}"]}
      two and two: {state: {balls: 2, strikes: 2}, say: [tutu, to to, 22 pitch]}
      balls: {say: ["{said:balls} (ball|balls)"]}
      strikes: {say: ["{said:strikes} (strike|strikes)"]}
      rest of a count: {say: ["(ball|balls) {said:strikes} (strike|strikes)", "(ball|balls) and {said:strikes}"]}
      ball called: {event: ball, say: ["(ball|balls) {heard:balls}"]}
      strike called: {event: [strike, foul], say: ["(strike|strength|straight) {heard:strikes}"]}
      outs: {say: ["{said:outs} (out|outs|away|down|gone)", "{said:outs} (man|men) (out|down)"]}
      outs and runners: {say: ["{heard:outs} (out|outs|down) (nobody|runner|bases|and nobody)",
                               "(on|loaded|{base}|with|and) {plain:outs} (out|outs)"]}
      misheard outs: {say: ["(to|too|~) out", "two (hot|up|now)"], state: {outs: 2}}
      nobody out: {state: {outs: 0}, say: [(nobody|none|no one) out]}
      out number: {event: out, say: ["[out] number {heard:outs}"]}
      first out: {event: out, state: {outs: 1}, say: [first out]}
      second out: {event: out, state: {outs: 2}, say: [second out]}
      leading off: {state: {outs: 0}, say: [leadoff, lead off, (leads|leading) off, first up, leads it off, to (start|open|begin) the]}
      top: {state: {half: top}, say: ["top [half] {inning}"]}
      bottom: {state: {half: bottom}, say: ["bottom [half] {inning}", bottom half]}
      this inning: {say: ["(here in|we're in|we are in) the {nth:inning}"]}
      next inning: {state: {half: top}, say: ["(go|goes|head|move|on) (to|into) the {nth:inning}", "into the {nth:inning}"]}
      some inning: {say: ["[back] in the {nth} [inning]"]}

      ball: {event: ball, say: [(takes|that's|for|is|took) a ball, misses, missed (inside|outside|low|high), "(that's|it's|is|just|pitch) (outside|inside|low|high|down|up|upstairs)"]}
      location: {event: ball, say: [(down|up|low|high) and (away|in|outside|inside), in the dirt, off the plate, upstairs, too (high|low), (lays|laid|lay) off]}
      blocked: {event: ball, say: [block, blocked, blocks, gets away, wild pitch, check swing, checked, held up, did he go, did not go]}
      strike: {event: strike, say: [(takes|that's|for|it's|is|called|there's) a (strike|strength|string), called strike, in there]}
      a strike: {event: strike, say: [strike]}
      corner: {event: strike, say: [(inside|outside|the) corner, at the knees, paints, painted, good pitch, great pitch]}
      swing: {event: strike, say: [swing and a miss, swung on and missed, swings through, swinging, chases, chased, went around]}
      takes: {say: [takes, took, taking]}
      foul: {event: foul, say: ["(foul|fouls|fouled) [ball|back|off|away|it]", out of play, (into|in) the (seats|stands), straight back, got a piece, stays alive]}
      strikeout: {event: strikeout, say: [strike (three|3), (struck|strikes) him out, strikes out, down (goes|on strikes|swinging|looking), got him,
                                          strikeout number, (another|first|a) strikeout, caught looking]}
      strikeouts: {event: strikeout, say: [strikeout, strike out, "{number} strikeouts", strikeouts for, back to back]}
      walk: {event: walk, say: [ball (four|4), walked him, (a|the|first|second|another|out|leadoff) walk, draws, walk to]}
      walks: {event: walk, say: [walk, walks]}
      fly ball: {event: out, say: [fly ball, flyball, flies, in the air, (pops|popped) (it|up|him|one), pop up, popup, skies, lifted, lifts, shallow]}
      ground ball: {event: out, say: [ground ball, grounder, grounds, chopper, chopped, bouncer, bounces, roller, (left|right) side, broken bat,
                                      (to|toward|towards) (short|third), off the end]}
      line drive: {event: [out, on_base], say: [line drive, liner, lines, lined, ripped, drilled, hammered, smoked, up the middle, down the line, well hit, hard hit]}
      to the outfield: {event: [out, on_base], say: ["[one|it|ball] into [shallow|deep] (left|right|center)", (left|right) center, "(to|toward) (deep|center)"]}
      outfield: {say: [center, (left|right|center) field, track, wall, gap]}
      fielded: {event: out, say: [makes the (catch|play|grab), (has|got) it, easy play, to his (left|right), caught, catch, in time, out at (first|second),
                                  retired, retires, (nice|good|great|what a) play, good job by, is there, the throw]}
      double play: {event: double_play, say: [double play, turn two]}
      hit: {event: on_base, say: [base hit, (first|second|third|another|infield|out) hit, "(a|out|leadoff|rbi) (single|double|triple)", "(it's|that's|is) (down|through|fair|gone)",
                                  drops in, off the wall, this ball is, (is|he's) (on|aboard|safe), hit him, hit by]}
      scores: {event: on_base, say: [scores, will score, to score, (tie|tied) game, ties it, (take|takes) the lead, on the board]}
      home run: {say: [home run, homer, homerun]}
      side retired: {say: [(inning|innings) (is over|over), (end|ends|to end) the inning, side is retired, in order, strands, stranded, (three|3) up (three|3) down,
                           "(through|after) {number} [and a half|innings]", coming up, due up]}
      score: {say: [no score, scoreless, "{number} (nothing|to nothing)", "(lead|leads|leading|up|down|trail) by {number}", on top]}

      nobody on: {say: [nobody on, bases empty, bases are empty]}
      runner on: {say: ["(runner|man) (at|on) {base}", one on, (on|at) first, runner, the lead runner]}
      runners on: {say: [first and (second|third), second and third, two on, runners (at|on), "bases [are] loaded", corners, scoring position]}
      running game: {say: [steal, stolen, steals, stealing, pickoff, throw over, runner goes, take off, his lead]}
      here is: {say: [here's, here is, now here's, and now, now it's]}
      brings up: {say: [(brings|bring) (up|in), "[the] (batter|hitter) (is|will be)", (steps|stands|digs) in, to the plate, will be the (hitter|batter), deal with, will face]}
      on deck: {say: [on deck, next, to follow, followed by, waiting]}
      earlier turn: {say: [(first|last|second) time up, his (first|last) time, (flied|grounded|lined|popped|fouled) (out|to), struck out, walked, singled, doubled, homered]}
      batting line: {say: ["{heard} for {number}", "{number} for {digits}", hitless, rbis, home runs, batting, average]}
      season: {say: [this (postseason|season|series|year), regular season, last (year|season), career]}
      biography: {say: [year old, years old, rookie, drafted, signed, traded, veteran, all star]}
      first pitch: {say: [first pitch]}
      pitch: {say: [pitch, that pitch, the pitch]}
      fastball: {say: [fastball, fast ball, sinker, cutter]}
      speed: {say: [miles (an|per) hour, mile an hour, "90|91|92|93|94|95|96|97|98|99|100"]}
      off speed: {say: [slider, curveball, curve, breaking ball, changeup, change up, splitter, split]}
      replay: {say: [watch, look at (this|that), you (can see|see), see that, another look, right there, he was able]}
      hindsight: {say: [that was, it was, he was, what a, good job, great job, nice job]}
      forecast: {say: [right here, here, he's got to, would, might, looking for]}
      review: {say: [review, replay, challenge, overturned, the call, the tag, the bag]}
      mound visit: {say: [visit, pitching coach, to the mound, time called, conversation, talk to]}
      new pitcher: {say: [pitching change, new pitcher, takes over, out of the (bullpen|pen), end of the (night|line), that's (it|all) for, will come in]}
      bullpen: {say: [bullpen, warming, getting loose]}
      sponsor: {say: [sponsored by, presented by, brought to you]}
      trailer: {say: [eastern, tomorrow, coverage, streaming, dollars, donate, download, app]}
      welcome: {say: [welcome back, welcome you back, back (in|at|here), we are back, back to work]}
      line-up: {say: [starting lineup, lineup, umpire, umpires, defense, keys to the game]}
      reporter: {say: [thanks, thank you, let's go down, told me]}
      music: {say: [you you, music, applause]}

      pitch count: {by_sound: true, say: ["{aloud:balls} {aloud:strikes} pitch", "here's (the|a) {aloud:balls} {aloud:strikes}"]}
      spoken count: {by_sound: true, say: ["{aloud:balls} and {aloud:strikes}", "{aloud:balls} {aloud:strikes} count",
                                           "{some:balls} balls {some:strikes} strikes"]}
      count is full: {by_sound: true, state: {balls: 3, strikes: 2}, say: [full count]}
      strike call: {by_sound: true, say: ["strike {some:strikes}"]}
      ball call: {by_sound: true, say: ["ball {some:balls}"]}
      spoken outs: {by_sound: true, say: ["{some:outs} out"]}

# Runners, runs and who is playing. They follow from the events above, in a search of their own.
scoreboard:
  state:
    first: {max: 1}
    second: {max: 1}
    third: {max: 1}
    away: {max: 99}
    home: {max: 99}
    tiebreak: {max: 1, hidden: true}  # this game's extra innings begin with a runner on

  # Where the play leaves each man: on base 1, 2 or 3, home (4) or out (-1).
  numbers:
    third_to: {min: -1, max: 4, when: third, usual: 3}
    second_to: {min: -1, max: 4, when: second, usual: 2}
    first_to: {min: -1, max: 4, when: first, usual: 1}
    batter_to: {min: -1, max: 4}
    too_late: {max: 1, when: at_break and batter_to and crossed, usual: {1: 99, 0: 1}}  # the third out came first
    runs: {max: 4, usual: 0 if too_late else crossed}

  derived:
    runners: first + second + third
    batting: half == bottom
    lead: home - away
    leader: home > away
    leading: max(home, away)
    trailing: min(home, away)
    last_half: inning >= 9 and half == bottom
    over: (last_half and lead > 0) or (inning > 9 and half == top and at_break and lead != 0)
    two_out: was_outs == 2  # so the runners go on contact
    crossed: (third_to == 4) + (second_to == 4) + (first_to == 4) + (batter_to == 4)
    put_out: (third_to < 0) + (second_to < 0) + (first_to < 0) + (batter_to < 0)
    outs_made: (3 if half != was_half else outs) - was_outs
    ahead_of_second: third_to if 0 < third_to < 4 else 5
    ahead_of_first: second_to if 0 < second_to < 4 else ahead_of_second
    ahead_of_batter: first_to if 0 < first_to < 4 else ahead_of_first
    advanced: third_to == 4 or second_to > 2 or first_to > 1
    same_bases: first == was_first and second == was_second and third == was_third
    extra_inning: inning > 9 and at_break and not runners and (half == bottom or lead == 0)

  # Each out is someone's, and nobody catches up with the man ahead.
  possible: >-
    put_out == outs_made and second_to < ahead_of_second and first_to < ahead_of_first
    and batter_to < ahead_of_batter
  do:
    - if: runs
      then:
        # The winning run ends the game, unless the ball has left the park.
        - if: was_last_half and lead <= 0 and batter_to != 4
          then: ["runs = min(runs, 1 - lead)"]
        - {if: was_batting, then: [home += runs], else: [away += runs]}
    - if: half == was_half and inning == was_inning
      then:
        - first = batter_to == 1 or first_to == 1
        - second = batter_to == 2 or first_to == 2 or second_to == 2
        - third = batter_to == 3 or first_to == 3 or second_to == 3 or third_to == 3
      else: [first = 0, second = 0, third = 0]

  # Shares are roughly those of the major leagues.
  plays:
    strikeout: {batter_to: -1}
    walk: &forced
      third_to: 4 if first and second else 3
      second_to: 3 if first else 2
      first_to: 2
      batter_to: 1
    intentional_walk: *forced
    hit_by_pitch: *forced
    single:
      third_to: {4: 98, 3: 2}
      second_to: {4: 80 if two_out else 45, 3: 18 if two_out else 51, 2: 3}
      first_to: {2: 68, 3: 30, 4: 2}
      batter_to: {1: 94, 2: 5, 3: 1}
    double:
      third_to: 4
      second_to: {4: 98, 3: 2}
      first_to: {3: 42 if two_out else 66, 4: 58 if two_out else 34}
      batter_to: {2: 192, 3: 7, 4: 1}
    triple: {third_to: 4, second_to: 4, first_to: 4, batter_to: {3: 97, 4: 3}}
    home_run: {third_to: 4, second_to: 4, first_to: 4, batter_to: 4}
    error: &scramble
      third_to: {4: 85, 3: 15}
      second_to: {3: 50, 4: 38, 2: 12}
      first_to: {2: 64, 3: 28, 4: 8}
      batter_to: {1: 160, 2: 35, 3: 4, 4: 1}
    fielders_choice: *scramble
    dropped_third_strike:
      third_to: {3: 60, 4: 40}
      second_to: {3: 75, 2: 20, 4: 5}
      first_to: {2: 90, 3: 10}
      batter_to: {1: 96, 2: 4}
    ground_out:
      third_to: {4: 50, 3: 42, -1: 8}
      second_to: {3: 72, 2: 22, 4: 1, -1: 5}
      first_to: {2: 50, 3: 2, 4: 1, -1: 47}
      batter_to: {-1: 50, 1: 47, 2: 2, 3: 1}
    sacrifice_bunt:
      third_to: {4: 60, 3: 37, -1: 3}
      second_to: {3: 93, 2: 1, 4: 1, -1: 5}
      first_to: {2: 92, 3: 2, -1: 6}
      batter_to: {-1: 60, 1: 38, 2: 2}
    fly_out:  # with a run, it is mostly called a sacrifice fly
      third_to: {3: 60, 4: 40}
      second_to: {2: 72, 3: 27, 4: 1}
      first_to: {1: 96, 2: 4}
      batter_to: -1
    sacrifice_fly:
      third_to: {4: 99, 3: 1}
      second_to: {2: 62, 3: 36, 4: 2}
      first_to: {1: 88, 2: 11, 3: 1}
      batter_to: -1
    line_out: &caught
      third_to: {3: 92, 4: 8}
      second_to: {2: 90, 3: 10}
      first_to: {1: 98, 2: 2}
      batter_to: -1
    pop_out: *caught
    foul_out: *caught
    double_play: &several
      third_to: {4: 50, 3: 20, -1: 30}
      second_to: {3: 50, 2: 15, 4: 1, -1: 34}
      first_to: {2: 10, 1: 5, 3: 1, -1: 84}
      batter_to: {-1: 90, 1: 9, 2: 1}
    triple_play: *several
    runner_out:
      third_to: {3: 55, 4: 5, -1: 40}
      second_to: {2: 45, 3: 24, 4: 1, -1: 30}
      first_to: {1: 38, 2: 20, 3: 2, -1: 40}

  moves:
    stolen_base:
      when: runners
      possible: advanced
      numbers: {third_to: {3: 93, 4: 7}, second_to: {2: 45, 3: 50, 4: 5}, first_to: {1: 20, 2: 74, 3: 6}}
    wild_pitch: &loose_ball
      when: runners
      possible: advanced
      numbers: {third_to: {4: 70, 3: 30}, second_to: {3: 92, 2: 5, 4: 3}, first_to: {2: 90, 1: 6, 3: 4}}
    passed_ball: *loose_ball
    balk: {when: runners, numbers: {third_to: 4, second_to: 3, first_to: 2}}
    advance:  # on an error, on a throw, or unopposed
      when: runners
      possible: advanced
      numbers: {third_to: {3: 55, 4: 45}, second_to: {2: 30, 3: 58, 4: 12}, first_to: {1: 18, 2: 66, 3: 14, 4: 2}}
      unheard: 4
    automatic_runner:
      when: extra_inning
      do: [second = 1, tiebreak = 1]
      unheard: 95 if tiebreak else 10

  # Where the runners are nearly always given once they have moved, silence means that they have not.
  remarks:
    - {when: not at_break and advanced and not same_bases, chance: 0.8}
    - {when: not at_break and advanced, chance: 0.6}
    - {when: not at_break and not same_bases, chance: 0.6}
    - {when: not at_break, chance: 0.3}

  roles:
    batter: {home: half == bottom, places: 9, next: new_turn, missed: on_base}
    pitcher: {home: half == top}

  page: {period: inning, totals: [away, home], diamond: [first, second, third]}

  languages:
    ja:
      numbers:
        base: {2: 二塁|2塁|セカンド, 3: 三塁|3塁|サード, 4: 本塁|ホーム}
        homer: {1: ソロ, 2: ツーラン|2ラン, 3: スリーラン|3ラン, 4: グランドスラム|満塁(ホームラン|ホーマー|本塁打|弾)}
      phrases:
        and: "[塁],[と|-]"
        runner: ランナー|走者
        outs: (無|一|二|0|1|2)死|(ノー|ワン|ツー|0|1|2|一|二)(アウト|ダウン)|ワンナウト
        stands: です|でした|とな|にな|に変わ|と変わ|とし|とす|と続|とチャンス|とピンチ|の(場面|チャンス|ピンチ|好機|まま|状況)|で|のところ|へと|(に|へ)$
        on_first: (一|1)塁{runner}|(ファースト|一塁の)ランナー|一走
        on_second: (二|2)塁{runner}|(セカンド|二塁の)ランナー|二走
        on_third: (三|3)塁{runner}|(サード|三塁の)ランナー|三走
        then: "[{name}],[は|が|も],[一気に|その間に|この間に]"
        scores: 生還|ホームイン|(ホーム|本塁)[ベース]を踏|(かえ|返|還|帰)(り|っ|る)
        fielder: ピッチャー|キャッチャー|ファースト|セカンド|サード|ショート|レフト|センター|ライト
        position: 投手|捕手|(一|二|三)塁手|遊撃[手]|(左|中|右)(翼|堅)[手]|指名打者|dh
        box: (投|捕|一|二|三|遊|左|中|右|左中|右中)[前|越|線|邪](安[打]|ゴロ|飛|直|失|併[打]|犠打|犠飛|本塁打|二塁打|三塁打)|(空|見)三振|(左|中|右)(前|越|中間)
        result: "{fielder}|{box}|四球|死球|三振|空振り|見逃し|フォアボール|デッドボール|ヒット|安打|内野安打|ホームラン|本塁打|ツーベース|スリーベース|(二|三)塁打|送りバント|犠打|犠牲フライ|敬遠|申告敬遠|タイムリー|併殺|振り逃げ"
        who: "[{fielder}|{position}|投|捕|一|二|三|遊|左|中|右|指],[の]"
        mr: "[選手|投手]"
        alone: $|;|です
        arrow: →|⇒|>|から|に(代|替|変|か)(わ|え)(って|り|りまして|て)
        steal: 盗塁|スチール
        versus: "[点](対|-|:)"
        ahead: "[の]リード|勝ち越|逆転|先制|勝利|勝ち|勝って"
      not_names: "{result}|{position}|{runner}|{outs}|(一|二|三|満|本)塁|選手|監督|打者|打席|打率|バッター|バッターボックス|先頭|代打|代走|先発|交代|交替|登板|降板|継投|守備|攻撃|変更|マウンド|ボール|ストライク|アウト|ファウル|ファール|カウント|フルカウント|ゴロ|フライ|ライナー|バント|エラー|初球|今日|本日|今季|今シーズン|前回|今度|注目|好調|期待|背番号|現在|(左|右)(打|投|腕|バッター)|(内|外)角|変化球|直球|ストレート|スライダー|カーブ|フォーク|チャンス|ピンチ|トップ|ベテラン|ルーキー|エース|リード|同点|得点|試合|盗塁|暴投|生還|進塁|牽制|投球|打球|送球|サイン|セット|ベンチ|スタンド|ホーム|スコア|逆転|先制|番|回表|回裏|イニング|(一|二|三|四|五|六|七|八|九)(番|回|球|点|人)|第"
      cues:
        # The bases. One base alone is also a fielder and a place, so it needs more around it.
        - {state: {first: 0, second: 0, third: 0}, say: ["{runner},[は|が](なし|無し|無く|なく|ありません|いません|いない|いなくな|おりません)", 無走者, 塁上なし]}
        - {state: {first: 1, second: 1, third: 1}, say: [満塁, フルベース, "(一|1){and}(二|2){and}(三|3)塁", 123塁, 塁が(埋|すべて埋|全て埋)]}
        - {state: {first: 1, second: 1, third: 0}, say: ["(一|1){and}(二|2)塁", 12塁, "二塁,一塁"]}
        - {state: {first: 1, second: 0, third: 1}, say: ["(一|1){and}(三|3)塁", 13塁, "三塁,一塁"]}
        - {state: {first: 0, second: 1, third: 1}, say: ["(二|2){and}(三|3)塁", 23塁, "三塁,二塁"]}
        - &lone_first {state: {first: 1, second: 0, third: 0}, say: ["(一|1)塁[から|の|に]"], follows: ["{runner}[は|が]", "{outs}[で|から]", これで, なおも, なお]}
        - &lone_second {<<: *lone_first, state: {first: 0, second: 1, third: 0}, say: ["(二|2)塁[から|の|に]"]}
        - &lone_third {<<: *lone_first, state: {first: 0, second: 0, third: 1}, say: ["(三|3)塁[から|の|に]"]}
        - {<<: *lone_first, follows: [], strength: 8.5, say: ["(一|1)塁/($|;|{stands})"]}
        - {<<: *lone_second, follows: [], strength: 8.5, say: ["(二|2)塁/($|;|{stands})"]}
        - {<<: *lone_third, follows: [], strength: 8.5, say: ["(三|3)塁/($|;|{stands})"]}
        - {state: {first: 1}, strength: 5, say: ["(一|1)塁に[は]{runner}"]}
        - {state: {second: 1}, strength: 5, say: ["(二|2)塁に[は]{runner}"]}
        - {state: {third: 1}, strength: 5, say: ["(三|3)塁に[は]{runner}"]}
        - {holds: second or third, strength: 3, say: [得点圏に, スコアリングポジションに]}

        # Where the runners go
        - {strength: 7, say: ["{on_first}{then}{base:first_to}/(へ|に|まで|を陥|進)", "{on_second}{then}{base:second_to}/(へ|に|まで|を陥|進)"]}
        - {state: {first_to: 4}, strength: 7, say: ["{on_first}{then}{scores}"]}
        - {state: {second_to: 4}, strength: 7, say: ["{on_second}{then}{scores}"]}
        - {state: {third_to: 4}, strength: 7, say: ["{on_third}{then}({scores}|(本塁|ホーム)へ)"]}
        - {strength: 6, say: ["(打者走者|バッターランナー|打者|バッター)[は|も],{base:batter_to}/(へ|に|まで)"]}
        - holds: (first_to == a or second_to == a and a > 2 or batter_to == a)
          strength: 7
          say: ["{runner}{then}{base:a}/(へ|に進|に到達|に達|まで|を陥)", "{base:a}(へ|に|まで)(進|到達)", "{base:a}進塁"]
        - {holds: advanced, strength: 5, say: [進塁, "{runner}[は|が|も|を],[それぞれ](進|送り)", 次の塁へ, タッチアップ]}
        - {holds: not advanced, strength: 4, say: ["{runner}[は],(動け(ず|ません|ない)|そのまま|進め(ず|ません))", 進塁(できず|ならず|なし)]}
        - {state: {first_to: -1}, strength: 5, say: ["{on_first}{then}[{base}[で]],[タッチ|フォース](アウト|封殺|憤死)"]}
        - {state: {second_to: -1}, strength: 5, say: ["{on_second}{then}[{base}[で]],[タッチ|フォース](アウト|封殺|憤死)", "三盗,(失敗|死)"]}
        - {state: {third_to: -1}, strength: 5, say: ["{on_third}{then}[{base}[で]],[タッチ|フォース](アウト|封殺|憤死)"]}

        # Runs
        - {holds: runs > 0, strength: 6, say: [生還, ホームイン, "(ホーム|本塁)[ベース]を踏", タイムリー, 適時, 押し出し, "{runner}[が|は|も](かえ|返|還|帰)",
                                               得点が入, (先制|同点|勝ち越し|逆転)(打|に追いつ|しました)]}
        - {holds: runs >= 2, strength: 6, say: [走者一掃, ランナー一掃]}
        - {strength: 7, say: ["{1..4:runs}点[の](タイムリー|適時)", "{1..4:runs}(者|人)[が](生還|かえ|返|還|ホームイン)", "{homer:runs}",
                              "{1..4:runs}点[が|を](入り|入っ|追加|先制|返し|加え|加わ)", "{1..4:runs}得点", "+{1..4:runs}[点]"]}

        # Moves between pitches
        - {move: stolen_base, strength: 7, say: ["{steal}", 盗みました, 盗んだ]}
        - {move: stolen_base, strength: 7, holds: first_to > 1, say: [二盗, "(二|2)塁[へ|への|に],{steal}"]}
        - {move: stolen_base, strength: 7, holds: second_to > 2, say: [三盗, "(三|3)塁[へ|への|に],{steal}"]}
        - {move: stolen_base, strength: 7, state: {third_to: 4}, say: [本盗, ホームスチール]}
        - {move: stolen_base, strength: 7, holds: (first_to > 1) + (second_to > 2) + (third_to > 3) > 1, say: [重盗, ダブルスチール]}
        - {move: wild_pitch, strength: 6, say: [暴投, ワイルドピッチ, バッテリーエラー]}
        - {move: passed_ball, strength: 6, say: [捕逸, パスボール]}
        - {move: balk, strength: 7, say: [ボーク]}
        - {move: advance, strength: 6, say: ["(牽制|けん制)[球][が|の|で](悪送球|それ|逸れ|エラー|ミス)", 守備側の無関心]}
        - {move: automatic_runner, strength: 6, say: [タイブレーク, 自動走者, オートマチックランナー, ゴーストランナー]}

        # The score, which is mostly said with the leader's first
        - &score {holds: (away == a and home == b) or (away == b and home == a), strength: 7.5, say: ["{0..30:a}対{0..30:b}"]}
        - {<<: *score, say: ["(得点|スコア)[は],{0..30:a}{versus}{0..30:b}", "{0..30:a}-{0..30:b}/[で|と|の](リード|同点|勝ち越|逆転|試合終了)"]}
        - holds: a == (home if side else away) and b == (away if side else home)
          strength: 8
          say: ["{name:side},{0..30:a}{versus}{0..30:b},{name:other}", "{name:side},{0..30:a}点,{name:other},{0..30:b}点"]
        - holds: max(a, b) == (home if side else away) and min(a, b) == (away if side else home)
          strength: 8
          say: ["{0..30:a}{versus}{0..30:b}[で|と],{name:side}[が|の],[{1..30}点]{ahead}", "{name:side}[が],{0..30:a}{versus}{0..30:b}[で|と],{ahead}"]
        - {holds: abs(lead) == a, strength: 2.5, say: ["{1..20:a}点(差|[の]リード|を追)"]}
        - {state: {lead: 0}, strength: 2.5, say: [同点(です|のまま|とな|にな)]}
        - {state: {away: 0, home: 0}, strength: 5, say: ["両(チーム|軍)[とも][に]無得点"]}
        - {holds: side == batting, strength: 1, timing: before, say: ["{name:side}の攻撃"]}
        - {state: {over: 1}, strength: 3, timing: after, say: [試合終了, ゲームセット, サヨナラ(勝ち|ヒット|ホームラン|打|タイムリー|です)]}

        # People
        - {strength: 8, say: ["{1..9:place}番[打者|バッター][は],{who}{name:batter}", "(バッター|打者)(は|;),{name:batter}{mr}/{alone}"]}
        - {strength: 6, say: ["{1..9:place}番", "(打席|バッターボックス)(には|は|に|へ),{name:batter}", "(先頭|続く|次の|トップ)(打者|バッター)[は|の],{name:batter}",
                              "(バッター|打者|続く|先頭の|迎えるは),{name:batter}{mr}/{alone}", "(バッター|打者|続く|先頭の)[は]{name:batter}", "{name:batter}{mr}[が|を](打席|バッターボックス|迎え)", "{name:batter}{mr}の(打席|第{1..6}打席)です"]}
        - {strength: 5, timing: before, say: ["^{name:batter}{mr},[は|が],/{result}"]}
        - {strength: 8, change: true, say: ["(代打|ピンチヒッター)[は|に|の],{name:batter}", "代打,{name:leaves},{arrow},{name:batter}",
                                            "{name:leaves},{arrow},(代打|ピンチヒッター)[の],{name:batter}"]}
        - {strength: 8, say: ["{name:leaves},{arrow},[代走|{fielder}],{name:enters}"]}
        - {strength: 8, say: ["(ピッチャー|投手|先発|先発投手|先発ピッチャー)(は|;),{name:pitcher}{mr}/{alone}", "{name:side}の先発[投手|ピッチャー][は],{name:pitcher}"]}
        - {strength: 6, say: ["(ピッチャー|先発)[の]{name:pitcher}", "マウンド[上](には|は|の),{name:pitcher}", "{name:pitcher}投手", "{name:pitcher},[が],/(投げました|振りかぶ|第{1..15}球)"]}
        - strength: 8
          change: true
          say: ["(ピッチャー|投手)[の|が](交代|交替),[{name:leaves},{arrow}],{name:pitcher}", "(ピッチャー|投手)[は|が],{name:leaves},{arrow},{name:pitcher}",
                "(ピッチャー|投手)[は|が],{name:pitcher}に(代|替|交代)", "{2..9}(番手|人目)[は|の],{name:pitcher}", "{name:pitcher}{mr}が(登板|マウンドに上が|マウンドへ)",
                "マウンド(には|に),{name:pitcher}{mr}が上が"]

        # Words that only look like these
        - say: ["(一|1|二|2){and}(二|2|三|3)塁(間|,残塁)", "(一|1|二|2|三|3)塁(間|打|手|側|線|ベース|塁審|審|ゴロ|フライ|ライナー|{runner}|方向|寄り|後方|前|強襲|内野|への|へ|に|を|は|の|から|残塁|コーチ|スタンド)",
                "(一|1|二|2|三|3)塁,[で],(アウト|セーフ|送球|転送|封殺|フォースアウト|タッチアウト|牽制|けん制)",
                "({base}|一塁|1塁)(へ|に),(送球|投げ|転送|牽制|けん制)", "(一|二|三)塁の{runner}", "満塁(策|なら|にはでき|残塁)", "{0..30}{steal}",
                "({steal}|二盗|三盗|本盗|重盗),[は|に|を|も|が],(失敗|死|刺|阻止|ならず|アウト|タッチアウト|警戒|王|数|率|狙|あるか)", "{steal}を(試み|仕掛け)",
                "振り逃げ,[は],(暴投|捕逸|ワイルドピッチ|パスボール)", "(暴投|捕逸|ワイルドピッチ|パスボール)[で|により],振り逃げ",
                "カウント[は],{0..3}{versus}{0..3}", "{1..9}番(手|目)", "背番号{0..99}[番]", タイムリー(が出れば|なら|が欲し|がほし), 生還(ならず|できず|すれば)]

    en:
      numbers:
        also: {0: nothing|nil|zip|none}
        base: {2: second|2nd, 3: third|3rd}
        batting: {1: 1st|first, 2: 2nd|second, 3: 3rd|third, 4: 4th|fourth|cleanup, 5: 5th|fifth, 6: 6th|sixth,
                  7: 7th|seventh, 8: 8th|eighth, 9: 9th|ninth}
      phrases:
        first: (first|1st|1b) [base]
        second: (second|2nd|2b) [base]
        third: (third|3rd|3b) [base]
        and: ", [and|&|+] "
        men: runner|runners|man|men|baserunner|baserunners
        lead_in: "{men} [now|are|is|still|stays|remains] (on|at)|({men}|on base|bases|on);|(out|outs|away|down), on|^on"
        goes: to|moves [up|over] to|advances to|advanced to|goes to|takes|(stops|holds|holding|is|ends up|safe|stopping) at|on to|over to|up to|into
        did: singles|doubles|triples|homers|walks|grounds|flies|lines|pops|strikes out|fouls out|bunts|reaches|hits a|is hit by|hit by|called out|
          singled|doubled|tripled|homered|walked|grounded|flied|lined|popped|struck out|reached|intentionally walked|draws a walk|out on a
        result: single|double|triple|home run|walk|strikeout|groundout|flyout|lineout|popout|foul out|infield single|sac|sacrifice|hbp|intentional walk
        position: pitcher|catcher|(first|second|third) baseman|shortstop|(left|center|right) fielder|designated hitter
        score: "{0..30:a} [to|-] {0..30:b}"
        leads: lead|leads|leading|[are|is] (up|ahead|on top|in front)|win|wins|won|win it|(take|takes|have|has|with) (a|the) [lead]|go ahead|lead it
        trails: trail|trails|trailing|[are|is] (down|behind)
        replaces: replaces|relieves|in for|[comes] (in|on) (for|to relieve)|replacing|takes over for
      not_names: and|so|but|now|then|here|here's|there|there's|he|he's|his|it|it's|that|that's|this|they|we|we're|i|you|well|oh|yes|no|what|when|with|after|as|for|in|on|at|of|the|a|an|next|up|once|again|tonight|today|righty|lefty|mr|rbi|ab|ph|dh|ss|lf|cf|rf|era|mph|lhp|rhp
      cues:
        # The bases
        - {state: {first: 0, second: 0, third: 0}, say: ["bases, [are|now|still] (empty|clear|cleared)", (nobody|no one|none|no runners|no men) (on|aboard), no runners,
                                                         "(clears|cleared|empties) the bases", empty bases, "(^|;) empty /$", "({men}|on base); (none|nobody)"]}
        - {state: {first: 1, second: 1, third: 1}, say: ["(bases|sacks), [are|now|still|remain] (loaded|full|juiced)", "(load|loads|loaded|loading|fill|fills) the bases",
                                                         "(loads|load) (them|em) up", "(^|;) loaded /($|;)", "{first}{and}{second}{and}{third}"]}
        - {state: {first: 1, second: 1, third: 0}, say: ["{first}{and}{second}"]}
        - {state: {first: 1, second: 0, third: 1}, say: ["{first}{and}{third}", (at|on) the corners, "{men} (at|on) corners"]}
        - {state: {first: 0, second: 1, third: 1}, say: ["{second}{and}{third}"]}
        - {state: {first: 1, second: 0, third: 0}, say: ["{lead_in} {first}", "(^|;) [on] 1st /$", "; on {first} /$"]}
        - {state: {first: 0, second: 1, third: 0}, say: ["{lead_in} {second}", "(^|;) [on] 2nd /$", "; on {second} /$"]}
        - {state: {first: 0, second: 0, third: 1}, say: ["{lead_in} {third}", "(^|;) [on] 3rd /$", "; on {third} /$"]}
        - {state: {first: 1, second: 1, third: 1}, say: ["{lead_in} {first}{and}{second}{and}{third}"]}
        - {state: {first: 1, second: 1, third: 0}, say: ["{lead_in} {first}{and}[on|at] {second}"]}
        - {state: {first: 1, second: 0, third: 1}, say: ["{lead_in} {first}{and}[on|at] {third}"]}
        - {state: {first: 0, second: 1, third: 1}, say: ["{lead_in} {second}{and}[on|at] {third}"]}
        - {state: {first: 1}, strength: 5, say: ["{name} [is] (on|at|off) {first}"]}
        - {state: {second: 1}, strength: 5, say: ["{name} [is] (on|at|off) {second}"]}
        - {state: {third: 1}, strength: 5, say: ["{name} [is] (on|at|off) {third}"]}
        - {strength: 6, say: ["{1..3:runners} [{men}] (on|aboard) /($|;|and|with|for|nobody|one|two)"]}
        - {holds: second or third, strength: 2, say: ["(a runner|a man|two) in scoring position"]}

        # Where the runners go
        - holds: (first_to == a or second_to == a or third_to == a or batter_to == a)
          strength: 7
          say: ["({name}|runner|batter) {goes} {base:a}", "(advances|advancing|advanced|moves up|moves over|on his way) to {base:a}"]
        - {holds: advanced, strength: 5, say: ["({men}|both|everybody|everyone) (advance|advances|move up|moves up)", (tags|tag) up, moves the runner]}
        - {holds: not advanced, strength: 4, say: ["{men} (hold|holds|stay put|stays put)", no advance]}
        - {state: {first: 0, second: 1, third: 1}, say: ["{men} [advance|move up|move] to {second}{and}{third}"]}
        - {holds: (first_to if a == 2 else second_to) < 0, strength: 4, say: ["out at {base:a}", "(force|forced|caught stealing) [at] {base:a}"]}

        # Runs. Each man who is said to score is one more.
        - {holds: runs >= times, strength: 7, say: ["{name} [also] (scores|scored|will score|comes (home|in|around)|crosses the plate|tags and scores)"]}
        - {holds: runs >= 2, strength: 7, say: ["{name}, and {name} [both] (score|scored|come home)", both runners score]}
        - holds: runs > 0
          strength: 6
          say: ["(run|runner|he) (scores|scored|will score|comes (in|home)|is in)", (comes|coming) (in|around|home) to score, run scoring, scores from,
                rbi (single|double|triple|groundout|hit), "(drives|drove|brings|knocks|forces|walks) (in|home)", "(scoring|gets|plates) {name}"]
        - {strength: 7, say: ["{1..4:runs} (run|runs) (score|scores|scored|come in|are in|will score|home run|homer|shot|blast|single|double|triple)",
                              "(drives|drove|brings|knocks) (in|home) {1..4:runs}", "{1..4:runs} rbi /($|;|single|double|triple)"]}
        - {state: {runs: 1}, strength: 7, say: [solo (home run|homer|shot|blast)]}
        - {state: {runs: 4}, strength: 7, say: [grand slam]}

        # Moves between pitches
        - {move: stolen_base, strength: 7, say: [steals, stole, stolen base, "(a|clean) steal", has it stolen, swipes, "(^|;) (steal|sb)"]}
        - {move: stolen_base, strength: 7, holds: first_to > 1, say: ["(steals|stole|swipes|steal of|stolen base), [{1..99}], {second}"]}
        - {move: stolen_base, strength: 7, holds: second_to > 2, say: ["(steals|stole|swipes|steal of|stolen base), [{1..99}], {third}"]}
        - {move: stolen_base, strength: 7, state: {third_to: 4}, say: [(steals|stole|steal of) home]}
        - {move: stolen_base, strength: 7, holds: (first_to > 1) + (second_to > 2) + (third_to > 3) > 1, say: [double steal]}
        - {move: wild_pitch, strength: 6, say: [wild pitch, "(^|;) wp"]}
        - {move: passed_ball, strength: 6, say: [passed ball, "(^|;) pb"]}
        - {move: balk, strength: 7, say: [balk, balks, balked]}
        - {move: advance, strength: 6, say: [indifference, (pickoff|pick off) error, (errant|wild) pickoff]}
        - {move: automatic_runner, strength: 6, say: [(automatic|ghost|free|placed|extra inning|extra innings) runner, "starts [the] inning (at|on) {second}"]}

        # The score. Without a team or a word for it, two small numbers are a count.
        - holds: a == (home if side else away) and b == (away if side else home)
          strength: 8
          say: ["{name:side} {0..30:a}, [and] [the] {name:other} {0..30:b}", "{name:side} {0..30:a}-{0..30:b} {name:other}"]
        - &ahead
          holds: max(a, b) == (home if side else away) and min(a, b) == (away if side else home)
          strength: 8
          say: ["{name:side} [now|still] {leads}, {score}", "(it's|it is|makes it|make it|now) {score}, [the] {name:side}",
                "{name:side} (beat|beats|defeat|defeats|lead|leads|over) [the] {name:other}, {score}", "[the] {name:other} [now|still] {trails}, {score}"]
        - holds: (away == a and home == b) or (away == b and home == a)
          strength: 7.5
          say: ["(score|final|final score) [is|now|remains], [now] {score}", "{score} (lead|game|ballgame|ball game|win|victory|tie|advantage|deficit)",
                "(lead|leads|leading|trail|trails|trailing|ahead|on top) {score}"]
        - {holds: away == a and home == a, strength: 7.5, say: ["(tied|knotted|even|ties it|ties the game) [up] (at|;) {1..30:a} [-{1..30}]", "tied {0..30:a} [to|-] {0..30}", "{1..30:a} (apiece|all) /($|;)"]}
        - {state: {away: 0, home: 0}, strength: 5, say: [no score, "(still|we're|we are|remains) scoreless", scoreless (game|tie)]}
        - {state: {lead: 0}, strength: 2.5, say: [tie (game|ballgame), "(game is|we're|we are|all) tied", ties (it|the game)]}
        - {holds: abs(lead) == a, strength: 2.5, say: ["{1..20:a} run (lead|game|deficit)"]}
        - {holds: side == batting, strength: 1, timing: before, say: ["{name:side} (coming up|are up|come to bat|coming to bat)", "(top|bottom) [half] [of] [the] {batting} [inning], [for] [the] {name:side} /($|;|batting|up|at bat)",
                                                                      "(leads|leading) off for the {name:side}"]}
        - {state: {over: 1}, strength: 3, timing: after, say: ["(game|ballgame|ball game) [is] over", that's the (game|ballgame|ball game), final score, walk off, walkoff, "end of [the] game"]}

        # People
        - {strength: 8, say: ["(now batting|at bat|batting|batter|next batter|next up|up next|now up|at the plate); [{position}], {name:batter}", "now batting [{position}] {name:batter}",
                              "{name:batter} (at bat|batting|up) /($|;)", "{name:pitcher} (pitches|pitching) to {name:batter}", "^[#] {1..9:place}, {name:batter} /($|;)"]}
        - strength: 6
          say: ["{name:batter} [now] [will] (steps in|step in|steps up|stands in|digs in|leads off|lead off|leads it off|to lead off|to the plate|at the plate|comes up|comes to the plate|comes to bat|is up|is the batter)",
                "(brings up|bring up|here's|here is|here comes|batter is|hitter is|up comes|leading off is|next is|next up is) [{position}], {name:batter}",
                "(down|away|out|outs|on|empty|loaded|first|second|third), for {name:batter}"]
        - {strength: 6, say: ["(batting|hitting) {batting:place}, [{position}], {name:batter}", "number {1..9:place} hitter"]}
        - {strength: 5, timing: before, say: ["{name:batter}, /{did}", "^{name:batter}; /{result}"]}
        - {strength: 8, change: true, say: ["pinch (hitter|hitting), [is] {name:batter}", "{name:batter} [will|to|is] (pinch (hit|hits|hitting)|(batting|hitting|hits|bats) for)",
                                            "pinch hitting for {name}, {name:batter}"]}
        - {strength: 8, say: ["{name:enters} ({replaces}|(running|runs) for|pinch (runs|running) for) [{position}] {name:leaves}"]}
        - {strength: 8, say: ["(pitching|pitcher|on the mound|starting pitcher); {name:pitcher}", "{name:pitcher} (pitching|on the mound) /($|;)"]}
        - {strength: 6, say: ["{name:pitcher} (deals|delivers|winds|kicks|comes set|from the stretch|is on the mound|on the mound|on the hill|gets the start|to the mound)",
                              "(on the mound|on the hill|pitching|starting) [for [the] {name:side}] is {name:pitcher}", "(pitcher|starter) {name:pitcher}"]}
        - strength: 8
          change: true
          say: ["(pitching change|new pitcher|now pitching), [is] [for [the] {name:side}], {name:pitcher} [{replaces} {name:leaves}]",
                "{name:pitcher} (relieves {name:leaves}|[comes|is] (in|on) (to pitch|in relief)|takes over on the mound|now pitching|is the new pitcher)"]

        # Words that only look like these
        - say: ["(between|to|from) {first} [and|to] ({second}|{third})", "between {second} and {third}", "({first}|{second}) and ({second}|{third}) (inning|innings|time|times|baseman|basemen|pitch|pitches|games|in)",
                "{men} (on|at) ({first}|{second}|{third}) (is out|out|thrown out|caught|picked|goes|scores|steals|advances|moves|to|takes)",
                "{name} {goes} {base} /(baseman|for the|for one|in time)", stolen bases, "{0..99} steals", "steals (a|the) (sign|signs|hit|strike)",
                "(reaches|reached|safe) [at] [first] on [a|the] (wild pitch|passed ball)", "(lead|leads|trail|trails|leading) [in] the (series|count) {0..4} [to|-] {0..4}",
                "{0..4} [to|-] {0..4} series lead", "{name} ([is] (ahead|behind)) {0..3} [and|-] {0..2}", "ahead {0..3} - {0..2} in the count", "with the bases (loaded|empty) (this|he's|in his)"]
