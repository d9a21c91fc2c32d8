"""Speed and peak memory of `jikkyo transcribe` from 18 minutes to 3 hours, and the delay of --live.

    python benchmarks/transcribe.py MODEL AUDIO... [--minutes 18 180] [--live-seconds 120]

MODEL is a recipe's model folder, or a value of --first-pass. Other options go to the command.
`--beside WHISPER` also times faster-whisper on each recording: int8, greedy and batched.
The recordings are joined and repeated to each length. The time includes start-up and every output.
For --live, audio is piped in at the pace of real time.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from itertools import cycle
from pathlib import Path
from statistics import median

import soundfile
from measuring import JIKKYO, measure

from jikkyo.base.arrays import Float32
from jikkyo.features.audio import stream_audio

RATE = 16000
BLOCK = 0.1  # seconds
START_UP = 10.0  # seconds of live audio during which the model is still loading
PEER = """
import sys
from faster_whisper import BatchedInferencePipeline, WhisperModel
from jikkyo.base.parallel import available_cores
from jikkyo.neural.hub import whisper_folder

folder, cores = str(whisper_folder(sys.argv[1])), available_cores()
pipeline = BatchedInferencePipeline(WhisperModel(folder, compute_type="int8", cpu_threads=cores))
list(pipeline.transcribe(sys.argv[2], beam_size=1, batch_size=4)[0])
"""


def repeated(recordings: list[Path], seconds: float, block: float) -> Iterator[Float32]:
    for recording in cycle(recordings):
        for samples in stream_audio(recording, RATE, block=block):
            if seconds <= 0:
                return
            seconds -= len(samples) / RATE
            yield samples


def time_whole(
    command: list[str], recordings: list[Path], minutes: float, peers: list[str]
) -> float:
    """Prints a row, and returns the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        audio = Path(folder, "game.flac")
        with soundfile.SoundFile(audio, "w", RATE, 1, compression_level=0) as file:
            for samples in repeated(recordings, 60 * minutes, 10):
                file.write(samples)
        cost = measure(*command, audio, "--out", folder)
        print(
            f"{minutes:4g} min {cost} {60 * minutes / cost.wall:5.0f} times real time", flush=True
        )
        for name in peers:
            peer = measure(sys.executable, "-c", PEER, name, audio)
            print(f"  faster-whisper, {name}: {peer}, {peer.wall / cost.wall:.1f} times as long")
    return cost.megabytes


def time_live(command: list[str], recordings: list[Path], seconds: float) -> None:
    pipe = subprocess.PIPE
    live = [*command, "--live", "--raw-rate", str(RATE)]
    with subprocess.Popen(live, stdin=pipe, stdout=pipe) as process:
        began = time.perf_counter()

        def play() -> None:
            assert process.stdin
            with process.stdin:
                for count, samples in enumerate(repeated(recordings, seconds, BLOCK), 1):
                    time.sleep(max(began + count * BLOCK - time.perf_counter(), 0))
                    process.stdin.write((32767 * samples).astype("<i2").tobytes())
                    process.stdin.flush()

        threading.Thread(target=play).start()
        assert process.stdout
        seen = [(json.loads(line)["end"], time.perf_counter() - began) for line in process.stdout]
    delays = sorted(printed - end for end, printed in seen if end > START_UP)
    print(f"live: first line after {seen[0][1]:.1f} s, for speech that ended at {seen[0][0]:.1f} s")
    print(f"live: {len(delays)} delays: median {median(delays):.2f} s, most {delays[-1]:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model")
    parser.add_argument("audio", type=Path, nargs="+")
    parser.add_argument("--minutes", type=float, nargs="*", default=[18, 180])
    parser.add_argument("--live-seconds", type=float, default=120)
    parser.add_argument("--beside", action="append", default=[])
    options, others = parser.parse_known_args()
    is_trained = any(Path(options.model).glob("**/model.json"))
    kind = "--model" if is_trained else "--first-pass"
    command = [*JIKKYO, "transcribe", kind, options.model, *others]
    if options.minutes:
        peaks = [
            time_whole(command, options.audio, minutes, options.beside)
            for minutes in options.minutes
        ]
        print(f"memory, longest over shortest: {peaks[-1] / peaks[0]:.2f}")
    if options.live_seconds:
        time_live(command, options.audio, options.live_seconds)


if __name__ == "__main__":
    main()
