from jikkyo.formats.plain_text import read_text
from jikkyo.formats.subtitles import parse_subtitles


def read_subtitles(path):
    return parse_subtitles(read_text(path), path)
