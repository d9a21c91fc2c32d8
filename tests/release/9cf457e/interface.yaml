commands:
  jikkyo:
    accepts:
    - --version
    requires: []
  jikkyo best-path:
    accepts:
    - argument 1
    - argument 1, repeated
    - --words VALUE
    - --lm-weight VALUE
    - --word-penalty VALUE
    - --n-best VALUE
    requires:
    - argument 1
    - --words VALUE
  jikkyo decode:
    accepts:
    - --model VALUE
    - --graph VALUE
    - --feats VALUE
    - --out VALUE
    - --lang VALUE
    - --beam VALUE
    - --lattice-beam VALUE
    - --max-active VALUE
    - --min-active VALUE
    - --acoustic-scale VALUE
    - --max-arcs-per-frame VALUE
    - --engine VALUE
    - --engine VALUE = builtin
    - --engine VALUE = kaldi
    - --text
    - --nj VALUE
    requires:
    - --model VALUE
    - --graph VALUE
    - --feats VALUE
    - --out VALUE
  jikkyo highlights:
    accepts:
    - argument 1
    - --event VALUE
    - --event VALUE, repeated
    - --where VALUE
    - --name VALUE
    - --excited
    - --top VALUE
    - --clips VALUE
    - --audio VALUE
    - --sport VALUE
    - --json
    requires:
    - argument 1
  jikkyo learn:
    accepts:
    - argument 1
    - --sport VALUE
    - --out VALUE
    - --method VALUE
    - --method VALUE = best
    - --method VALUE = paper
    - --language VALUE
    requires:
    - argument 1
    - --sport VALUE
    - --out VALUE
  jikkyo lm:
    accepts: []
    requires: []
  jikkyo lm mix:
    accepts:
    - argument 1
    - argument 1, repeated
    - --dev VALUE
    - --weights VALUE
    - --out VALUE
    - --prune VALUE
    - --language VALUE
    - --roster VALUE
    requires:
    - argument 1
    - --out VALUE
  jikkyo lm ppl:
    accepts:
    - argument 1
    - argument 1, repeated
    - argument 2
    - --json
    - --language VALUE
    - --roster VALUE
    requires:
    - argument 1
    - argument 2
  jikkyo lm train:
    accepts:
    - argument 1
    - argument 1, repeated
    - --order VALUE
    - --smoothing VALUE
    - --smoothing VALUE = good-turing
    - --smoothing VALUE = deleted-interpolation
    - --smoothing VALUE = kneser-ney
    - --out VALUE
    - --vocabulary VALUE
    - --min-counts VALUE
    - --prune VALUE
    - --like VALUE
    - --keep VALUE
    - --language VALUE
    - --roster VALUE
    - --verbatim
    requires:
    - argument 1
    - --out VALUE
  jikkyo replay:
    accepts:
    - argument 1
    - argument 1, repeated
    - --sport VALUE
    requires:
    - argument 1
    - --sport VALUE
  jikkyo report:
    accepts:
    - argument 1
    - argument 1, repeated
    - --out VALUE
    - --format VALUE
    - --format VALUE = Markdown
    - --format VALUE = CSV
    - --format VALUE = LaTeX
    - --export VALUE
    requires:
    - argument 1
  jikkyo rescore:
    accepts:
    - argument 1
    - argument 1, repeated
    - --words VALUE
    - --segments VALUE
    - --excited VALUE
    - --excited VALUE, repeated
    - --sport VALUE
    - --model VALUE
    - --language VALUE
    - --count-order VALUE
    - --count-order VALUE = auto
    - --count-order VALUE = written
    - --count-order VALUE = reversed
    - --lm-weight VALUE
    - --word-penalty VALUE
    - --frame-shift VALUE
    - --beam VALUE
    - --exact
    requires:
    - argument 1
    - --words VALUE
    - --segments VALUE
  jikkyo run:
    accepts:
    - --recipe VALUE
    - --stage VALUE
    - --stop-stage VALUE
    - --work VALUE
    - --nj VALUE
    - --cmd VALUE
    - --speech VALUE
    - --games VALUE
    - --text VALUE
    - --text VALUE, repeated
    - --set VALUE
    - --set VALUE, repeated
    - --list
    requires: []
  jikkyo score:
    accepts:
    - argument 1
    - argument 2
    - --keywords VALUE
    - --category VALUE
    - --category VALUE, repeated
    - --sport VALUE
    - --language VALUE
    - --case-sensitive
    - --sclite
    - --json
    requires:
    - argument 1
    - argument 2
  jikkyo simulate:
    accepts:
    - --sport VALUE
    - --out VALUE
    - --from VALUE
    - --from VALUE, repeated
    - --phrases VALUE
    - --text VALUE
    - --text VALUE, repeated
    - --train VALUE
    - --dev VALUE
    - --test VALUE
    - --voice VALUE
    - --excited-voice VALUE
    - --speed VALUE
    - --noise VALUE
    - --noise VALUE, repeated
    - --snr VALUE
    - --seed VALUE
    - --audio
    - --no-audio
    - --cache VALUE
    - --nj VALUE
    requires:
    - --sport VALUE
    - --out VALUE
  jikkyo structure:
    accepts:
    - argument 1
    - --sport VALUE
    - --model VALUE
    - --language VALUE
    - --count-order VALUE
    - --count-order VALUE = auto
    - --count-order VALUE = written
    - --count-order VALUE = reversed
    requires:
    - argument 1
  jikkyo sync:
    accepts:
    - argument 1
    - argument 2
    - --model VALUE
    - --out VALUE
    - --out VALUE, repeated
    - --roster VALUE
    - --force
    requires:
    - argument 1
    - argument 2
    - --model VALUE
    - --out VALUE
  jikkyo transcribe:
    accepts:
    - argument 1
    - --model VALUE
    - --out VALUE
    - --roster VALUE
    - --manuscripts VALUE
    - --manuscripts VALUE, repeated
    - --starts-at VALUE
    - --live
    - --raw-rate VALUE
    - --nj VALUE
    - --threshold VALUE
    - --no-adapt
    - --link-audio
    requires:
    - --model VALUE
  jikkyo validate:
    accepts:
    - argument 1
    - --sport VALUE
    - --language VALUE
    requires:
    - argument 1
settings:
- acoustic
- acoustic.*.align
- acoustic.*.align.beam
- acoustic.*.align.engine
- acoustic.*.align.engine = builtin
- acoustic.*.align.engine = kaldi
- acoustic.*.align.retry_beam
- acoustic.*.data
- acoustic.*.deltas
- acoustic.*.features
- acoustic.*.frames_per_gaussian
- acoustic.*.from
- acoustic.*.gaussians
- acoustic.*.iterations
- acoustic.*.lda_dim
- acoustic.*.leaves
- acoustic.*.lexicon
- acoustic.*.max_mixture
- acoustic.*.method
- acoustic.*.method = add_arcs
- acoustic.*.method = lda_mllt
- acoustic.*.method = mono
- acoustic.*.method = sat
- acoustic.*.method = triphone
- acoustic.*.min_leaf_frames
- acoustic.*.seed
- acoustic.*.speaker_minutes
- acoustic.*.splice
- acoustic.*.static_energy
- acoustic.*.topology
- acoustic.*.variance_prior
- adapted
- adapted.*.align
- adapted.*.align.beam
- adapted.*.align.engine
- adapted.*.align.engine = builtin
- adapted.*.align.engine = kaldi
- adapted.*.align.retry_beam
- adapted.*.data
- adapted.*.emotion
- adapted.*.emotion = excited
- adapted.*.emotion = normal
- adapted.*.from
- adapted.*.map
- adapted.*.map_variances
- adapted.*.map_weights
- adapted.*.minutes
- adapted.*.mllr
- adapted.*.mllr_iterations
- adapted.*.regression
- adapted.*.regression.bias_frames
- adapted.*.regression.block_frames
- adapted.*.regression.blocks
- adapted.*.regression.classes
- adapted.*.regression.diagonal_frames
- adapted.*.regression.full_frames
- adapted.*.single_speaker
- adapted.*.tau
- captions
- captions.acoustic
- captions.acoustic_scale
- captions.minutes
- captions.points
- captions.programme_minutes
- captions.reference
- captions.seed
- captions.sync
- captions.sync.acoustic_scale
- captions.sync.beam
- captions.sync.jump_cost
- captions.sync.mean_seconds
- captions.sync.readings
- cluster
- cluster.memory
- cluster.partition
- cluster.sbatch_options
- cluster.time
- cluster.train_above_minutes
- corpus
- corpus.dev_share
- corpus.dev_speakers
- corpus.excited
- corpus.exclude_talks
- corpus.max_held_out
- corpus.talk_types
- corpus.test_share
- corpus.test_speakers
- decode
- decode.acoustic_scale
- decode.beam
- decode.lattice_beam
- decode.max_active
- decode.max_arcs_per_frame
- decode.min_active
- description
- durations_of
- engine
- engine = builtin
- engine = kaldi
- features
- features.*.cmvn
- features.*.cmvn = mean
- features.*.cmvn = none
- features.*.cmvn = variance
- features.*.gate
- features.*.histogram
- features.*.mfcc
- features.*.mfcc.cepstral_lifter
- features.*.mfcc.dither
- features.*.mfcc.frame_length_ms
- features.*.mfcc.frame_shift_ms
- features.*.mfcc.high_freq
- features.*.mfcc.low_freq
- features.*.mfcc.num_ceps
- features.*.mfcc.num_mel_bins
- features.*.mfcc.preemphasis
- features.*.mfcc.sample_rate
- features.*.mfcc.use_energy
- features.*.mfcc.window
- features.*.mfcc.window = hamming
- features.*.mfcc.window = hanning
- features.*.mfcc.window = povey
- features.*.mfcc.window = rectangular
- games
- gates
- gates.*.clean
- gates.*.noisy
- gates.*.threshold
- graph
- graph.self_loop_scale
- graph.transition_scale
- jackknife
- jackknife.fold
- jackknife.folds
- language
- lexicon
- lexicons
- lexicons.*.oov_word
- lexicons.*.silence_phone
- lexicons.*.silence_probability
- lexicons.*.units
- lexicons.*.units = phones
- lexicons.*.units = syllables
- lexicons.*.word_position_phones
- likelihood_of
- lm
- lm.*.arpa
- lm.*.min_counts
- lm.*.mix
- lm.*.names
- lm.*.order
- lm.*.prune
- lm.*.recent
- lm.*.recent.hours
- lm.*.recent.source
- lm.*.recent.weight
- lm.*.select
- lm.*.select.keep
- lm.*.select.label
- lm.*.select.like
- lm.*.smoothing
- lm.*.smoothing = deleted-interpolation
- lm.*.smoothing = good-turing
- lm.*.smoothing = kneser-ney
- lm.*.subwords
- lm.*.subwords.min_count
- lm.*.subwords.units
- lm.*.subwords.words
- lm.*.text
- lm.*.vocabulary
- lm.*.weights
- name
- noise
- parts
- sets
- sets.*.conditions
- sets.*.conditions.*.noise
- sets.*.conditions.*.snr
- sets.*.conditions.*.speed
- sets.*.conditions.*.tag
- sets.*.conditions.*.tempo
- sets.*.from
- shard_minutes
- simulate
- simulate.games
- simulate.games.audio
- simulate.games.cache
- simulate.games.dev
- simulate.games.dev.games
- simulate.games.dev.plays
- simulate.games.noise
- simulate.games.noise.recordings
- simulate.games.noise.snr
- simulate.games.phrases
- simulate.games.records
- simulate.games.seed
- simulate.games.test
- simulate.games.test.games
- simulate.games.test.plays
- simulate.games.text
- simulate.games.train
- simulate.games.train.games
- simulate.games.train.plays
- simulate.games.voice
- simulate.games.voice.excited
- simulate.games.voice.normal
- simulate.games.voice.speed
- simulate.news
- simulate.news.archive
- simulate.news.dev
- simulate.news.dev.days
- simulate.news.dev.sentences
- simulate.news.manuscripts
- simulate.news.other_news
- simulate.news.seed
- simulate.news.snr
- simulate.news.test
- simulate.news.test.days
- simulate.news.test.sentences
- simulate.news.text
- simulate.news.train
- simulate.news.train.days
- simulate.news.train.sentences
- simulate.news.voice
- simulate.news.voice.excited
- simulate.news.voice.normal
- simulate.news.voice.speed
- simulate.speak_text
- simulate.speech
- simulate.speech.seed
- simulate.speech.sentences
- simulate.speech.speakers
- simulate.text
- situation
- situation.*.adaptation
- situation.*.beams
- situation.*.beams.max_active
- situation.*.beams.readings
- situation.*.beams.situations
- situation.*.beams.variants
- situation.*.beams.words
- situation.*.classifier
- situation.*.count_order
- situation.*.count_order = auto
- situation.*.count_order = reversed
- situation.*.count_order = written
- situation.*.cycle
- situation.*.excited
- situation.*.hindsight
- situation.*.lattices
- situation.*.method
- situation.*.method = best
- situation.*.method = paper
- situation.*.minimum_risk
- situation.*.pauses
- situation.*.pooling
- situation.*.recovery
- situation.*.situation_lm
- situation.*.vocabulary
- situation.*.weights
- situation.*.weights.doubt
- situation.*.weights.excited_penalty
- situation.*.weights.keyword_penalty
- situation.*.weights.lm_weight
- situation.*.weights.mixing_penalty
- situation.*.weights.situation_weight
- situation.*.weights.word_penalty
- situation.*.window
- speech
- sport
- stages
- systems
- systems.*.acoustic
- systems.*.adapted_passes
- systems.*.after
- systems.*.candidate
- systems.*.description
- systems.*.excited
- systems.*.first_pass
- systems.*.lm
- systems.*.n_best
- systems.*.situation
- systems.*.unsupervised
- systems.*.unsupervised.align
- systems.*.unsupervised.align.beam
- systems.*.unsupervised.align.engine
- systems.*.unsupervised.align.engine = builtin
- systems.*.unsupervised.align.engine = kaldi
- systems.*.unsupervised.align.retry_beam
- systems.*.unsupervised.map
- systems.*.unsupervised.map_variances
- systems.*.unsupervised.map_weights
- systems.*.unsupervised.minutes
- systems.*.unsupervised.mllr
- systems.*.unsupervised.mllr_iterations
- systems.*.unsupervised.regression
- systems.*.unsupervised.regression.bias_frames
- systems.*.unsupervised.regression.block_frames
- systems.*.unsupervised.regression.blocks
- systems.*.unsupervised.regression.classes
- systems.*.unsupervised.regression.diagonal_frames
- systems.*.unsupervised.regression.full_frames
- systems.*.unsupervised.single_speaker
- systems.*.unsupervised.tau
- systems.*.weights_of
- test_sets
- text
- tokens
- tokens = morae
- tokens = words
- track_code
- tuning
- tuning.choose_by
- tuning.lm_weights
- tuning.word_penalties
- version
recipes:
  an4:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - sets.three-speeds
  - features.main
  - lexicons.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.lda-mllt
  - acoustic.sat
  - acoustic.perturbed
  - lm.corpus
  - systems.mono
  - systems.triphone
  - systems.lda-mllt
  - systems.sat
  - systems.perturbed
  - systems.mllr
  baseball:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 9
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.lda-mllt
  - acoustic.sat
  - adapted.fmllr
  - adapted.mllr
  - adapted.normal
  - adapted.excited
  - lm.web
  - lm.dictated
  - lm.merged
  - lm.weighted
  - lm.tdlm
  - situation.paper
  - situation.unpooled
  - situation.best
  - situation.no-excited
  - situation.no-lattices
  - situation.no-counts
  - situation.no-pauses
  - situation.no-cycle
  - situation.no-recovery
  - situation.no-orders
  - situation.no-hindsight
  - situation.no-cues
  - situation.no-phrases
  - situation.no-risk
  - systems.unadapted
  - systems.fmllr
  - systems.mllr
  - systems.map
  - systems.web
  - systems.baseline
  - systems.excited
  - systems.paper
  - systems.situation
  - systems.unpooled
  - systems.no-excited
  - systems.no-lattices
  - systems.no-counts
  - systems.no-pauses
  - systems.no-cycle
  - systems.no-recovery
  - systems.no-orders
  - systems.no-hindsight
  - systems.no-cues
  - systems.no-phrases
  - systems.no-risk
  captions:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 11
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.lda-mllt
  - lm.corpus
  - systems.lda-mllt
  commonvoice:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - sets.three-speeds
  - sets.fast
  - features.main
  - features.paper
  - lexicons.syllables
  - lexicons.few-pauses
  - acoustic.mono
  - acoustic.paired
  - acoustic.syllable
  - acoustic.triphone
  - acoustic.skips-added
  - acoustic.skips-trained
  - acoustic.lda-mllt
  - acoustic.sat
  - acoustic.balanced
  - acoustic.perturbed
  - lm.corpus
  - systems.mono
  - systems.paired
  - systems.syllable
  - systems.triphone
  - systems.skips-added
  - systems.skips-trained
  - systems.lda-mllt
  - systems.sat
  - systems.balanced
  - systems.perturbed
  - systems.mllr
  csj:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.lda-mllt
  - acoustic.sat
  - lm.trigram
  - systems.triphone
  - systems.lda-mllt
  - systems.sat
  demo:
  - stage 0
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 9
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.lda-mllt
  - acoustic.sat
  - adapted.fmllr
  - adapted.mllr
  - adapted.normal
  - adapted.excited
  - lm.web
  - lm.dictated
  - lm.merged
  - lm.weighted
  - lm.tdlm
  - situation.paper
  - situation.unpooled
  - situation.best
  - situation.no-excited
  - situation.no-lattices
  - situation.no-counts
  - situation.no-pauses
  - situation.no-cycle
  - situation.no-recovery
  - situation.no-orders
  - situation.no-hindsight
  - situation.no-cues
  - situation.no-phrases
  - situation.no-risk
  - systems.unadapted
  - systems.mllr
  - systems.map
  - systems.baseline
  - systems.excited
  - systems.paper
  - systems.situation
  emotion:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - adapted.normal
  - adapted.excited
  - lm.sentences
  - systems.unadapted
  - systems.baseline
  - systems.emotion
  football:
  - stage 0
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 9
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - adapted.normal
  - adapted.excited
  - lm.dictated
  - lm.merged
  - lm.weighted
  - lm.tdlm
  - situation.best
  - systems.baseline
  - systems.situation
  news:
  - stage 0
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - acoustic.triphone-skips
  - adapted.anchor
  - adapted.anchor-skips
  - lm.general
  - lm.sports
  - lm.interpolation
  - lm.tdlm
  - lm.roster
  - lm.subwords
  - systems.general
  - systems.sports
  - systems.interpolation
  - systems.tdlm
  - systems.general+skips
  - systems.sports+skips
  - systems.interpolation+skips
  - systems.tdlm+skips
  - systems.roster
  - systems.subwords
  noise:
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 10
  - stage 12
  - stage 13
  - sets.noisy-train
  - sets.dev
  - sets.test
  - features.main
  - features.histogram
  - acoustic.mono
  - acoustic.plain
  - acoustic.histogram-mono
  - acoustic.histogram
  - acoustic.multi-condition
  - lm.corpus
  - systems.plain
  - systems.histogram
  - systems.multi-condition
  tennis:
  - stage 0
  - stage 1
  - stage 2
  - stage 3
  - stage 4
  - stage 5
  - stage 6
  - stage 7
  - stage 8
  - stage 9
  - stage 10
  - stage 12
  - stage 13
  - features.main
  - acoustic.mono
  - acoustic.triphone
  - adapted.normal
  - adapted.excited
  - lm.dictated
  - lm.merged
  - lm.weighted
  - lm.tdlm
  - situation.best
  - systems.baseline
  - systems.situation
all:
- InputError
- JikkyoError
- Recogniser
- TranscribeSettings
- highlights
- load_model
- structure
- sync
- transcribe
python:
  jikkyo.acoustic: null
  jikkyo.acoustic.adaptation:adapt: system shards lang settings mapper
  jikkyo.acoustic.system:read_system: folder
  jikkyo.acoustic.system:write_system: system folder
  jikkyo.acoustic.topologies:topology_path: name
  jikkyo.acoustic.training:train: shards lang settings mapper previous= previous_lang=
  jikkyo.acoustic.unsupervised:estimate_transforms: system stats
  jikkyo.api: null
  jikkyo.broadcast: null
  jikkyo.captions: null
  jikkyo.captions.configurations:Pair: before after misstatement=
  jikkyo.captions.configurations:Pair.before: null
  jikkyo.captions.configurations:basic: sounds pair
  jikkyo.captions.configurations:parallel: sounds pairs
  jikkyo.captions.configurations:series: sounds pairs
  jikkyo.captions.settings:StudySettings: '* reference= acoustic minutes= acoustic_scale= programme_minutes= points= seed= sync='
  jikkyo.captions.settings:StudySettings.acoustic: null
  jikkyo.captions.settings:StudySettings.minutes: null
  jikkyo.captions.settings:StudySettings.programme_minutes: null
  jikkyo.captions.settings:StudySettings.reference: null
  jikkyo.captions.settings:StudySettings.seed: null
  jikkyo.captions.settings:StudySettings.sync: null
  jikkyo.captions.study.experiments:Comparison: null
  jikkyo.captions.study.experiments:Study: listener clips settings
  jikkyo.captions.study.experiments:Study.misstatements: self
  jikkyo.captions.study.experiments:Study.scoring_states: self
  jikkyo.captions.study.experiments:Study.several_pairs: self
  jikkyo.captions.study.experiments:Study.unknown_words: self
  jikkyo.captions.study.experiments:Study.wrong_readings: self
  jikkyo.captions.study.experiments:pooled: comparisons
  jikkyo.captions.study.programmes:Clip: samples rate speaker= text= onset= phrases=
  jikkyo.captions.study.programmes:Clip.phrases: null
  jikkyo.captions.study.programmes:Clip.seconds: null
  jikkyo.captions.study.programmes:Clip.speaker: null
  jikkyo.captions.study.programmes:Clip.text: null
  jikkyo.captions.study.programmes:in_programmes: clips minutes
  jikkyo.captions.study.programmes:load_clips: data reference language rate
  jikkyo.captions.study.programmes:read_phone_ctm: path
  jikkyo.captions.study.trials:run_trial: listener trial settings
  jikkyo.captions.study.trials:trials: clips other_text seed
  jikkyo.captions.study:exhibits: null
  jikkyo.captions.study:exhibits.comparison_exhibits: title comparison
  jikkyo.captions.study:exhibits.comparison_results: set_name comparison
  jikkyo.captions.study:exhibits.error_plot: comparison
  jikkyo.captions.study:exhibits.trial_results: trials
  jikkyo.captions.study:exhibits.trial_table: trials
  jikkyo.captions.sync:Listener: front_end systems language silence_phone= syllabic=
  jikkyo.captions.sync:Listener.front_end: null
  jikkyo.captions.sync:Listener.language: null
  jikkyo.captions.sync:Listener.silence_phone: null
  jikkyo.captions.sync:Listener.systems: null
  jikkyo.cli: null
  jikkyo.cli.main:main: ''
  jikkyo.corpora: null
  jikkyo.corpora.corpus:Corpus: layout train dev= test= language= lexicon= lm= morae= mora_lm= extra_tests= synthetic= seconds=
  jikkyo.corpora.corpus:Corpus.language: null
  jikkyo.corpora.corpus:Corpus.lexicon: null
  jikkyo.corpora.corpus:Corpus.lm: null
  jikkyo.corpora.corpus:Corpus.morae: null
  jikkyo.corpora.corpus:Corpus.seconds: null
  jikkyo.corpora.corpus:Corpus.sets: null
  jikkyo.corpora.corpus:Corpus.synthetic: null
  jikkyo.corpora.corpus:Corpus.test: null
  jikkyo.corpora.corpus:Corpus.train: null
  jikkyo.corpora.corpus:CorpusSettings: '* dev_share= test_share= max_held_out= dev_speakers= test_speakers= excited= talk_types= exclude_talks='
  jikkyo.corpora.corpus:CorpusSettings.excited: null
  jikkyo.corpora.corpus:CorpusSettings.exclude_talks: null
  jikkyo.corpora.corpus:CorpusSettings.talk_types: null
  jikkyo.corpora.corpus:NO_DATA: null
  jikkyo.corpora.csj_files:Stretch: side start end line written= spoken=
  jikkyo.corpora.csj_files:Stretch.end: null
  jikkyo.corpora.csj_files:Stretch.line: null
  jikkyo.corpora.csj_files:Stretch.masked: null
  jikkyo.corpora.csj_files:Stretch.side: null
  jikkyo.corpora.csj_files:Stretch.spoken: null
  jikkyo.corpora.csj_files:Stretch.start: null
  jikkyo.corpora.csj_files:Stretch.written: null
  jikkyo.corpora.csj_files:read_talk: path
  jikkyo.corpora.games:games_data: games problems=
  jikkyo.corpora.prepare:prepare_corpus: folder settings=
  jikkyo.errors:InputError: cause path= line=
  jikkyo.features: null
  jikkyo.features.audio:probe: source
  jikkyo.features.frontend:FrontEndSettings: '* mfcc= cmvn= histogram= gate='
  jikkyo.features.frontend:FrontEndSettings.mfcc: null
  jikkyo.features.frontend:fit_front_end: settings arks speakers mapper=
  jikkyo.features.frontend:read_front_end: path
  jikkyo.features.frontend:write_front_end: path front_end
  jikkyo.files:write_lines: path lines
  jikkyo.files:write_text: path text
  jikkyo.kaldi: null
  jikkyo.kaldi.datadir:AudioSource: path= command=
  jikkyo.kaldi.datadir:AudioSource.path: null
  jikkyo.kaldi.datadir:DataDir: recordings utterances
  jikkyo.kaldi.datadir:DataDir.recordings: null
  jikkyo.kaldi.datadir:DataDir.speakers: null
  jikkyo.kaldi.datadir:DataDir.subset: self utterances
  jikkyo.kaldi.datadir:DataDir.utterances: null
  jikkyo.kaldi.datadir:Utterance: id recording speaker start= end= text= emotion= channel= origin=
  jikkyo.kaldi.datadir:Utterance.emotion: null
  jikkyo.kaldi.datadir:Utterance.end: null
  jikkyo.kaldi.datadir:Utterance.id: null
  jikkyo.kaldi.datadir:Utterance.speaker: null
  jikkyo.kaldi.datadir:Utterance.start: null
  jikkyo.kaldi.datadir:Utterance.text: null
  jikkyo.kaldi.datadir:is_data_dir: folder
  jikkyo.kaldi.datadir:merge: parts
  jikkyo.kaldi.datadir:read_data_dir: folder problems=
  jikkyo.kaldi.datadir:read_keyed: path problems=
  jikkyo.kaldi.datadir:safe_id: name
  jikkyo.kaldi.datadir:utterance_id: speaker recording start
  jikkyo.kaldi.lang:read_lang: folder
  jikkyo.kaldi.lang:write_lang: lang folder
  jikkyo.kaldi.programs:find_program: name
  jikkyo.kaldi.tables:read_matrices: path
  jikkyo.kaldi.tables:write_matrices: path items * scp= text= compress=
  jikkyo.kernels:kernel: function
  jikkyo.lm: null
  jikkyo.lm.arpa:write_arpa: path model
  jikkyo.lm.catalogue:Catalogue: settings sources dev= names= language=
  jikkyo.lm.catalogue:Catalogue.build: self name broadcast= max_order=
  jikkyo.lm.catalogue:Catalogue.later_weight: self name
  jikkyo.lm.catalogue:Catalogue.varies: self name broadcasts=
  jikkyo.lm.long_term:parts_of: models name
  jikkyo.lm.sources:Broadcast: start= roster= sentences=
  jikkyo.lm.sources:Broadcast.start: null
  jikkyo.model: null
  jikkyo.model.lexicons:LexiconSettings: '* word_position_phones= silence_probability= silence_phone= oov_word= units='
  jikkyo.model.lexicons:LexiconSettings.silence_phone: null
  jikkyo.model.lexicons:LexiconSettings.units: null
  jikkyo.model.lexicons:build_lang: lexicon settings phones=
  jikkyo.model.lexicons:phone_table: language lexicon settings
  jikkyo.parallel:Mapper: null
  jikkyo.parallel:Mapper.map: self name function tasks
  jikkyo.pipeline: null
  jikkyo.pipeline.experiment:Experiment: recipe work jobs local
  jikkyo.pipeline.experiment:Experiment.audio_inputs: self front_end set_name
  jikkyo.pipeline.experiment:Experiment.corpus: null
  jikkyo.pipeline.experiment:Experiment.features: self front_end set_name
  jikkyo.pipeline.experiment:Experiment.games_folder: null
  jikkyo.pipeline.experiment:Experiment.jobs: null
  jikkyo.pipeline.experiment:Experiment.lang: self model
  jikkyo.pipeline.experiment:Experiment.language: self names=
  jikkyo.pipeline.experiment:Experiment.local: null
  jikkyo.pipeline.experiment:Experiment.prepared: self name
  jikkyo.pipeline.experiment:Experiment.prepared_sets: null
  jikkyo.pipeline.experiment:Experiment.recipe: null
  jikkyo.pipeline.experiment:Experiment.rules: null
  jikkyo.pipeline.experiment:Experiment.shards: self front_end set_name emotion=
  jikkyo.pipeline.experiment:Experiment.source: self set_name
  jikkyo.pipeline.experiment:Experiment.speech_folder: null
  jikkyo.pipeline.experiment:Experiment.spoken_text: null
  jikkyo.pipeline.experiment:Experiment.sport: null
  jikkyo.pipeline.experiment:Experiment.sport_terms: null
  jikkyo.pipeline.experiment:Experiment.systems: null
  jikkyo.pipeline.experiment:Experiment.text_paths: null
  jikkyo.pipeline.experiment:Experiment.trainers: self set_name
  jikkyo.pipeline.experiment:Experiment.weights: self system
  jikkyo.pipeline.experiment:Experiment.will_simulate: null
  jikkyo.pipeline.experiment:Experiment.work: null
  jikkyo.pipeline.plan:Decoding: acoustic graph n_best unsupervised partner= adapted_passes=
  jikkyo.pipeline.plan:Decoding.acoustic: null
  jikkyo.pipeline.plan:Decoding.adapted_passes: null
  jikkyo.pipeline.plan:Decoding.graph: null
  jikkyo.pipeline.plan:Decoding.n_best: null
  jikkyo.pipeline.plan:Decoding.name: null
  jikkyo.pipeline.plan:Decoding.partner: null
  jikkyo.pipeline.plan:Decoding.unsupervised: null
  jikkyo.pipeline.plan:GENERAL: null
  jikkyo.pipeline.plan:Graph: tree lm order
  jikkyo.pipeline.plan:Graph.lm: null
  jikkyo.pipeline.plan:Graph.name: null
  jikkyo.pipeline.plan:Graph.order: null
  jikkyo.pipeline.plan:Graph.tree: null
  jikkyo.pipeline.plan:arpa_name: broadcast order=
  jikkyo.pipeline.plan:decodings: recipe system
  jikkyo.pipeline.prepared:merge_lexicons: paths
  jikkyo.pipeline.prepared:write_column: path values
  jikkyo.pipeline.recipe:CORPUS_LM: null
  jikkyo.pipeline.shards:split_evenly: utterances seconds minutes
  jikkyo.pipeline.stages: null
  jikkyo.pipeline.targets:Target: folder make inputs= settings= name=
  jikkyo.pipeline.targets:Target.folder: null
  jikkyo.pipeline.targets:Target.inputs: null
  jikkyo.pipeline.targets:Target.name: null
  jikkyo.pipeline.targets:Target.settings: null
  jikkyo.pipeline.tasks: null
  jikkyo.pipeline.tasks.analyses:analyses: experiment
  jikkyo.pipeline.tasks.decoding:ShardJob: shard broadcasts acoustic graph settings engine
  jikkyo.pipeline.tasks.decoding:ShardJob.acoustic: null
  jikkyo.pipeline.tasks.decoding:ShardJob.decode: self transforms out
  jikkyo.pipeline.tasks.decoding:ShardJob.engine: null
  jikkyo.pipeline.tasks.decoding:ShardJob.gaussian_stats: self transforms lattices
  jikkyo.pipeline.tasks.decoding:ShardJob.graph: null
  jikkyo.pipeline.tasks.decoding:ShardJob.rescore_acoustics: self transforms adaptation lattices out
  jikkyo.pipeline.tasks.decoding:ShardJob.rescore_lm: self lm settings n_best lattices out
  jikkyo.pipeline.tasks.decoding:ShardJob.settings: null
  jikkyo.pipeline.tasks.decoding:ShardJob.transform_stats: self transforms lattices
  jikkyo.pipeline.tasks.decoding:compile_graph: acoustic lang_folder settings arpa out
  jikkyo.pipeline.tasks.decoding:graph_file: folder broadcast
  jikkyo.pipeline.tasks.decoding:lm_of_recordings: lm
  jikkyo.pipeline.tasks.evaluation:choose_best: experiment evaluation
  jikkyo.pipeline.tasks.evaluation:gather: experiment
  jikkyo.pipeline.tasks.evaluation:with_best: evaluation winner
  jikkyo.pipeline.tasks.evaluation:with_conditions: experiment evaluation
  jikkyo.pipeline.tasks.evaluation:write_scores: out evaluation extra=
  jikkyo.pipeline.tasks.extraction:extract_shard: data mfcc condition ark
  jikkyo.pipeline.tasks.folds:fold_of_corpus: corpus jackknife
  jikkyo.pipeline.tasks.folds:fold_of_games: games jackknife
  jikkyo.pipeline.tasks.kaldi_data:write_kaldi_data: experiment features set_name out
  jikkyo.pipeline.tasks.language_models:broadcasts: experiment
  jikkyo.pipeline.tasks.language_models:make_catalogue: experiment
  jikkyo.pipeline.tasks.language_models:oracle_sets: experiment name
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet: experiment system set_name
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet.by_game: self
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet.by_shard: self
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet.excited: self
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet.inputs: null
  jikkyo.pipeline.tasks.lattice_sets:LatticeSet.references: self
  jikkyo.pipeline.tasks.lm_figures:perplexity_table: experiment models names
  jikkyo.pipeline.tasks.lm_figures:unseen_name_results: experiment evaluation
  jikkyo.pipeline.tasks.lm_figures:with_parts: experiment evaluation
  jikkyo.pipeline.tasks.noise:conditions_of: experiment set_name
  jikkyo.pipeline.tasks.noise:noise_recordings: recipe
  jikkyo.pipeline.tasks.noise:wants_noise: recipe
  jikkyo.pipeline.tasks.noise:write_beds: recipe out
  jikkyo.pipeline.tasks.packaging:describe: experiment name
  jikkyo.pipeline.tasks.packaging:model_parts: experiment name
  jikkyo.pipeline.tasks.packaging:package: experiment name out
  jikkyo.pipeline.tasks.passes:Passes: experiment decoding set_name out
  jikkyo.pipeline.tasks.passes:Passes.decode: self settings
  jikkyo.pipeline.tasks.passes:Passes.finish: self
  jikkyo.pipeline.tasks.passes:Passes.gather: self method
  jikkyo.pipeline.tasks.passes:Passes.own: self job by_speaker
  jikkyo.pipeline.tasks.passes:Passes.own_transforms: self job
  jikkyo.pipeline.tasks.passes:Passes.rescore: self method arguments
  jikkyo.pipeline.tasks.recognition:best_paths: piece weights sport language
  jikkyo.pipeline.tasks.recognition:rescore_game: piece model
  jikkyo.pipeline.tasks.recognition:write_outcomes: folder outcomes
  jikkyo.pipeline.tasks.spectra:write_spectra: experiment noises rate out
  jikkyo.pipeline.tasks.trained:model_targets: experiment entries make
  jikkyo.pipeline.tasks.trained:with_engine: entry recipe
  jikkyo.pipeline.tasks.trained:write_trained: trained out
  jikkyo.pipeline.tasks.tuning:tune_emotion: dev weights mapper
  jikkyo.pipeline.tasks.tuning:tune_lm_weight: dev tuning mapper
  jikkyo.pipeline.tasks.tuning:tune_situation: dev model start mapper
  jikkyo.pipeline.tasks:preparation: null
  jikkyo.pipeline.tasks:preparation.audio_elsewhere: described
  jikkyo.pipeline.tasks:preparation.check_given: experiment
  jikkyo.pipeline.tasks:preparation.checked_games: experiment
  jikkyo.pipeline.tasks:preparation.describe_corpus: recipe corpus out
  jikkyo.pipeline.tasks:preparation.write_corpus_set: experiment corpus name out
  jikkyo.pipeline.tasks:preparation.write_games_set: experiment games split out
  jikkyo.pipeline.tasks:preparation.write_text_sources: experiment games out
  jikkyo.report: null
  jikkyo.report.experiment:write_report: path works
  jikkyo.report.runs:EVALUATION: null
  jikkyo.report.runs:find_exhibits: work
  jikkyo.resources: null
  jikkyo.scoring: null
  jikkyo.scoring.exhibits:write_exhibits: folder exhibits
  jikkyo.scoring.gate:fit_gate: dev settings
  jikkyo.scoring.gate:with_gate: evaluation name gate
  jikkyo.scoring.results:read_results: path
  jikkyo.scoring.results:write_results: path results
  jikkyo.search: null
  jikkyo.search.beam: null
  jikkyo.search.determinise: null
  jikkyo.search.grammar: null
  jikkyo.search.graph: null
  jikkyo.search.likelihood: null
  jikkyo.search.paths:best_words: lattice grid
  jikkyo.search.paths:n_best: lattice n lm_weight word_penalty=
  jikkyo.search.paths:oracle_errors: lattice reference
  jikkyo.search.paths:prune: lattice beam lm_weight
  jikkyo.search.rescoring:LmRescorer: model lang transitions settings=
  jikkyo.search.rescoring:LmRescorer.rescore: self lattice
  jikkyo.search.rescoring:rescore_acoustics: lattice scorer transitions features
  jikkyo.search.word_alignment:WordAligner: lang transitions
  jikkyo.simulate: null
  jikkyo.simulate.corpus:simulate_corpus: language settings out mapper
  jikkyo.simulate.corpus:simulate_text: sport settings out
  jikkyo.simulate.games:check_simulation: sport settings
  jikkyo.simulate.games:simulate_games: sport settings out mapper
  jikkyo.simulate.news:check_news: settings
  jikkyo.simulate.news:simulate_news: settings out mapper
  jikkyo.simulate.phrases:general_phrases: language
  jikkyo.simulate.phrases:phrases_path: sport given
  jikkyo.simulate.phrases:read_phrases: path sport
  jikkyo.simulate.records:GameRecord: id path plays credit=
  jikkyo.simulate.records:GameRecord.id: null
  jikkyo.simulate.records:GameRecord.path: null
  jikkyo.simulate.records:GameRecord.plays: null
  jikkyo.simulate.records:Play: event line= before= after= facts= thrown=
  jikkyo.simulate.records:Play.before: null
  jikkyo.simulate.records:Play.event: null
  jikkyo.simulate.records:Play.line: null
  jikkyo.simulate.settings:NewsSettings: '* seed= text= archive= other_news= manuscripts= train= dev= test= voice= snr='
  jikkyo.simulate.settings:NewsSettings.seed: null
  jikkyo.simulate.settings:NewsSettings.snr: null
  jikkyo.simulate.settings:NewsSettings.test: null
  jikkyo.simulate.settings:NewsSettings.text: null
  jikkyo.simulate.settings:NewsSettings.train: null
  jikkyo.simulate.settings:SimulationSettings: '* seed= audio= phrases= records= text= train= dev= test= voice= noise= cache='
  jikkyo.simulate.settings:SimulationSettings.noise: null
  jikkyo.simulate.settings:SimulationSettings.phrases: null
  jikkyo.simulate.settings:SimulationSettings.seed: null
  jikkyo.simulate.settings:SimulationSettings.test: null
  jikkyo.simulate.settings:SimulationSettings.text: null
  jikkyo.simulate.settings:SimulationSettings.train: null
  jikkyo.situation: null
  jikkyo.situation.model:learn: sport games settings= language=
  jikkyo.situation.model:load_model: path
  jikkyo.situation.model:save_model: model path
  jikkyo.situation.rules:Sport: source path=
  jikkyo.situation.rules:Sport.language: self code
  jikkyo.sums:sum_by_speaker: parts
  jikkyo.text: null
  jikkyo.text.decoding:fold: text
  jikkyo.text.decoding:read_lines: path
  jikkyo.text.decoding:split_lines: text
  jikkyo.text.games:AUDIO_SUFFIXES: null
  jikkyo.text.games:find_extra: folder stem suffixes=
  jikkyo.text.games:game_files: folder
  jikkyo.text.games:read_games: folder splits= problems=
  jikkyo.text.games:split_folders: folder
  jikkyo.text.japanese:as_word: text
  jikkyo.text.kana:kana_phones: kana
  jikkyo.text.kana:split_morae: kana
  jikkyo.text.lexicon:Lexicon: null
  jikkyo.text.lexicon:Pronunciation: null
  jikkyo.text.lexicon:read_lexicon: path
  jikkyo.text.lexicon:write_lexicon: path lexicon
  jikkyo.text.problems:gathering: problems
  jikkyo.text.tables:Record: path line cells
  jikkyo.text.tables:Record.error: self cause
  jikkyo.text.tables:Record.line: null
  jikkyo.text.tables:Record.path: null
  jikkyo.text.tables:Record.seconds: self column
  jikkyo.text.tables:parse_table: data path required= optional= aliases= headerless= problems=
  jikkyo.text.tables:read_table: path required= optional= aliases= headerless= problems=
  jikkyo:InputError: cause path= line=
  jikkyo:JikkyoError: null
  jikkyo:Recogniser: model roster= manuscripts= starts_at= settings=
  jikkyo:Recogniser.live: self blocks
  jikkyo:Recogniser.transcribe: self audio
  jikkyo:TranscribeSettings: '* detection= adapt= adaptation_seconds= manuscript_hours= jobs='
  jikkyo:TranscribeSettings.jobs: null
  jikkyo:highlights: game * events= where= name= excited=
  jikkyo:load_model: folder
  jikkyo:structure: transcript model= * sport=
  jikkyo:sync: audio script model * out= roster=
  jikkyo:transcribe: audio model * roster= manuscripts= starts_at= settings=
