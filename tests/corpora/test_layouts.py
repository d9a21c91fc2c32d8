"""The layouts that list utterances, as people have them. Each follows its own project's manual."""

import csv
import gzip
import json

import pytest
from support.recordings import write_files, write_noise

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.corpora.listing import part_named
from jikkyo.corpora.prepare import find_layout, prepare_corpus, read_corpus
from jikkyo.formats.textgrid import write_tiers
from jikkyo.formats.tiers import Interval
from jikkyo.kaldi.datadir import read_data_dir, write_data_dir

SAID = "the ball is in play"


def read(path, **settings):
    """The corpus before anything is held out, and its problems as `FILE:LINE`."""
    problems = []
    corpus = read_corpus(path, CorpusSettings(**settings), problems)
    places = (f"{p.path.name}:{p.line}" if p.line else p.path.name for p in problems)
    return corpus, sorted(places)


def speakers(corpus):
    return [data.speakers for data in corpus.sets.values()]


def spans(data):
    return [(u.speaker, u.start, u.end, u.channel, u.text) for u in data.utterances]


def write_lines(path, objects):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = "".join(f"{o if isinstance(o, str) else json.dumps(o)}\n" for o in objects).encode()
    path.write_bytes(gzip.compress(text) if path.suffix == ".gz" else text)


def write_pairs(folder, names, suffix=".lab"):
    for name in names:
        write_noise(folder / f"{name}.wav")
    return write_files(folder, {name + suffix: SAID for name in names})


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("librispeech_cuts_test-clean.jsonl.gz", "test-clean"),
        ("train_manifest.json", "train"),
        ("Validation", "dev"),
        ("train_dev", "dev"),
        ("eval92", "test-92"),
        ("contest", None),
        ("devon", None),
    ],
)
def test_a_name_tells_its_set(name, part):
    assert part_named(name) == part


def test_librispeech(tmp_path):
    parts = {"train-clean-100": (1, 13), "dev-clean": (2,), "test-clean": (3,), "test-other": (4,)}
    for part, readers in parts.items():
        for reader in readers:
            chapter = tmp_path / "LibriSpeech" / part / str(reader) / "7"
            write_noise(chapter / f"{reader}-7-0000.flac")
            write_files(chapter, {f"{reader}-7.trans.txt": f"{reader}-7-0000 IT'S A BALL\n"})
    write_files(tmp_path / "LibriSpeech", {"SPEAKERS.TXT": ";ID |SEX\n", "BOOKS.TXT": "1 | A\n"})
    corpus = prepare_corpus(tmp_path)
    assert (corpus.layout, corpus.language) == ("librispeech", "en")
    assert speakers(corpus) == [["1", "13"], ["2"], ["3", "4"]]
    assert [u.id for u in corpus.extra_tests["test-other"].utterances] == ["4-7-0000"]
    assert speakers(read(tmp_path / "LibriSpeech/dev-clean")[0]) == [["2"], [], []]


def test_jsut_with_all_its_problems(tmp_path):
    for key in ("BASIC5000_0001", "BASIC5000_0004"):
        write_noise(tmp_path / "basic5000/wav" / f"{key}.wav")
    lines = (
        "BASIC5000_0001:時刻は1:30です。\nBASIC5000_0002:音がない\nno colon\nBASIC5000_0004:雨\n"
    )
    files = {"transcript_utf8.txt": lines, "recording_info.txt": "x", "wav/BASIC5000_0004.wav": "x"}
    write_files(tmp_path / "basic5000", files)
    corpus, problems = read(tmp_path)
    assert (corpus.language, corpus.train.utterances[0].text) == ("ja", "時刻は1:30です。")
    assert problems == [f"transcript_utf8.txt:{line}" for line in (2, 3, 4)]


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("{s}/{n}", "a b c d e"),  # the same file names in every folder
        ("{s}/wav/take {n}", "a b c d e"),
        ("{s}/chapter{n}/{s}-{n}", "a b c d e"),
        ("{s}_{n}", "a b c d e"),
        ("{s}{n}", "a0 a1 b0 b1 c0 c1 d0 d1 e0 e1"),
    ],
)
def test_speakers_are_told_by_folder_or_name_and_kept_apart(tmp_path, caplog, pattern, found):
    write_pairs(tmp_path / "in", [pattern.format(s=s, n=n) for s in "abcde" for n in range(2)])
    corpus = prepare_corpus(tmp_path / "in")
    assert sorted(s for part in speakers(corpus) for s in part) == found.split()
    assert len(corpus.seconds) == 10 and "names no speaker" in caplog.text
    write_data_dir(tmp_path / "out", corpus.train)
    assert read_data_dir(tmp_path / "out") == corpus.train
    in_order = [u.speaker for u in corpus.train.utterances]
    assert in_order == sorted(in_order)


def test_a_pattern_names_the_speakers(tmp_path):
    write_pairs(tmp_path, ["an1-x", "an2-x", "an1-y"], ".txt")
    assert read(tmp_path, speaker_pattern=r"-(\w)\.wav$")[0].train.speakers == ["x", "y"]


def test_transcripts_may_lie_apart_and_be_saved_in_any_way(tmp_path):
    for name in ("wav48/p1/1.WAV", "wav48/p2/1.wav", "wav48/p2/2.wav", "wav48/p2/3.wav"):
        write_noise(tmp_path / name)
    files = {
        "txt/p1/1.TXT": "\ufeff1 2 3\r\n",
        "txt/p2/1.txt": "0 46797 She had\n",  # TIMIT
        "txt/p2/2.txt": "0.1\t0.4\tyes\n\\\t100\t200\n0.5\t0.9\tno\n",  # Audacity
        "wav48/p2/3.lab": "0 100 sil\n100 300 a\n",
        "wav48/p2/3.txt": "two\nlines\n",
        "speaker-info.txt": "ID AGE\n1 23\n",
        "speakers.csv": "id,age\n1,23\n",
    }
    corpus, problems = read(write_files(tmp_path, files))
    said = [(u.speaker, u.text) for u in corpus.train.utterances]
    assert not problems
    assert said == [("p1", "1 2 3"), *(("p2", t) for t in ("She had", "yes", "no", "two lines"))]


def test_broken_pairs_are_all_listed(tmp_path, caplog):
    write_pairs(tmp_path, "abcde")
    (tmp_path / "a.wav").unlink()
    (tmp_path / "b.lab").unlink()
    write_files(tmp_path, {"c.wav": "not audio", "d.lab": "\n0 100 sil\n100 300 a\n"})
    assert read(tmp_path)[1] == ["a.lab", "c.lab:1", "d.lab:2"]
    assert "b.wav is not used" in caplog.text


def test_each_tier_is_a_speaker_with_a_channel_of_a_stereo(tmp_path):
    write_noise(tmp_path / "talk.wav", channels=2)
    tiers = {"Ann": [Interval(0, 0.6, "hello")], "Bo": [Interval(0, 0.5, "hi")]}
    write_tiers(tmp_path / "talk.TextGrid", tiers | {"notes": [Interval(0, 1, "loud")]}, 1)
    corpus, _ = read(tmp_path)
    assert spans(corpus.train) == [("Ann", 0, 0.6, 0, "hello"), ("Bo", 0, 0.5, 1, "hi")]

    write_noise(tmp_path / "talk.wav")  # in mono, they look like two spellings of one utterance
    assert read(tmp_path)[1] == ["talk.TextGrid"]
    assert [u.text for u in read(tmp_path, tiers=["Bo"])[0].train.utterances] == ["hi"]


def test_an_aligners_words_become_utterances(tmp_path):
    words = [(0.1, 0.3, "fly"), (0.3, 0.4, "sp"), (0.4, 0.5, "ball"), (1.5, 1.7, "out")]
    for name in "ab":
        write_noise(tmp_path / name / "1.wav", seconds=2)
        tiers = {"words": [Interval(*word) for word in words], "phones": [Interval(0.1, 0.2, "f")]}
        write_tiers(tmp_path / name / "1.TextGrid", tiers, 2)
    found = spans(read(tmp_path)[0].train)
    assert found[2:] == [("b", 0, 0.7, None, "fly ball"), ("b", 1.3, 1.9, None, "out")]


def test_games_are_still_games(tmp_path):
    write_noise(tmp_path / "a/g.wav")
    tiers = {"text": [Interval(0, 1, "ball")], "events": [Interval(0, 1, "ball")]}
    write_tiers(tmp_path / "a/g.TextGrid", tiers, 1)
    write_noise(write_files(tmp_path / "b", {"g.tsv": "strat\tend\ttext\n"}) / "g.wav")
    write_noise(write_files(tmp_path / "c", {"g.txt": "start\tend\ttext\n0\t1\ta\n"}) / "g.wav")
    assert {find_layout(tmp_path / name)[0] for name in "abc"} == {"games_folder"}


def test_nemo(tmp_path, caplog):
    write_noise(tmp_path / "wav/long.wav", seconds=3)
    write_files(tmp_path, {"wav/t.txt": "from a file\n"})
    rows = [
        {"audio_filepath": "wav/long.wav", "duration": 1, "text": SAID, "speaker": 0},
        {
            "audio_filepath": "../wav/long.wav",
            "offset": 1,
            "duration": 0.5,
            "text": "",
            "speaker": 1,
        },
    ]
    moved = {"audio_filepath": "/gone/wav/long.wav", "offset": 2, "text_filepath": "wav/t.txt"}
    write_lines(tmp_path / "manifests/train_manifest.json.gz", rows)
    write_lines(tmp_path / "manifests/val.jsonl", [moved | {"duration": None, "speaker": 2}])
    corpus, problems = read(tmp_path)
    assert spans(corpus.train) == [("0", 0, 1, None, SAID), ("1", 1, 1.5, None, "")]
    assert (spans(corpus.dev), problems) == ([("2", 2, None, None, "from a file\n")], [])
    assert "the files in /gone are taken from" in caplog.text
    assert read(tmp_path / "manifests/val.jsonl")[0].train.speakers == ["2"]


def test_a_broken_manifest_has_every_problem_listed_by_line(jikkyo, tmp_path):
    good = {"audio_filepath": str(write_noise(tmp_path / "a.wav")), "duration": 1, "text": SAID}
    write_files(tmp_path, {"bad.wav": "not audio"})
    rows = [
        good,
        '{"audio_filepath": "a.wav", ',
        good | {"audio_filepath": "gone.wav"},
        good | {"audio_filepath": "bad.wav"},
        good | {"text": None},
        good | {"duration": "long"},
        good | {"offset": 900},
        good | {"text": "other words"},
        good | {"audio_filepath": "https://example.org/a.wav"},
        "[]",
    ]
    write_lines(tmp_path / "train.json", rows)
    write_lines(tmp_path / "test.json", [good])
    expected = [f"train.json:{line}" for line in range(1, 11)]  # the first is in test too
    assert read(tmp_path)[1] == sorted(expected)
    for command in (
        ["validate"],
        ["run", "--recipe=my-corpus", f"--work={tmp_path}-w", "--speech"],
    ):
        done = jikkyo(*command, tmp_path)
        assert done.exit_code == 2 and all(f"{place}: " in done.stderr for place in expected)


def recording(key, *sources):
    listed = [{"type": "file", "channels": channels, "source": name} for name, channels in sources]
    return {"id": key, "sources": listed, "sampling_rate": 8000, "duration": 1.0}


def supervision(key, of, start=0.0, duration=0.5, **more):
    place = {"id": key, "recording_id": of, "start": start, "duration": duration}
    return place | {"channel": 0, "text": SAID, "speaker": key, "language": "English"} | more


def test_lhotse_recordings_and_supervisions(tmp_path):
    write_noise(tmp_path / "both.wav", channels=2)
    write_noise(tmp_path / "third.wav")
    piped = recording("p", ("touch ran", [0]))
    piped["sources"][0]["type"] = "command"
    recordings = [recording("r", ("both.wav", [0, 1]), ("third.wav", [2])), piped]
    said = [
        supervision("a", "r", channel=1),
        supervision("b", "r", duration=1.0, channel=2),
        supervision("c", "r", 0.5, channel=[0, 1]),
        supervision("d", "r", channel=3),
        supervision("e", "unknown"),
        supervision("f", "p"),
        supervision("g", "p"),
    ]
    write_lines(tmp_path / "x_recordings_all.jsonl.gz", recordings)
    write_lines(tmp_path / "x_supervisions_all.jsonl.gz", said)
    corpus, problems = read(tmp_path)
    times = [span[:4] for span in spans(corpus.train)]
    assert times == [("a", 0, 0.5, 1), ("b", 0, None, None), ("c", 0.5, 1, None)]
    assert corpus.language == "en" and corpus.train.utterances[1].recording == "third"
    lines = ["x_supervisions_all.jsonl.gz:4", "x_supervisions_all.jsonl.gz:5"]
    assert problems == ["x_recordings_all.jsonl.gz:2", *lines]


def test_lhotse_cuts_count_times_from_their_own_start(tmp_path):
    plain = recording("r", (str(write_noise(tmp_path / "a.wav")), [0]))
    faster = plain | {"transforms": [{"name": "Speed", "kwargs": {"factor": 1.1}}]}
    cuts = [
        {
            "id": "1",
            "start": 0.25,
            "supervisions": [supervision("a", "r", 0.25)],
            "recording": plain,
        },
        {"id": "2", "start": 0, "supervisions": [supervision("b", "r")], "recording": faster},
        {"id": "3", "tracks": [], "type": "MixedCut"},
    ]
    write_files(tmp_path, {"cuts.json": "[\n" + ",\n".join(map(json.dumps, cuts)) + "\n]"})
    corpus, problems = read(tmp_path)
    assert (spans(corpus.train), problems) == ([("a", 0.5, 1, None, SAID)], ["cuts.json:4"])


def test_an_audio_folder_with_one_table(tmp_path):
    with (tmp_path / "metadata.csv").open("w", newline="", encoding="utf-8-sig") as file:
        rows = csv.writer(file)
        rows.writerow(["audio_file_name", "Sentence", "normalized_text", "speaker_id"])
        for number, split in enumerate(["train", "validation", "test"]):
            write_noise(tmp_path / "data" / split / "1.wav")
            rows.writerow([f"data/{split}/1.wav", 'Yes, "the" ball', "yes", f"00{number}"])
    corpus = prepare_corpus(tmp_path)
    assert (corpus.layout, speakers(corpus)) == ("audiofolder", [["000"], ["001"], ["002"]])
    assert corpus.test.utterances[0].text == 'Yes, "the" ball'


def test_an_audio_folder_with_a_table_in_each_split(tmp_path):
    for split in ("train", "test"):
        write_noise(tmp_path / split / "1.wav")
        rows = [{"file_name": name, "transcription": SAID} for name in ("1.wav", f"{split}.wav")]
        write_lines(tmp_path / split / "metadata.jsonl", rows)
    corpus, problems = read(tmp_path)
    assert [len(data.utterances) for data in corpus.sets.values()] == [1, 0, 1]
    assert problems == ["metadata.jsonl:2"] * 2


def test_audio_with_no_words_is_not_taken_for_games(tmp_path):
    write_noise(write_files(tmp_path, {"list.csv": "a,b\n1,2\n", "x.txt": "hi"}) / "1.wav")
    with pytest.raises(InputError, match="not a corpus in a known layout"):
        prepare_corpus(tmp_path)


def test_the_montreal_aligners_dictionary(tmp_path):
    lexicon = "ball\t0.99\t0.1\t1.0\t1.0\tb ɒ l\nin\tɪ n\n"
    corpus, _ = read(write_files(write_pairs(tmp_path, "ab"), {"lexicon.txt": lexicon}))
    assert corpus.lexicon == {"ball": [("b", "ɒ", "l")], "in": [("ɪ", "n")]}
