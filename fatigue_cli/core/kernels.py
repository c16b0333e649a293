"""The loops over samples, which NumPy cannot vectorise because each step needs the one before.

They are plain Python on flat arrays. `compiling.py` compiles them with Numba where that is installed, and
otherwise runs them as they stand, so there is one source for both. The loops over surfaces call nothing but
`sqrt` and skip no surface, which lets the compiler take several surfaces in each instruction.

Those from `settle_sites` on serve many sites in one call, and are only run compiled. They share this file
with the kernels that they call, because Numba renews its cache only when a kernel's own file changes.

Vectors are in the space of `tensors.mises_vector`, where a yield surface is a sphere.
"""

from math import sqrt

import numpy as np

from fatigue_cli.core.arrays import Flags, Floats, Indices

MOST_TRIALS = 200  # of Newton's method, for one sample
# A loop has closed once it is within this share of its range of its first turning point. Otherwise
# cycles that shrink by a rounding error would all stay open.
NEARLY = 0.005


def drag(
    gx: float, gy: float, gz: float, ux: float, uy: float, uz: float, radius: float
) -> tuple[float, float, float, float]:
    """How far a sphere's centre moves, when a point inside it goes straight along u to g from the centre.

    From the moment of contact the centre trails the point on a tractrix: the angle ψ between u and the
    radius to the point falls as tan(ψ/2) = tan(ψ₀/2)·exp(−s/r) over a distance s. This holds for a step
    of any length. Returns the three components of the move, and s.
    """
    along = gx * ux + gy * uy + gz * uz
    hx, hy, hz = gx - along * ux, gy - along * uy, gz - along * uz
    across = hx * hx + hy * hy + hz * hz
    contact = sqrt(max(radius * radius - across, 0.0))
    slide = along - contact
    if slide <= 0:  # the point only seemed to be outside, by rounding
        return 0.0, 0.0, 0.0, 0.0
    x = min(slide / radius, 40.0) / 16  # exp(s/r) is a series to the 16th power; its inverse errs by 5·10⁻⁵
    growth = 1 + x * (1 + x * (1 / 2 + x * (1 / 6)))
    growth *= growth
    growth *= growth
    growth *= growth
    k = growth * growth * (radius + contact)  # tan(ψ/2) = |h|/k
    scale = radius / (k * k + across)
    forward, sideways = along - scale * (k * k - across), 1 - 2 * k * scale
    return forward * ux + sideways * hx, forward * uy + sideways * hy, forward * uz + sideways * hz, slide


def follow_elastic_stress(
    loads: Floats,
    radii: Floats,
    strain_weights: Floats,
    stress_weights: Floats,
    centres: Floats,
    state: Floats,
    out: Floats,
) -> None:
    """Drag the surfaces with an elastic stress L. The plastic strain is Σw·a, and the stress L − Σv·a.

    `loads` holds three numbers for each sample. `centres` holds the first component of every centre a, then
    the second, and then the third. `out` gets six numbers for each sample: the stress and the plastic
    strain. `state` keeps the last L between calls.
    """
    surfaces = len(radii)
    ax, ay, az = centres[:surfaces], centres[surfaces : 2 * surfaces], centres[2 * surfaces :]
    x, y, z = state[0], state[1], state[2]
    for i in range(len(loads) // 3):
        ux, uy, uz = loads[3 * i] - x, loads[3 * i + 1] - y, loads[3 * i + 2] - z
        x, y, z = loads[3 * i], loads[3 * i + 1], loads[3 * i + 2]
        length = max(sqrt(ux * ux + uy * uy + uz * uz), 1e-150)
        ux, uy, uz = ux / length, uy / length, uz / length
        qx, qy, qz, px, py, pz = x, y, z, 0.0, 0.0, 0.0
        for j in range(surfaces):
            cx, cy, cz, radius = ax[j], ay[j], az[j], radii[j]
            gx, gy, gz = x - cx, y - cy, z - cz
            if gx * gx + gy * gy + gz * gz > radius * radius:
                mx, my, mz, _ = drag(gx, gy, gz, ux, uy, uz, radius)
                cx, cy, cz = cx + mx, cy + my, cz + mz
            ax[j], ay[j], az[j] = cx, cy, cz
            w, v = strain_weights[j], stress_weights[j]
            qx, qy, qz = qx - v * cx, qy - v * cy, qz - v * cz
            px, py, pz = px + w * cx, py + w * cy, pz + w * cz
        out[6 * i], out[6 * i + 1], out[6 * i + 2] = qx, qy, qz
        out[6 * i + 3], out[6 * i + 4], out[6 * i + 5] = px, py, pz
    state[0], state[1], state[2] = x, y, z


def follow_strain(
    strains: Floats,
    radii: Floats,
    weights: Floats,
    compliance: Floats,
    tolerance: float,
    moves: Floats,
    centres: Floats,
    state: Floats,
    out: Floats,
) -> bool:
    """Solve e = D·q + Σw·a(q) for the stress q at each strain e, by Newton's method. False if that fails.

    D is the diagonal `compliance`. The arguments are laid out as for `follow_elastic_stress`, but `state`
    keeps the last stress and plastic strain. The surfaces stay where the last trial left them, within
    `tolerance` of the strain, and the next step makes up the rest. `out` is one Newton step more exact.
    """
    surfaces = len(radii)
    ax, ay, az = centres[:surfaces], centres[surfaces : 2 * surfaces], centres[2 * surfaces :]
    tx, ty, tz = moves[:surfaces], moves[surfaces : 2 * surfaces], moves[2 * surfaces :]
    dx, dy, dz = compliance[0], compliance[1], compliance[2]
    x, y, z, px, py, pz = state[0], state[1], state[2], state[3], state[4], state[5]
    for i in range(len(strains) // 3):
        ex, ey, ez = strains[3 * i], strains[3 * i + 1], strains[3 * i + 2]
        # The step in stress is the best so far, b, and a correction to it, c. The first is elastic.
        cx, cy, cz = (ex - px) / dx - x, (ey - py) / dy - y, (ez - pz) / dz - z
        bx, by, bz, least = 0.0, 0.0, 0.0, 1e300
        for trial in range(1, MOST_TRIALS + 1):
            sx, sy, sz = bx + cx, by + cy, bz + cz
            qx, qy, qz = x + sx, y + sy, z + sz
            length = max(sqrt(sx * sx + sy * sy + sz * sz), 1e-150)
            ux, uy, uz = sx / length, sy / length, sz / length
            fx, fy, fz = px, py, pz  # the plastic strain on trial
            xx, yy, zz, xy, xz, yz = dx, dy, dz, 0.0, 0.0, 0.0  # the tangent compliance
            for j in range(surfaces):
                gx, gy, gz, radius, w = qx - ax[j], qy - ay[j], qz - az[j], radii[j], weights[j]
                mx, my, mz = 0.0, 0.0, 0.0
                if gx * gx + gy * gy + gz * gz > radius * radius:
                    mx, my, mz, slide = drag(gx, gy, gz, ux, uy, uz, radius)
                    fx, fy, fz = fx + w * mx, fy + w * my, fz + w * mz
                    # The centre follows the stress fully along the normal, and partly across it.
                    across = w * slide * length / (slide * (length + radius) + radius * length + 1e-300)
                    normal = (w - across) / (radius * radius)
                    nx, ny, nz = gx - mx, gy - my, gz - mz
                    xx, yy = xx + (across + normal * nx * nx), yy + (across + normal * ny * ny)
                    zz, xy = zz + (across + normal * nz * nz), xy + normal * nx * ny
                    xz, yz = xz + normal * nx * nz, yz + normal * ny * nz
                tx[j], ty[j], tz[j] = mx, my, mz
            rx, ry, rz = ex - dx * qx - fx, ey - dy * qy - fy, ez - dz * qz - fz
            residual = rx * rx + ry * ry + rz * rz
            if residual >= least and trial % 8:  # halve the step; at a kink, accept every eighth
                cx, cy, cz = cx / 2, cy / 2, cz / 2
                continue
            bx, by, bz, least = sx, sy, sz, residual
            kx, ky, kz = yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy  # Cramer's rule
            inverse, kyz = 1 / (xx * kx + xy * ky + xz * kz), xy * xz - xx * yz
            cx = (kx * rx + ky * ry + kz * rz) * inverse
            cy = (ky * rx + (xx * zz - xz * xz) * ry + kyz * rz) * inverse
            cz = (kz * rx + kyz * ry + (xx * yy - xy * xy) * rz) * inverse
            if residual <= tolerance * tolerance:
                break
        else:
            return False
        for j in range(surfaces):
            ax[j], ay[j], az[j] = ax[j] + tx[j], ay[j] + ty[j], az[j] + tz[j]
        x, y, z, px, py, pz = qx, qy, qz, fx, fy, fz
        qx, qy, qz = qx + cx, qy + cy, qz + cz
        out[6 * i], out[6 * i + 1], out[6 * i + 2] = qx, qy, qz
        out[6 * i + 3], out[6 * i + 4], out[6 * i + 5] = ex - dx * qx, ey - dy * qy, ez - dz * qz
    state[0], state[1], state[2], state[3], state[4], state[5] = x, y, z, px, py, pz
    return True


def loop_extremes(
    counted: Floats,
    stress: Floats,
    strain: Floats,
    modulus: float,
    first: Indices,
    second: Indices,
    closed: Flags,
    ends: Indices,
    following: Indices,
    spans: Floats,
    out: Floats,
) -> None:
    """Find the least and greatest normal `stress` and `strain` that belong to each loop of `counted`.

    A loop runs from its first turning point until `counted` gets back to that value, or very nearly so. That
    is mostly between two samples. A half cycle ends at its second turning point.

    An inner loop interrupts the branch that it is on. After a mere ripple the branch goes on as before. But
    in a ring-down each loop holds one nearly as large, and stays open until some later, unrelated load closes
    it. So from an inner loop to the end of the branch, the extremes of strain may grow by no more than
    R·(1 − r)/r, and those of stress by `modulus` times that. R is the loop's range, and r is the inner
    loop's range over R. The limit is infinite for a vanishing ripple, and 0 for an equal loop.

    The loops come in the order of their first turning points. They are taken from the last, so that each can
    step over those within it. `out` gets four numbers for each loop: the least and greatest stress, and the
    least and greatest strain. `spans` gets the same without the limit, and `ends` the first sample at or
    after the loop's end. `following` gets the first loop that starts after that.
    """
    loops, one = unsigned(len(first)), unsigned(1)
    for loop in range(len(first) - 1, -1, -1):
        at, turn, inner = unsigned(first[loop]), unsigned(second[loop]), unsigned(loop + 1)
        size = abs(counted[turn] - counted[at])
        level = counted[at] + NEARLY * (counted[turn] - counted[at])
        sign = 1.0 if level > counted[turn] else -1.0
        low, high, least, most = stress[at], stress[at], strain[at], strain[at]  # over the whole span
        own_low, own_high, own_least, own_most = low, high, least, most
        for branch in range(2 if closed[loop] else 1):
            # The extremes of this branch, and the limits that its inner loops set on them.
            a, b, c, d = own_low, own_high, own_least, own_most
            a_limit, b_limit, c_limit, d_limit = -1e300, 1e300, -1e300, 1e300
            at += one
            interruption = unsigned(first[inner] if inner < loops else 0)
            while sign * counted[at] < sign * level if branch else at < turn:
                a, b, c, d = min(a, stress[at]), max(b, stress[at]), min(c, strain[at]), max(d, strain[at])
                if at != interruption:
                    at += one
                    continue
                room = size * (size / abs(counted[second[inner]] - counted[at]) - 1)
                a_limit, b_limit = max(a_limit, a - modulus * room), min(b_limit, b + modulus * room)
                c_limit, d_limit = max(c_limit, c - room), min(d_limit, d + room)
                a, b = min(a, spans[4 * inner]), max(b, spans[4 * inner + 1])
                c, d = min(c, spans[4 * inner + 2]), max(d, spans[4 * inner + 3])
                at, inner = unsigned(ends[inner]), unsigned(following[inner])
                interruption = unsigned(first[inner] if inner < loops else 0)
            last_stress, last_strain = stress[at], strain[at]
            if branch:
                past, short = sign * (counted[at] - level), sign * (level - counted[at - one])
                back = past / (past + short) if short > 0 else 0.0
                last_stress += back * (stress[at - one] - last_stress)
                last_strain += back * (strain[at - one] - last_strain)
            a, b, c, d = min(a, last_stress), max(b, last_stress), min(c, last_strain), max(d, last_strain)
            low, high, least, most = min(low, a), max(high, b), min(least, c), max(most, d)
            # The second turning point is the loop's own, whatever came before it.
            own_low, own_high = min(max(a, a_limit), stress[turn]), max(min(b, b_limit), stress[turn])
            own_least, own_most = min(max(c, c_limit), strain[turn]), max(min(d, d_limit), strain[turn])
        spans[4 * loop], spans[4 * loop + 1] = low, high
        spans[4 * loop + 2], spans[4 * loop + 3] = least, most
        out[4 * loop], out[4 * loop + 1] = own_low, own_high
        out[4 * loop + 2], out[4 * loop + 3] = own_least, own_most
        ends[loop], following[loop] = at, inner


def settle_sites(
    points: Floats,
    starts: Indices,
    used: Indices,
    radii: Floats,
    strain_weights: Floats,
    stress_weights: Floats,
    compliance: Floats,
    most_repeats: int,
    settled: float,
    memory: Floats,
    out: Floats,
) -> None:
    """`follow_elastic_stress` for each of many sites, until a repeat has `settled`.

    The `points` of a site begin at its entry in `starts`, and it moves only the surfaces that it has `used`.
    `memory` has a row for each site, which keeps its state and then its centres between calls.
    """
    for site in range(len(used)):
        first, count, n = starts[site], starts[site + 1] - starts[site], used[site]
        loads, own = points[3 * first : 3 * (first + count)], out[6 * first : 6 * (first + count)]
        r, w, v = radii[:n], strain_weights[:n], stress_weights[:n]
        kept, last = memory[site * (len(memory) // len(used)) :], np.zeros(6)
        state, centres = kept[:3], kept[3 : 3 + 3 * n]
        follow_elastic_stress(loads[:3], r, w, v, centres, state, last)
        for _ in range(most_repeats):
            px, py, pz = last[3], last[4], last[5]
            follow_elastic_stress(loads, r, w, v, centres, state, own)
            follow_elastic_stress(loads[:3], r, w, v, centres, state, last)
            drift = sqrt((last[3] - px) ** 2 + (last[4] - py) ** 2 + (last[5] - pz) ** 2)
            squares, start = np.zeros(count), 0.0  # of the strain's distance from its mean, and from zero
            for k in range(3):
                mean = 0.0
                for i in range(count):
                    mean += compliance[k] * own[6 * i + k] + own[6 * i + k + 3]
                for i in range(count):
                    squares[i] += (compliance[k] * own[6 * i + k] + own[6 * i + k + 3] - mean / count) ** 2
                start += (compliance[k] * own[k] + own[k + 3]) ** 2
            if drift < settled * sqrt(max(squares.max(), 1e-8 * start, 1e-200)):
                break


def count_repeat(signal: Floats, noise: float, turns: Indices, first: Indices, second: Indices) -> int:
    """Rainflow-count a signal that starts and ends at its highest peak (ASTM E1049, 5.4.5).

    `first` and `second` get the turning points of the loops whose amplitude is above `noise`, in the order of
    the first. `turns` is work space. Returns the number of loops.
    """
    count, arrival, rising = 0, 0, True
    for i in range(1, len(signal)):  # without branches, which the processor could not foresee
        up, down = signal[i] > signal[i - 1], signal[i] < signal[i - 1]
        turns[unsigned(count)] = arrival
        count += (up & (not rising)) | (down & rising)
        rising, arrival = up | (rising & (not down)), i if up | down else arrival
    turns[count] = arrival
    depth = 0  # of the stack, which is kept in `first`
    for new in range(count + 1):
        value, second[new] = signal[turns[new]], 0
        while depth > 1:
            before, last = first[unsigned(depth - 2)], turns[first[unsigned(depth - 1)]]
            level = signal[turns[before]]
            if (value - level) * (1.0 if new & 1 else -1.0) > 0:
                break
            second[before] = last if abs(level - signal[last]) > 2 * noise else 0
            depth -= 2
        first[unsigned(depth)] = new
        depth += 1
    loops = 0
    for at in range(count):
        partner = second[at]
        first[unsigned(loops)], second[unsigned(loops)] = turns[at], partner
        loops += partner > 0
    return loops


def count_planes(
    paths: Floats,
    starts: Indices,
    noise: Floats,
    modulus: float,
    sites: Indices,
    factors: Floats,
    enough: int,
    counts: Indices,
    out: Floats,
) -> int:
    """The loops on planes of many `sites`, as `plane_cycles.plane_loops` finds them.

    `paths` has seven rows: the four strains and the three stresses. Each plane has a site, and eleven
    `factors` on those rows, for its counted strain, εn and σn. `out` gets the four rows of `PlaneCycles`, and
    `counts` the number of loops on each plane. Returns the planes that were done before `enough` loops.
    """
    total, row, found = len(paths) // 7, len(out) // 4, 0
    size = row - enough  # which the caller makes more than the longest path
    counted, stress, strain, closed = np.empty(size), np.empty(size), np.empty(size), np.ones(size, np.bool_)
    spans, extremes, places = np.empty(2 * size), np.empty(2 * size), np.empty((4, size), np.uint32)
    turns, first, second, ends = places[0], places[1], places[2], places[3]
    for plane in range(len(sites)):
        site, f = sites[plane], factors[11 * plane : 11 * plane + 11]
        at, n = starts[site], starts[site + 1] - starts[site]
        _combine(paths, at, total, f, 4, stress[:n])  # the counted strain, which is kept here for now
        peak, largest = 0, stress[0]
        for i in range(n):  # the first test alone is quick, and seldom passes
            if abs(stress[i]) >= abs(largest) and (abs(stress[i]) > abs(largest) or stress[i] > largest):
                peak, largest = i, stress[i]
        # Each signal is turned to start and end where the counted strain is largest, which is made a peak.
        sign = -1.0 if largest < 0 else 1.0
        for i in range(n - peak):
            counted[i] = sign * stress[unsigned(peak + i)]
        for i in range(peak + 1):
            counted[unsigned(n - peak + i)] = sign * stress[i]
        for source, start, stop in ((at + peak, 0, n - peak), (at, n - peak, n + 1)):
            _combine(paths, source, total, f[4:], 4, strain[start:stop])
            _combine(paths, source + 4 * total, total, f[8:], 3, stress[start:stop])
        counts[plane] = loops = count_repeat(counted[: n + 1], noise[site], turns, first, second)
        loop_extremes(
            counted, stress, strain, modulus, first[:loops], second, closed, ends, turns, spans, extremes
        )
        for i in range(loops):
            to = found + i
            out[unsigned(to)] = abs(counted[first[i]] - counted[second[i]]) / 2
            out[unsigned(row + to)], out[unsigned(2 * row + to)] = extremes[4 * i], extremes[4 * i + 1]
            out[unsigned(3 * row + to)] = (extremes[4 * i + 3] - extremes[4 * i + 2]) / 2
        found += loops
        if found >= enough:
            return plane + 1
    return len(sites)


def _combine(table: Floats, at: int, width: int, factors: Floats, rows: int, out: Floats) -> None:
    """Fill `out` with a linear combination of three or four `rows` of a table, from position `at`."""
    a, b, c, d = table[at:], table[at + width :], table[at + 2 * width :], table[at + (rows - 1) * width :]
    fa, fb, fc, fd = factors[0], factors[1], factors[2], factors[3] if rows == 4 else 0.0
    for i in range(len(out)):
        out[i] = fa * a[i] + fb * b[i] + fc * c[i] + fd * d[i]


def unsigned(position: int) -> int:
    """Compiled, this tells Numba that a position is not negative, which spares a test at each look-up."""
    return position


CALLED = (drag, follow_elastic_stress, loop_extremes, count_repeat, _combine)  # by other kernels
