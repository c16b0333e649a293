"""The `Loading` of one repeated cycle: a constant amplitude, perhaps with shear, or two loads at a notch."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.checks import ANY, Range, WrittenStrain, check_range, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.quantities import Written, converted
from fatigue_cli.core.plasticity.loops import LoadBlock, StatedLoop
from fatigue_cli.files.load_units import LARGEST_BARE_STRAIN, check_written_load, meaning_of
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.service import Service
from fatigue_cli.options.declared import Options

SAMPLES_IN_A_CYCLE = 360
TRIAL_STRAIN, TRIAL_STRESS = 0.002, "100MPa"  # where the search for the amplitude of a target life starts
SMALLEST_BARE_STRESS = 5.0  # a smaller shear amplitude, of no stated kind, is more likely a percent
_FRACTION = Range(
    lambda x: abs(x) < 1, "a fraction below 1. For percent or microstrain, write 0.4% or 4000ue"
)


class Amplitudes(NamedTuple):
    """The axial load is its amplitude times sin t. The shear load is its own times sin(t − phase)."""

    input: str
    stress_unit: str
    axial: float
    shear: float | None = None  # None for a uniaxial load
    phase: float = 0.0  # degrees

    @classmethod
    def of(
        cls,
        options: Options,
        stress_unit: str,
        elastic: bool,
        strain: float | None,
        stress_amplitude: float | str | None,
        shear_amplitude: float | str | None = None,
        phase: float | None = None,
        mean_stress: float | None = None,
    ) -> "Amplitudes":
        """Check the amplitudes that are given. `elastic` says that the method takes stresses as elastic."""
        stress: float | None = converted(stress_amplitude, "stress_amplitude", "stress", stress_unit)
        shear: float | None = converted(shear_amplitude, "shear_amplitude", "stress", stress_unit)
        if options.unit or (options.gate and shear is None):
            raise InputError("--unit and --gate are for a history, not an amplitude. Leave them out.")
        nominal = bool(elastic or options.notched or options.notch_rule or options.kts)
        if phase is not None:
            check_range("phase", phase, lambda x: abs(x) <= 360, "from -360 to 360 degrees")
            if shear is None or (strain is None and stress is None):
                raise InputError(
                    "--phase is the lag of --shear-amplitude behind the axial amplitude. Give both."
                )
        if shear is not None and strain is None and stress is None:
            return cls(_shear_input(shear, None, options, nominal), stress_unit, 0.0, float(shear))
        if strain is not None and stress is None:
            name, axial, kinds = "strain_amplitude", strain, ["strain"]
            check_range(name, axial, *_FRACTION)
        elif stress is not None and strain is None:
            name, axial = "stress_amplitude", stress
            kinds = ["stress", "true-stress"] if nominal else ["true-stress", "stress"]
        else:
            raise InputError("Give one amplitude: --strain-amplitude or --stress-amplitude.")
        check_range(name, axial, lambda x: x >= 0, "0 or more")
        if options.input not in (None, *kinds):
            raise InputError(f"--input {options.input} contradicts {flag(name)}. Leave --input out.")
        input = options.input or kinds[0]
        if shear is None:
            # A criterion may be tried on a uniaxial cycle. The other multiaxial options would bring in the
            # default criterion unasked, so they may do that only where it keeps the life: with no mean
            # stress.
            has_mean = mean_stress or options.residual_stress
            is_multiaxial = options.criterion or (options.multiaxial and not has_mean)
            return cls(input, stress_unit, axial, 0.0 if is_multiaxial else None)
        return cls(
            _shear_input(shear, input, options, nominal), stress_unit, axial, float(shear), phase or 0.0
        )

    def loading(self, options: Options, mean_stress: float | None = None) -> Loading:
        """`mean_stress` is nominal beside a nominal stress amplitude, and is otherwise the local one."""
        if mean_stress is not None:
            check_range("mean_stress", mean_stress, lambda x: abs(x) < 1e30, "a stress below 1e30")
        mean, has_offset = mean_stress or 0.0, options.offset or options.residual_stress
        if self.input != "stress" and has_offset and mean_stress is not None:
            raise InputError(
                "--mean-stress states the loop's whole mean. Leave out --mean-stress, or both --offset and "
                "--residual-stress."
            )
        content: LoadBlock | LoadSamples
        if self.shear is not None:
            content = self._sines(self.shear)
        elif self.input == "stress" or has_offset:
            content = LoadBlock.of([self.axial, -self.axial])
        else:
            content, mean = LoadBlock.of([], stated=(StatedLoop(self.axial, mean, 1.0),)), 0.0
        return replace(one_cycle(self.input, content, options), mean_stress=mean)

    def _sines(self, shear: float) -> LoadSamples:
        angle = np.linspace(0, 2 * np.pi, SAMPLES_IN_A_CYCLE, endpoint=False)
        values = [self.axial * np.sin(angle), 0 * angle, shear * np.sin(angle - np.radians(self.phase % 360))]
        unit = "" if self.input == "strain" else f" {self.stress_unit}"
        origin = f"sines with amplitudes of {self.axial:g}{unit} axially and {shear:g}{unit} in shear"
        if self.axial and shear:
            origin += f", with the shear {self.phase:g}° behind" if self.phase else ", in phase"
        return LoadSamples(np.array(values), tube=self.input == "strain", origin=origin)

    def allowable(self, scale: float) -> dict[str, float]:
        """The amplitudes at a scale factor, as keys of a row."""
        axial = "allowable_strain_amplitude" if self.input == "strain" else "allowable_stress_amplitude"
        shear = {} if self.shear is None else {"allowable_shear_amplitude": abs(scale) * self.shear}
        return {axial: abs(scale) * self.axial} | shear


def one_cycle(input: str, content: LoadBlock | LoadSamples, options: Options) -> Loading:
    """A load whose life is counted in cycles, and with --frequency in hours too."""
    service = Service(1 / options.frequency if options.frequency else None)
    return Loading(input=input, content=content, counted_in="cycles", service=service)


def _shear_input(shear: float, input: str | None, options: Options, nominal: bool) -> str:
    """The kind of load. With no axial `input`, the shear's unit or size says whether it is a strain."""
    check_range("shear_amplitude", shear, lambda x: x >= 0, "0 or more")
    is_stress = isinstance(shear, Written)
    like_strain = isinstance(shear, WrittenStrain) or (0 < shear <= LARGEST_BARE_STRAIN and not is_stress)
    if input is None:
        if (
            not (like_strain or is_stress or options.notched or options.kts or options.input)
            and 0 < shear < SMALLEST_BARE_STRESS
        ):
            raise InputError(
                f"--shear-amplitude {shear:g} is large for a strain and small for a stress. If it is in "
                f"percent, write {shear:g}%. If it is a stress, add --input stress or true-stress."
            )
        input = options.input or ("strain" if like_strain else "stress" if nominal else "true-stress")
    if shear and like_strain != (input == "strain") and (is_stress or not (options.input and options.scale)):
        given, wanted = ("strain", "stress") if like_strain else ("stress", "strain")
        raise InputError(
            f"--shear-amplitude {shear:g} looks like a {given}, but the load is a {wanted}. Give both "
            "amplitudes as strains, such as 0.004 or 0.4%, or both as stresses."
        )
    return input


def cycle_between(
    largest: float | str, smallest: float | str | None, options: Options, stress_unit: str
) -> tuple[Loading, float, float]:
    """A cycle between two nominal loads, and those loads after any conversion. No minimum is −maximum."""
    input = options.input or "stress"
    factor = meaning_of(None, "", input, options.unit, stress_unit).conversion
    maximum, minimum = (
        converted(load, name, "stress", stress_unit)
        if isinstance(load, str) or not (options.unit and load)
        else load * factor
        for name, load in (("max", largest), ("min", smallest))
    )
    for name, load in (("max", maximum), ("min", 0.0 if minimum is None else minimum)):
        check_range(name, load, *(_FRACTION if input == "strain" else ANY))
        check_written_load(name, load, input)
    low = -maximum if minimum is None else minimum
    if low > maximum:
        raise InputError(
            f"--max {maximum:g} is below the minimum load, {low:g}. Give --min, and keep it below --max."
        )
    return one_cycle(input, LoadBlock.of([maximum, low]), options), maximum, low
