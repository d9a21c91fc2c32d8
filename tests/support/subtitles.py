from jikkyo.text.decoding import read_text
from jikkyo.text.subtitles import parse_subtitles


def read_subtitles(path):
    return parse_subtitles(read_text(path), path)
