# What is pinned of release 9cf457e. ../README.md explains the keys.

documented:
  - jikkyo.acoustic
  - jikkyo.acoustic.system:read_system
  - jikkyo.api
  - jikkyo.broadcast
  - jikkyo.captions
  - jikkyo.captions.configurations:Pair
  - jikkyo.captions.configurations:basic
  - jikkyo.captions.configurations:parallel
  - jikkyo.captions.configurations:series
  - jikkyo.cli
  - jikkyo.cli.main:main
  - jikkyo.corpora
  - jikkyo.features
  - jikkyo.kaldi
  - jikkyo.kernels:kernel
  - jikkyo.lm
  - jikkyo.model
  - jikkyo.parallel:Mapper
  - jikkyo.pipeline
  - jikkyo.pipeline.stages
  - jikkyo.pipeline.targets:Target
  - jikkyo.pipeline.tasks
  - jikkyo.report
  - jikkyo.resources
  - jikkyo.scoring
  - jikkyo.scoring.exhibits:write_exhibits
  - jikkyo.search
  - jikkyo.search.beam
  - jikkyo.search.determinise
  - jikkyo.search.grammar
  - jikkyo.search.graph
  - jikkyo.search.likelihood
  - jikkyo.search.paths:best_words
  - jikkyo.search.paths:n_best
  - jikkyo.search.paths:oracle_errors
  - jikkyo.search.paths:prune
  - jikkyo.search.rescoring:LmRescorer
  - jikkyo.search.rescoring:rescore_acoustics
  - jikkyo.search.word_alignment:WordAligner
  - jikkyo.simulate
  - jikkyo.simulate.records:GameRecord
  - jikkyo.situation
  - jikkyo.text

games: simulate --sport baseball --out games --train 1x10 --dev 1x2 --test 1x3 --snr 30 --nj 1

store:
  - run --recipe . --work work --nj 1
  - learn games --sport baseball --out best.json
  - learn games --sport baseball --method paper --out paper.json
  - transcribe games/test/test01.opus --model work/model --out game --link-audio
  - sync games/test/test01.opus script.txt --model work/model --out script.json

checks:
  # Situation models
  structure-best:
    run: structure games/test/test01.tsv --model best.json
    outputs: [stdout.jsonl]
  structure-paper:
    run: structure games/test/test01.tsv --model paper.json
    outputs: [stdout.jsonl]
  rescore:
    run: >-
      rescore work/lattices/normal.tdlm/test/lat.1.gz work/lattices/normal.tdlm/test/lat.2.gz
      --excited work/lattices/excited.tdlm.beside-normal/test/lat.1.gz
      work/lattices/excited.tdlm.beside-normal/test/lat.2.gz
      --words work/graphs/sat.tdlm/lang/words.txt --segments work/data/test/segments
      --model work/model
    outputs: [stdout.jsonl]

  # Rules, phrases and a games folder
  baseball-rules:
    run: structure games/test/test01.tsv --sport conf/sports/baseball.yaml
    outputs: [stdout.jsonl]
  baseball-phrases:
    run: >-
      simulate --sport conf/sports/baseball.yaml --phrases conf/phrases/baseball.yaml
      --train 1x1 --dev 1x1 --test 1x1 --no-audio --nj 1 --out made
    outputs: [made/train/train01.tsv, made/train/train01.yaml, made/train/train01.roster.tsv]
  football:
    run: >-
      simulate --sport conf/sports/football.yaml --phrases conf/phrases/football.yaml
      --train 1x3 --dev 1x1 --test 1x1 --no-audio --nj 1 --out made
    outputs: [made/train/train01.tsv]
  tennis:
    run: >-
      simulate --sport conf/sports/tennis.yaml --phrases conf/phrases/tennis.yaml
      --train 1x3 --dev 1x1 --test 1x1 --no-audio --nj 1 --out made
    outputs: [made/train/train01.tsv]
  validate:
    run: validate games
    outputs: [stdout.txt]
    more_rows: true
  replay:
    run: replay --sport baseball record.EVN
    outputs: [stdout.jsonl]

  # A work directory
  report:
    run: report work --out page.html --export tables
    outputs: [tables/*.csv]
    more_rows: true
  score-again:
    run: run --work work --nj 1 --stage 12
    remove: [work/results.tsv, work/evaluation.json, work/model/model.json]
    outputs: [work/results.tsv, work/model/model.json, work/model/frontend.json]
    more_rows: true
  decode-again:
    run: run --work work --nj 1 --stage 8
    remove: [work/lattices, work/systems, work/results.tsv]
    outputs: [work/results.tsv]
    fields_of: [work/timings.tsv]
    more_rows: true
    tolerance: 3
  best-path:
    run: best-path work/lattices/normal.tdlm/dev/lat.1.gz --words work/graphs/sat.tdlm/lang/words.txt
    outputs: [stdout.txt]
  perplexity:
    run: lm ppl work/model/lm.arpa.gz script.txt --language ja --json
    outputs: [stdout.jsonl]
  score-words:
    run: score work/data/test/text work/systems/baseline/test/text --json
    outputs: [stdout.json]
  score-timeline:
    run: score games/test/test01.tsv game/timeline.jsonl --sport baseball --json
    outputs: [stdout.json]

  # A model folder, and what `transcribe` and `sync` write
  transcribe:
    run: >-
      transcribe games/test/test01.opus --model work/model --out out --link-audio --nj 1
      --roster games/test/test01.roster.tsv --manuscripts games/manuscripts.tsv
    fields_of: [out/timeline.jsonl, out/pitches.csv, out/broadcast.json]
    similar: [text, events]
    writes: [out/captions.srt, out/captions.vtt, out/words.ctm, out/report.html]
  live:
    run: transcribe --live --model work/model --nj 1
    input: games/test/test01.opus
    fields_of: [stdout.jsonl]
    similar: [text]
  highlights:
    run: highlights game --json
    outputs: [stdout.jsonl]
  highlights-table:
    run: highlights game
    outputs: [stdout.tsv]
  sync:
    run: sync games/test/test01.opus script.txt --model work/model --out out.json
    outputs: [out.json]
    tolerance: 0.15
  python:
    run: program.py
    outputs: [stdout.json]
    tolerance: 0.3
