"""The spectral method: the cycles of a vibration follow from its spectrum, and are rated on an S-N curve.

Once the cycles are known it is the stress-life method, with the same part, corrections and warnings.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.vibration_units import GRAVITY
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags, Floats
from fatigue_cli.core.damage.model import OK, DamageModel
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.materials.part_factors import second_direction
from fatigue_cli.core.plasticity.loops import LoadBlock, Loops, respond
from fatigue_cli.core.spectral import moments as spectral
from fatigue_cli.core.spectral.moments import SPECTRAL_METHODS, Moments
from fatigue_cli.core.spectral.signals import filtered
from fatigue_cli.core.spectral.spectra import Sine
from fatigue_cli.loads.loading import Loading
from fatigue_cli.loads.vibration import ACCELERATION, EXTREME, HOUR, Vibration, beyond_record, part_sweep
from fatigue_cli.methods import stress_life
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.setup import Setup, make_setup
from fatigue_cli.methods.uniaxial import shear_warnings
from fatigue_cli.methods.unused import unused_mean
from fatigue_cli.methods.validity import STATIC_CHECKS, life_warnings
from fatigue_cli.options.declared import ALL, Options

# Counts of simulated signals with distant bands gave much shorter lives where a life was over so many times
# the narrow-band one, and the S-N exponent was over the second figure.
DISTANT_BANDS = ((2.2, 5.5), (3.0, 3.8))
FEW_SWEEPS = 5
STEADY_ACCELERATION = 1.5  # g; a smaller mean is taken for gravity or the offset of a sensor
UNLIKE_COUNT = 1.5  # the life over that of a rainflow count of the same record


@dataclass(frozen=True, eq=False, repr=False)
class SpectralAssessment(Assessment):
    """Its loops are classes of amplitude, or the frequencies of a sine, with the cycles in one repeat."""

    evaluator: "SpectralEvaluator"
    vibration: Vibration
    rms: float  # of the local stress

    @property
    def hours(self) -> float:
        return self.life * (self.load.service.seconds or HOUR) / HOUR


@dataclass(frozen=True, eq=False, repr=False)
class SpectralEvaluator:
    """One spectral method and one mean-stress correction."""

    setup: Setup
    damage_model: DamageModel
    name: str | None  # of the spectral method; None for a sine
    at_node: Vibration | None = None  # in a model, the stress that the load of the base gives at one node

    precision: ClassVar[float] = 0.0

    def life(self, load: Loading, scale: float = 1.0) -> Life[SpectralAssessment]:
        load = self.at_node or load
        assert isinstance(load, Vibration) and isinstance(load.content, LoadBlock) and load.service.duration
        model, shape = self.damage_model, load.excitation.shape
        # The mean is given as a stress, though the load may be a strain.
        per_load = float(model.local_model.stress(np.ones(1))[0])
        scaling = self.setup.scaling(scale, load.mean_stress * self.setup.part.kf / per_load)
        gain, mean = per_load * abs(scaling.scale), per_load * (load.mean * scaling.scale + scaling.offset)
        if isinstance(shape, Sine):
            frequencies, amplitudes, rates = shape.cycles(load.transfer)
            amplitudes = gain * load.factor * amplitudes
            rms = float(np.sqrt(np.average(amplitudes**2, weights=rates / frequencies) / 2))
        else:
            assert load.moments
            amplitudes, rates = self._random_cycles(load.moments, rms := gain * load.moments.rms, mean)
        loops = self._loops(amplitudes, mean, rates * load.service.duration)
        response = replace(respond(load.content, model.local_model, scaling), loops=loops)
        found = SpectralAssessment(
            **vars(model.rate(load.content, scaling, response)),
            **dict[str, Any](setup=self.setup, notch_rule=None, load=load, evaluator=self, vibration=load),
            rms=rms,
        )
        return Life(found.life, found.models, found, load, scale)

    def _random_cycles(self, moments: Moments, rms: float, mean: float) -> tuple[Floats, Floats]:
        """Classes of local amplitude, and the cycles of each in one second.

        A Gaussian stress has no largest amplitude. The rare cycles that would break the part at once join
        the last class that does not, where each uses up the whole life. The part fails at once only if
        three times the RMS breaks it.
        """
        amplitudes = spectral.amplitude_grid(rms, rms, self._threshold(mean))
        rates = spectral.cycle_rates(SPECTRAL_METHODS[str(self.name)](moments), rms, amplitudes)
        last = int(np.searchsorted(amplitudes, EXTREME * rms))
        last = max(last, int(np.append(self._breaks(amplitudes, mean), True).argmax()) - 1)
        rates[last] = rates[last:].sum()
        kept = np.flatnonzero(rates[: last + 1])
        return amplitudes[kept], rates[kept]

    def _loops(self, amplitudes: Floats, mean: float, cycles: Floats | None = None) -> Loops:
        local, at = self.damage_model.local_model, np.zeros(amplitudes.size, np.intp)
        loads, counts = amplitudes / local.stress(np.ones(1)), np.ones(at.size) if cycles is None else cycles
        means = np.full(at.size, mean)
        return Loops(counts, loads, amplitudes, means, local.strain(loads, amplitudes), at, at, at, at)

    def _breaks(self, amplitudes: Floats, mean: float) -> Flags:
        model, loops = self.damage_model, self._loops(amplitudes, mean)
        found = model.lives(loops).fail_at_once
        if model.biaxiality < 0:
            found |= model.lives(second_direction(loops, model.material, model.biaxiality)).fail_at_once
        return found

    def _cycles_to_failure(self, amplitudes: Floats, mean: float) -> Floats:
        return self.damage_model.lives(self._loops(amplitudes, mean)).cycles_to_failure

    def _threshold(self, mean: float) -> float:
        """The amplitude under which a cycle does no damage, or 1 if there is no such cut-off."""
        low, high = 1e-4, 1e5
        for _ in range(4):
            trials = np.geomspace(low, high, 256)
            if not (first := int(np.isfinite(self._cycles_to_failure(trials, mean)).argmax())):
                return 1.0
            low, high = trials[first - 1], trials[first]
        return float(high)

    def damage_rates(self, moments: Moments, factor: float) -> Floats:
        """The damage in one second at many nodes, from the moments of their stresses. `factor`
        brings those to the unit of the card, before --scale.
        """
        per_load, scaling = float(self.damage_model.local_model.stress(np.ones(1))[0]), self.setup.scaling()
        rms, mean = moments.rms * factor * per_load * abs(scaling.scale), per_load * scaling.offset

        def damage_of(amplitudes: Floats) -> Floats:
            breaks = self._breaks(amplitudes, mean)
            damages = 1 / self._cycles_to_failure(amplitudes, mean).clip(0.5)
            return np.where(breaks, damages[~breaks].max(initial=0), damages)

        terms = SPECTRAL_METHODS[str(self.name)](moments)
        rates = spectral.damage_rates(terms, rms, self._threshold(mean), damage_of)
        return np.where(self._breaks(EXTREME * rms, mean), np.inf, rates)

    def hours_by(self, name: str, life: Life[SpectralAssessment]) -> float:
        """The same life by another spectral method."""
        return replace(self, name=name).life(life.load, life.scale).detail.hours

    def warnings(self, life: Life[SpectralAssessment], required: float | None = None) -> list[Notice]:
        setup, load = self.setup, life.detail.vibration
        # Damage is spread evenly over a vibration, and the rarest of its cycles say nothing of the unit.
        found = [each for each in life_warnings(life, required) if each.code not in _NOT_FOR_VIBRATION]
        if load.moments:
            # A limit on the largest range is judged at three times the RMS too.
            extremes = life.detail.damage_model.run(life.detail.load_block, life.detail.scaling)
            at_extremes = life_warnings(replace(life, detail=replace(life.detail, **vars(extremes))))
            found = [each for each in found if each.code != "range-limit"]
            found += [each for each in at_extremes if each.code == "range-limit"]
        found = [*(self._reworded(each, load) for each in found), *self._of_load(life, required)]
        found += shear_warnings(setup, *load.named, "--biaxiality -1")
        if load.mean_stress:
            found += unused_mean(setup.part.specimen, setup.mean_models, setup.options, "--mean-stress")
        with suppress(InputError), np.errstate(all="ignore"):  # a side calculation must not stop the run
            found += self._of_random(life) if load.moments and life.status == OK else ()
        return found

    @property
    def _how_to_count(self) -> str:
        start = "Write the node's PSD with --psd. " if self.at_node else ""
        return (
            f"{start}Make a history with `fatigue vibration --synthesise`, and give it to `fatigue life` "
            "with the same notch and part."
        )

    def _reworded(self, notice: Notice, load: Vibration) -> Notice:
        """A warning about cycles, as it applies to a vibration."""
        remedy = "Give the largest amplitude to `fatigue life`, with the same notch, part and mean stress."
        text = notice.replace("Use --method strain-life.", self._how_to_count if load.moments else remedy)
        if load.moments and notice.code in STATIC_CHECKS:
            text = f"At three times the RMS, {text[0].lower()}{text[1:]}"
        return Notice(notice.code, text, notice.place, notice.repeats)

    def _of_load(self, life: Life[SpectralAssessment], required: float | None) -> Iterator[Notice]:
        load = life.detail.vibration
        yield from beyond_record(load) if self.at_node else ()  # any other load has this warning itself
        if load.excitation.one_sweep and life.status == OK:
            in_a_repeat = (load.service.duration or HOUR) / load.excitation.one_sweep
            yield from part_sweep("--min-life", required * in_a_repeat) if required else ()
            if (sweeps := life.repeats * in_a_repeat) < FEW_SWEEPS:
                text = (
                    f"The part fails in sweep {int(sweeps) + 1}. The hours assume that the damage is even "
                    "over a sweep, but a resonance does it all at once. Rely only on the whole sweeps."
                )
                yield Notice("few-sweeps", text)
        record = load.excitation.record
        steady = record.values.mean() / GRAVITY if record and load.transfer else 0
        if abs(steady) > STEADY_ACCELERATION and not load.mean_stress:
            text = (
                f"{load.place}: its mean of {steady:.3g} g is left out. If that is a steady acceleration, "
                "and not the sensor's offset, give the stress that it causes with --mean-stress."
            )
            yield Notice("steady-acceleration", text, load.place)

    def _of_random(self, life: Life[SpectralAssessment]) -> Iterator[Notice]:
        found, load = life.detail, life.detail.vibration
        bound, per_hour = self.hours_by("narrow-band", life), life.repeats / found.hours
        if exponents := [exponent for margin, exponent in DISTANT_BANDS if found.hours > margin * bound]:
            exponent = np.log(life.repeats / self.life(load, 1.01 * life.scale).repeats) / np.log(1.01)
            text = (
                "The stress has slow and fast parts, so a rainflow count may give a life that is several "
                f"times shorter. The narrow-band life, {figure(bound)} hours, is a safe bound. "
                f"{self._how_to_count}"
            )
            yield from [Notice("distant-bands", text, "", bound * per_hour)] * bool(exponent > min(exponents))
        if record := load.excitation.record:
            values = filtered(record.values, record.rate, load.transfer) if load.transfer else record.values
            counted = self.damage_model.run(LoadBlock.of(values * load.factor), found.scaling).life
            hours = counted * record.values.size / record.rate / HOUR
            if found.hours > UNLIKE_COUNT * hours:
                text = (
                    f"{load.place}: a rainflow count of the record itself gives only {figure(hours)} hours, "
                    "so its PSD does not describe its largest cycles. Rely on the counted life."
                )
                yield Notice("shorter-when-counted", text, load.place, hours * per_hour)

    def keys(self, life: Life[SpectralAssessment]) -> tuple[dict[str, Any], dict[str, Any]]:
        return life.detail.applied_keys, life.detail.method_keys

    def step_damage(self, life: Life[SpectralAssessment]) -> Floats:
        return np.array([life.detail.damage.per_block])


_NOT_FOR_VIBRATION = ("first-repeat", "large-strain", "shorter-by-delta-j")


class SpectralMethod:
    name = "spectral"

    def prepare(self, load: Loading, card: Material, options: Options) -> Sequence[SpectralEvaluator]:
        assert isinstance(load, Vibration)
        if load.input == ACCELERATION:
            raise InputError(
                f"{load.place}: is an acceleration, and a life needs a stress. Give --transfer FILE, or "
                "--resonance with --quality and --gain. For a model, name it in a job for `fatigue field`."
            )
        if options.spectral_method and not load.moments:
            raise InputError("--spectral-method is for a random load, and not a sine. Leave it out.")
        if options.residual_stress and (options.biaxiality or 0) < 0:
            raise InputError("With a negative --biaxiality, leave --residual-stress out.")
        if card.stress == "shear":
            from fatigue_cli.methods.weld_shear import check_shear_load

            check_shear_load(load, card, options)
        setup = make_setup(stress_life.METHOD, card, options, load.input)
        asked = options.spectral_method or "dirlik"
        names = [each for each in SPECTRAL_METHODS if asked in (each, ALL)] if load.moments else [None]
        models = list(setup.damage_models(setup.local_models[None]))
        return [SpectralEvaluator(setup, model, name) for name in names for model in models]


METHOD = SpectralMethod()
