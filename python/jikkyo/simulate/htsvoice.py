"""Rewrite an HTS voice for a lower sampling rate, and for another vocal tract and effort.

Nearly all of hts_engine's time goes into its per-sample filter. A voice rewritten from 48 to
16 kHz needs a third of the samples and fewer coefficients. Its long-term spectrum stays within
2 dB of the original's up to 5 kHz, and is some 4 dB weaker above.

A log spectrum is linear in its mel-cepstrum, so the change of rate, a frequency warp and a tilt
are together one affine map of the Gaussians.
"""

import re
from dataclasses import dataclass

import numpy as np

from jikkyo.base.arrays import Float64

_COEFFICIENTS = 25
_ALPHA = 0.35
_FILTER_TAPS = 11
_DATA = b"[DATA]\n"
_RANGE = re.compile(r"(\d+)-(\d+)")


@dataclass(frozen=True)
class Timbre:
    """How a voice is reshaped to sound like another speaker, or like more effort."""

    warp: float = 1.0  # formants are multiplied by this
    tilt: float = 0.0  # dB added to the top of the band
    pitch_range: float = 1.0  # multiplies the spread of log F0


class _VoiceFile:
    """The header's fields, and the blocks of data that the [POSITION] fields point to."""

    def __init__(self, content: bytes) -> None:
        head, data = content.split(_DATA, 1)
        general, positions = head.decode("ascii", "replace").split("[POSITION]\n")
        self._general = general
        self.blocks = {
            key: [data[int(first) : int(last) + 1] for first, last in _RANGE.findall(ranges)]
            for key, ranges in (line.split(":") for line in positions.splitlines())
        }

    def __getitem__(self, key: str) -> str:
        found = re.search(rf"^{re.escape(key)}:(.*)$", self._general, re.MULTILINE)
        if found is None:
            raise ValueError(f"no {key}")
        return found[1]

    def __setitem__(self, key: str, value: object) -> None:
        self._general = self._general.replace(f"{key}:{self[key]}\n", f"{key}:{value}\n")

    def gaussians(self, key: str, trees: int, width: int) -> Float64:
        """A block is a count for each tree, then `width` floats for each leaf."""
        (block,) = self.blocks[key]
        rows = np.frombuffer(block, "<f4", offset=4 * trees).reshape(-1, width)
        if len(rows) != np.frombuffer(block, "<i4", trees).sum():
            raise ValueError(f"{key} is cut short")
        return rows.astype(np.float64)

    def set_gaussians(self, key: str, trees: int, rows: Float64) -> None:
        self.blocks[key] = [self.blocks[key][0][: 4 * trees] + rows.astype("<f4").tobytes()]

    def to_bytes(self) -> bytes:
        head, data = f"{self._general}[POSITION]\n", b""
        for key, blocks in self.blocks.items():
            ranges = []
            for block in blocks:
                if not block:
                    raise ValueError(f"{key} is missing")
                ranges.append(f"{len(data)}-{len(data) + len(block) - 1}")
                data += block
            head += f"{key}:{','.join(ranges)}\n"
        return head.encode("ascii", "replace") + _DATA + data


def convert_voice(content: bytes, rate: int, timbre: Timbre) -> bytes:
    """The bytes of an .htsvoice file that speaks at `rate`. ValueError if it is no such file."""
    try:
        voice = _VoiceFile(content)
        spectrum, pitch, *rest = voice["STREAM_TYPE"].split(",")
        ratio = rate / float(voice["SAMPLING_FREQUENCY"])
        _convert_spectrum(voice, spectrum, ratio, timbre)
        if f"GV_PDF[{pitch}]" in voice.blocks:
            spread = voice.gaussians(f"GV_PDF[{pitch}]", 1, 2)
            voice.set_gaussians(f"GV_PDF[{pitch}]", 1, spread * timbre.pitch_range ** np.r_[2, 4])
        if rest:
            _convert_excitation_filter(voice, rest[0], ratio)
    except (KeyError, ZeroDivisionError) as error:
        raise ValueError(f"bad field {error}") from error
    voice["SAMPLING_FREQUENCY"] = rate
    voice["FRAME_PERIOD"] = round(float(voice["FRAME_PERIOD"]) * ratio)
    return voice.to_bytes()


def _cosines(frequencies: Float64, alpha: float, count: int) -> Float64:
    """log |H(w)| = sum_m c_m cos(m b(w)), b the all-pass phase (Tokuda et al., 1994)."""
    bend = np.arctan2(alpha * np.sin(frequencies), 1 - alpha * np.cos(frequencies))
    return np.cos(np.outer(frequencies + 2 * bend, np.arange(count)))


def _convert_spectrum(voice: _VoiceFile, stream: str, ratio: float, timbre: Timbre) -> None:
    options = dict(pair.split("=") for pair in voice[f"OPTION[{stream}]"].split(","))
    if float(options.get("GAMMA", 0)) != 0:
        raise ValueError("its spectrum is not a mel-cepstrum")
    size, windows = int(voice[f"VECTOR_LENGTH[{stream}]"]), int(voice[f"NUM_WINDOWS[{stream}]"])
    states = int(voice["NUM_STATES"])
    rows = voice.gaussians(f"STREAM_PDF[{stream}]", states, 2 * windows * size)
    old_means, old_variances = rows.reshape(-1, 2, windows, size).swapaxes(0, 1)

    grid = np.linspace(0, np.pi, 256)
    fit = np.linalg.pinv(_cosines(grid, _ALPHA, _COEFFICIENTS))
    source = np.minimum(grid * ratio / timbre.warp, np.pi)
    matrix = fit @ _cosines(source, float(options["ALPHA"]), size)
    means, variances = old_means @ matrix.T, old_variances @ (matrix**2).T
    means[:, 0] += fit @ (timbre.tilt * np.log(10) / 20 * np.tanh(grid * 1.5))
    converted = np.stack([means, variances], axis=1).reshape(len(rows), -1)
    voice.set_gaussians(f"STREAM_PDF[{stream}]", states, converted)

    if f"GV_PDF[{stream}]" in voice.blocks:
        spreads = voice.gaussians(f"GV_PDF[{stream}]", 1, 2 * size)
        correlation = np.atleast_2d(np.corrcoef(old_means[:, 0].T))
        mapped = [_map_global_variance(row, matrix, correlation) for row in spreads]
        voice.set_gaussians(f"GV_PDF[{stream}]", 1, np.array(mapped))
    voice[f"VECTOR_LENGTH[{stream}]"] = _COEFFICIENTS
    options["ALPHA"] = str(_ALPHA)
    voice[f"OPTION[{stream}]"] = ",".join(map("=".join, options.items()))


def _map_global_variance(row: Float64, matrix: Float64, correlation: Float64) -> Float64:
    """diag(A S R S A'), where S holds the old deviations. Relative uncertainty is kept."""
    mean, variance = row.reshape(2, -1)
    scaled = matrix * np.sqrt(mean)
    new_mean = np.sum(scaled @ correlation * scaled, axis=1)
    relative = (scaled**2 @ (variance / mean**2)) / np.sum(scaled**2, axis=1)
    return np.concatenate([new_mean, relative * new_mean**2])


def _convert_excitation_filter(voice: _VoiceFile, stream: str, ratio: float) -> None:
    """Resample the low-pass filter that divides the band between pulses and noise."""
    size, states = int(voice[f"VECTOR_LENGTH[{stream}]"]), int(voice["NUM_STATES"])
    taps = voice.gaussians(f"STREAM_PDF[{stream}]", states, 2 * size)[:, :size]
    old = (np.arange(size) - size // 2) * ratio
    new = np.arange(_FILTER_TAPS) - _FILTER_TAPS // 2
    means = taps @ np.sinc(old[:, None] - new)
    voice.set_gaussians(f"STREAM_PDF[{stream}]", states, np.hstack([means, np.zeros_like(means)]))
    voice[f"VECTOR_LENGTH[{stream}]"] = _FILTER_TAPS
