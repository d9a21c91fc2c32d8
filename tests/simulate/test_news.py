from datetime import timedelta

import pytest

from jikkyo.base.errors import InputError
from jikkyo.formats.background import games_manuscripts
from jikkyo.formats.games import read_games
from jikkyo.formats.roster import read_roster
from jikkyo.simulate.news import simulate_news
from jikkyo.simulate.settings import NewsSettings
from jikkyo.simulate.studio import estimate_spans

DAY = {"days": 1, "sentences": 20}
SMALL = {"archive": 200, "other_news": 50, "train": DAY, "dev": DAY, "test": DAY}


class Silent:
    """Times the programmes without speaking them."""

    def map(self, name, function, tasks):
        return (estimate_spans(session.lines, "ja") for (session,) in tasks)


def check_manuscripts(folder):
    """The test programmes, and all that was written over a day before them."""
    passages, programmes = games_manuscripts(folder), read_games(folder)["test"]
    start = programmes[0].starts_at
    recent = {p.text for p in passages if start - timedelta(hours=12) < p.time < start}
    read, spontaneous = (sum(row.text in recent for row in p.rows) for p in programmes)
    assert 8 <= read <= 10 and spontaneous <= 2
    return programmes, [p for p in passages if p.time < start - timedelta(hours=12)]


def test_read_news_follows_its_manuscripts_and_has_new_names(tmp_path):
    simulate_news(NewsSettings(**SMALL), tmp_path, Silent())
    (read, _), earlier = check_manuscripts(tmp_path)
    assert {passage.label for passage in earlier} == {"sports", "general"}
    archive = "".join(passage.text for passage in earlier)
    assert any(player.name not in archive for player in read_roster(read.roster))


def test_real_text_that_is_spoken_stays_out_of_the_archive(tmp_path):
    text = tmp_path / "real.txt"
    text.write_text("".join(f"これ は {n} 番目 の 記事 の 本文 です 。\n" for n in range(300)))
    simulate_news(NewsSettings(text=[text], **SMALL), tmp_path / "news", Silent())
    (read, _), earlier = check_manuscripts(tmp_path / "news")
    assert "これは0番目の記事の本文です" in {passage.text for passage in earlier}
    assert not {row.text for row in read.rows} & {passage.text for passage in earlier}
    with pytest.raises(InputError, match="fewer days"):
        simulate_news(NewsSettings(text=[text]), tmp_path / "more", Silent())


def test_other_news_lacks_the_sports_news_that_it_was_given_with(tmp_path):
    sports, everything = tmp_path / "sports.txt", tmp_path / "all.txt"
    sports.write_text("".join(f"これは{n}番目の試合の記事です。\n" for n in range(300)))
    everything.write_text(f"国会が開かれました。\n{sports.read_text()}")
    settings = NewsSettings(text=[sports], other_text=[everything], **SMALL)
    simulate_news(settings, tmp_path / "news", Silent())
    (read, _), earlier = check_manuscripts(tmp_path / "news")
    assert [p.text for p in earlier if p.label == "general"] == ["国会が開かれました"]
    assert not {row.text for row in read.rows} & {passage.text for passage in earlier}
