import pytest
from support.recordings import write_files, write_noise, write_speakers

from jikkyo.base.errors import InputError
from jikkyo.corpora.corpus import CorpusSettings
from jikkyo.corpora.prepare import prepare_corpus

GAME = "start\tend\ttext\temotion\n0\t0.4\tボール\t\n0\t0.5\tはい\t\n0.5\t1\t打った\texcited\n"


def sizes(corpus):
    return [len(data.utterances) for data in corpus.sets.values()]


def test_one_directory_is_split_by_speaker_and_keeps_its_dominant_one(tmp_path):
    corpus = prepare_corpus(write_speakers(tmp_path, {"big": 60} | dict.fromkeys("abcdefgh", 5)))
    assert sizes(corpus) == [70, 10, 20]
    assert "big" in corpus.train.speakers
    assert sum(len(data.speakers) for data in corpus.sets.values()) == 9
    assert (corpus.language, sum(corpus.seconds.values())) == ("en", 100)


def test_a_single_announcer_is_split_by_utterance_with_a_warning(tmp_path, caplog):
    assert sizes(prepare_corpus(write_speakers(tmp_path, {"a": 10}))) == [7, 1, 2]
    assert "shares a speaker" in caplog.text


def test_speakers_can_be_named(tmp_path):
    write_speakers(tmp_path, dict.fromkeys(["03", "08", "09", "10"], 2))
    corpus = prepare_corpus(tmp_path, CorpusSettings(dev_speakers=[3], test_speakers=["09", 10]))
    assert [data.speakers for data in corpus.sets.values()] == [["08"], ["03"], ["09", "10"]]


def test_a_recipe_s_data_folder_brings_its_sets_and_lexicon(tmp_path):
    for name, counts in {"train": {"a": 4}, "dev": {"b": 3}, "eval92": {"c": 2}}.items():
        write_speakers(tmp_path / "data" / name, counts)
    write_files(tmp_path, {"data/local/dict/lexicon.txt": "ball b o l\n"})
    corpus = prepare_corpus(tmp_path)
    assert (sizes(corpus), corpus.lexicon) == ([4, 3, 2], {"ball": [("b", "o", "l")]})


def test_test_utterances_in_train_are_refused(tmp_path):
    for name in ("train", "test"):
        write_speakers(tmp_path / name, {"a": 4})
    with pytest.raises(InputError, match="in both train and test"):
        prepare_corpus(tmp_path)


def test_missing_files_failing_pipes_and_late_segments_are_all_found(tmp_path):
    write_noise(tmp_path / "a.wav")
    files = {
        "wav.scp": f"a a.wav\nb gone.wav\nc false |\nd text\ne cat '{tmp_path}/a.wav' |\n",
        "segments": "a a 0 900\nb b 0 1\nc c 0 1\nd d 0 1\ne e 0 1\n",
        "text": "a x\nb x\nc x\nd x\ne x\n",
    }
    with pytest.raises(InputError, match="4 problems") as caught:
        prepare_corpus(write_files(tmp_path, files))
    for part in ("wav.scp:2: no audio file", "`false |` failed", "segments:1: ", "ends at 1.0 s"):
        assert part in str(caught.value)


def test_common_voice_inside_its_archive_s_folders(tmp_path):
    root = tmp_path / "cv-corpus" / "ja"
    header = "client_id\tpath\tsentence\tlocale\n"
    rows = [f'{f"{n:x}" * 128}\tc{n}.mp3\t"はい"と言う\tja\n' for n in range(6)]
    for n in range(6):
        write_noise(root / "clips" / f"c{n}.wav")
    files = {"validated.tsv": header + "".join(rows), "test.tsv": header + rows[0]}
    write_files(root, files | {"test.morae": "c0 ハ イ\n"})
    corpus = prepare_corpus(tmp_path)
    (heard,) = corpus.test.utterances
    assert (corpus.layout, corpus.language, sizes(corpus)) == ("commonvoice", "ja", [4, 1, 1])
    assert (heard.text, corpus.morae[heard.id]) == ('"はい"と言う', ("ハ", "イ"))


def test_an4_as_cmu_lays_it_out(tmp_path):
    for speaker in ("fash", "mwhw", "fcaw"):
        write_noise(tmp_path / "wav" / "an4_clstk" / speaker / f"an1-{speaker}-b.wav")
    files = {
        "an4.dic": "YES  Y EH S\n",
        "an4_train.transcription": "<s> YES </s> (an1-fash-b)\n<s> YES </s> (an1-mwhw-b)\n",
        "an4_test.transcription": "YES YES (an1-fcaw-b)\n",
    }
    write_files(tmp_path / "etc", files)
    corpus = prepare_corpus(tmp_path)
    assert [(u.id, u.text) for u in corpus.test.utterances] == [("fcaw-an1-b", "YES YES")]
    assert corpus.train.utterances[0].text == "YES"


def test_games_of_one_name_and_rows_of_one_start_stay_apart(tmp_path):
    for split in ("train", "dev", "test"):
        write_noise(write_files(tmp_path / split, {"game 1.tsv": GAME}) / "game 1.wav")
    corpus = prepare_corpus(tmp_path)
    assert len(corpus.seconds) == 9
    assert [u.text for u in corpus.test.utterances] == ["ボール", "はい", "打った"]


def test_an_unknown_layout_lists_the_known_ones(tmp_path):
    with pytest.raises(InputError, match="Common Voice"):
        prepare_corpus(tmp_path)


def test_the_public_corpora(shared):
    an4, emodb = (prepare_corpus(shared / "corpora" / name) for name in ("an4", "emodb"))
    assert (sum(sizes(an4)[:2]), sizes(an4)[2], an4.lm.name) == (948, 130, "an4.lm")
    emotions = [u.emotion for data in emodb.sets.values() for u in data.utterances]
    assert (emotions.count("normal"), emotions.count("excited")) == (79, 127 + 71)


@pytest.mark.parametrize("speakers", [("1", "13", "2"), ("a", "a-b", "a+c")])
def test_ids_come_to_sort_as_their_speakers_do(tmp_path, caplog, speakers):
    ids = {f"{speakers[n % 3]}_{n}": speakers[n % 3] for n in range(12)}
    files = {"wav.scp": "{} a.wav", "text": "{} the ball is in play", "utt2spk": "{} {}"}
    write_noise(tmp_path / "a.wav")
    lines = {name: "".join(f"{f.format(*i)}\n" for i in ids.items()) for name, f in files.items()}
    corpus = prepare_corpus(write_files(tmp_path, lines))
    pairs = sorted((u.id, u.speaker) for data in corpus.sets.values() for u in data.utterances)
    assert len(pairs) == 12 and "speaker's name in front" in caplog.text
    assert pairs == sorted(pairs, key=lambda pair: pair[::-1])  # as validate_data_dir.sh has it
