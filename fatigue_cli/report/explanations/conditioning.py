"""What each step of conditioning did."""

from collections.abc import Iterator

from fatigue_cli.core.signals import conditioning, quality
from fatigue_cli.files.histories.channels import HistoryMetadata
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.sections import Step


def conditioning_steps(history: HistoryMetadata) -> Iterator[Step]:
    """One step, if the history was conditioned at all."""
    how, changes, lines = history.conditioning, history.changes, []
    if (how.start is not None or how.end is not None) and history.timing:
        lines.append(
            f"The window keeps {history.sample_count:,} samples, which last "
            f"{plain(history.timing.duration)} s."
        )
    if how.missing_value is not None:
        lines.append(
            f"Samples that hold {plain(how.missing_value)} are skipped. Number found: "
            f"{changes['stand_ins_skipped']:,}."
        )
    if how.despike:
        lines.append(
            f"A spike differs from its neighbours by over {quality.SPIKE_RATIO:g} times the steps near "
            f"it. Each is replaced by the mean of its neighbours. "
            f"Number found: {changes['spikes_removed']:,}."
        )
    if how.detrend:
        lines.append(
            f"The least-squares line moves by {plain(changes['drift_removed'])}{history.unit_suffix} from "
            "the first sample to the last. That movement is taken off."
        )
    for kind, cutoff in how.filters.items():
        ratio = "fc/f" if kind == "highpass" else "f/fc"
        lines.append(
            f"A {kind.replace('pass', '-pass')} Butterworth filter runs forwards and backwards, with fc = "
            f"{plain(cutoff)} Hz. It multiplies a sine wave of frequency f by about 1/(1 + "
            f"({ratio})^{2 * conditioning.ORDER})."
        )
    if how.combine:
        lines.append(f"The channels are then combined, sample by sample: {how.combine}")
    if lines:
        yield Step("Conditioning" + (f" of {history.column.name}" if history.column else ""), lines)
