"""Training a head by cross-entropy on aligned frames. This module alone needs PyTorch.

Shards are read a few at a time, so memory does not follow the corpus. What is random is seeded
afresh for each such group, so a run that resumes ends with the weights of one that never stopped.
"""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import torch
from safetensors.torch import load_file, save
from torch import Tensor, nn
from torch.nn import functional

from jikkyo.base.errors import InputError
from jikkyo.base.files import write_bytes
from jikkyo.neural.examples import UNLABELLED, Examples
from jikkyo.neural.head import ROWS_A_FRAME, Head, HeadInfo
from jikkyo.neural.settings import HeadTraining

log = logging.getLogger(__name__)

_CHUNK, _BATCH = 64, 16  # frames; chunks
_GROUP_BYTES = 512 << 20  # of vectors that are shuffled together
_WARM_UP, _WEIGHT_DECAY = 0.1, 0.1
_LEAST_DEVIATION = 0.05
_QUIET_SECONDS = 30


class Network(nn.Module):
    """The twin of `Head`, as far as the logits (chunks, 2 frames, pdfs)."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, info: HeadInfo, dropout: float = 0.0) -> None:
        super().__init__()
        width, self._pdfs, self._dropout = info.head.width, info.pdfs, dropout
        self.register_buffer("mean", torch.zeros(info.dim))
        self.register_buffer("deviation", torch.ones(info.dim))
        self.projection = nn.Linear(info.dim, width)
        self.blocks = nn.ModuleList(nn.Linear(3 * width, width) for _ in range(info.head.blocks))
        self.output = nn.Linear(width, ROWS_A_FRAME * info.pdfs)

    def forward(self, vectors: Tensor) -> Tensor:
        hidden = self.projection(self._dropped((vectors - self.mean) / self.deviation))
        for block in self.blocks:
            padded = functional.pad(functional.layer_norm(hidden, hidden.shape[2:]), (0, 0, 1, 1))
            around = torch.cat([padded[:, :-2], padded[:, 1:-1], padded[:, 2:]], dim=2)
            hidden = hidden + self._dropped(block(around).relu())
        logits = self.output(functional.layer_norm(hidden, hidden.shape[2:]))
        return logits.reshape(len(vectors), -1, self._pdfs)

    def _dropped(self, x: Tensor) -> Tensor:
        """One mask serves a whole chunk, or neighbouring frames would fill the gaps."""
        return x * functional.dropout(torch.ones_like(x[:, :1]), self._dropout, self.training)


def train_head(
    start: Head | HeadInfo,
    examples: Sequence[Examples],
    settings: HeadTraining,
    seed: int,
    checkpoint: Path | None = None,
) -> Head:
    """Train a new head, or train one further and keep its priors.

    If `checkpoint` exists, training goes on from it.
    """
    info = start.info if isinstance(start, Head) else start
    device = _device(settings.device)
    torch.set_num_threads(settings.threads)
    torch.manual_seed(seed)
    network, counts = Network(info, settings.dropout).to(device), torch.ones(info.pdfs).double()
    if isinstance(start, Head):
        network.load_state_dict({k: torch.tensor(start.weights[k]) for k in network.state_dict()})
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=_WEIGHT_DECAY, fused=True)
    groups = list(_groups(examples, info.dim, settings.epochs, seed))
    first = _resume(checkpoint, network, optimiser, counts) if checkpoint else 0
    sizes = np.cumsum([0, *(sum(each.seconds for each in group) for group in groups)])
    shares = (sizes / sizes[-1]).tolist()
    progress = _Progress(settings.epochs, shares[first], device)
    for number, group in enumerate(groups[first:], first):
        random = np.random.default_rng([seed, number])
        torch.manual_seed(int(random.integers(1 << 62)))
        vectors, labels = _joined(group)
        if number == 0 and not isinstance(start, Head):
            sample = vectors[:: 1 + len(vectors) // 10_000].float()
            network.mean[:] = sample.mean(0)
            network.deviation[:] = sample.std(0, correction=0) + _LEAST_DEVIATION
        counts += torch.bincount(labels[labels != UNLABELLED], minlength=info.pdfs)
        batches, share = _batches(labels, random), shares[number + 1] - shares[number]
        for step, frames in enumerate(batches):
            done = shares[number] + (step + 0.5) / len(batches) * share
            rate = settings.learning_rate * min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
            optimiser.param_groups[0]["lr"] = rate
            logits = network(vectors[frames].to(device).float()).flatten(0, 1)
            wanted = labels[frames].to(device).flatten()
            loss = functional.cross_entropy(logits, wanted, ignore_index=UNLABELLED)
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            progress.add(done, loss.item())
        if checkpoint:
            _save(checkpoint, network, optimiser, counts, number + 1)
    progress.report(1.0)
    weights = {name: each.cpu().numpy() for name, each in network.state_dict().items()}
    if isinstance(start, Head):
        return Head(info, {**start.weights, **weights})
    return Head(info, {**weights, "log_prior": (counts / counts.sum()).log().float().numpy()})


def _device(name: str) -> torch.device:
    if name == "auto":
        return torch.accelerator.current_accelerator(check_available=True) or torch.device("cpu")
    try:
        return torch.zeros(1, device=name).device
    except (AssertionError, RuntimeError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(f"there is no device {name} ({reason}). Use `device: auto`.") from None


def _groups(
    examples: Sequence[Examples], dim: int, epochs: int, seed: int
) -> Iterator[list[Examples]]:
    """Each epoch's shards, shuffled and dealt into groups that fit in memory."""
    count = math.ceil(sum(each.seconds for each in examples) * 50 * 2 * dim / _GROUP_BYTES)
    random = np.random.default_rng(seed)
    for _ in range(epochs):
        for group in np.array_split(random.permutation(len(examples)), min(count, len(examples))):
            yield [examples[number] for number in group]


def _joined(group: Sequence[Examples]) -> tuple[Tensor, Tensor]:
    """Vectors (frames, dim) and labels (frames, 2), with the utterances end to end."""
    vectors, labels = zip(*(pair for each in group for pair in each.load()), strict=True)
    return torch.from_numpy(np.concatenate(vectors)), torch.tensor(np.concatenate(labels)).long()


def _batches(labels: Tensor, random: np.random.Generator) -> tuple[Tensor, ...]:
    """The numbers (chunks, frames) of each batch. Chunks with no label are left out."""
    starts = random.integers(_CHUNK) + np.arange(0, len(labels), _CHUNK)
    chunks = torch.tensor((random.permutation(starts)[:, None] + np.arange(_CHUNK)) % len(labels))
    chunks = chunks[(labels[chunks] != UNLABELLED).flatten(1).any(dim=1)]
    return chunks.tensor_split(math.ceil(len(chunks) / _BATCH)) if len(chunks) else ()


def _save(
    path: Path, network: Network, optimiser: torch.optim.AdamW, counts: Tensor, groups: int
) -> None:
    tensors = {**network.state_dict(), "counts": counts, "groups": torch.tensor(groups)}
    for number, state in optimiser.state_dict()["state"].items():
        tensors |= {f"optimiser/{number}/{key}": value for key, value in state.items()}
    write_bytes(path, save(tensors))


def _resume(path: Path, network: Network, optimiser: torch.optim.AdamW, counts: Tensor) -> int:
    """Returns the number of groups that were done."""
    if not path.exists():
        return 0
    tensors, state = load_file(path), optimiser.state_dict()
    network.load_state_dict({name: tensors[name] for name in network.state_dict()})
    for name in filter(lambda name: name.startswith("optimiser/"), tensors):
        _, number, key = name.split("/")
        state["state"].setdefault(int(number), {})[key] = tensors[name]
    optimiser.load_state_dict(state)
    counts[:] = tensors["counts"]
    log.info("    going on from where training stopped")
    return int(tensors["groups"])


class _Progress:
    def __init__(self, epochs: int, done: float, device: torch.device) -> None:
        self._epochs, self._done_before, self._device = epochs, done, device
        self._began = self._last_line = time.monotonic()
        self._losses: list[float] = []

    def add(self, done: float, loss: float) -> None:
        if not math.isfinite(loss):
            raise InputError("training diverged. Lower `training.learning_rate`.")
        if time.monotonic() > self._last_line + _QUIET_SECONDS:
            self.report(done)
        self._losses.append(loss)

    def report(self, done: float) -> None:
        if self._losses:
            self._last_line = time.monotonic()
            left = (self._last_line - self._began) * (1 - done) / (done - self._done_before)
            log.info(
                "    epoch %.1f of %d on %s: cross-entropy %.2f%s",
                *(done * self._epochs, self._epochs, self._device, np.mean(self._losses)),
                f", about {math.ceil(left / 60)} min left" if left else "",
            )
            self._losses.clear()
