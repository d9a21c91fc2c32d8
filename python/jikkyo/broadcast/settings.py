"""What can be chosen when a broadcast is transcribed."""

from pydantic import Field

from jikkyo.base.settings import Settings


class DetectionSettings(Settings):
    """The threshold is on the score of `detection.Detector`: roughly the log odds of speech."""

    threshold: float = Field(default=0.0, ge=-20, le=20)  # added to one that follows the SNR
    peak: float = Field(default=2.7, ge=0, le=20)  # speech must somewhere be so far above
    pause: float = Field(default=0.44, ge=0.1, le=5)  # seconds below it that end an utterance
    margin: float = Field(default=0.16, ge=0, le=1)  # seconds kept on each side
    longest: float = Field(default=15.0, ge=3, le=60)  # longer speech is cut where it is weakest


class TranscribeSettings(Settings):
    detection: DetectionSettings = DetectionSettings()
    adapt: bool = True
    adaptation_seconds: float = Field(default=180.0, gt=0, le=3600)  # of speech, spread evenly
    manuscript_hours: float = Field(default=12.0, gt=0, le=1e5)  # before the broadcast starts
    jobs: int | None = Field(default=None, ge=1, le=256)  # threads; one for each core by default
