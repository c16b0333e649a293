"""The words that headings are made of, in lower case. The units of load are in `base.units`."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


QUANTITIES = {
    **dict.fromkeys(_words("strain strains epsilon eps ε dehnung"), "strain"),
    **dict.fromkeys(_words("stress stresses sigma σ"), "stress"),
    **dict.fromkeys(_words("force kraft"), "force"),
    **dict.fromkeys(_words("moment torque drehmoment"), "moment"),
}
# Beside one of these, a quantity's name does not say what the numbers are: 'strain rate', 'stress_bar'.
QUALIFIERS = _words(
    "rate ratio energy intensity factor concentration test normalised normalized "
    "micro milli kilo mega bar kg kgf ppm permille mv volt volts counts"
)
# These are units only in brackets, or beside a word that agrees: 'e_pa' is a plastic strain amplitude.
AMBIGUOUS_UNITS = _words("n pa nm mn dan lb ue psi fraction")
# A load in one of these needs --scale, and must not be mistaken for a load with no unit.
UNCONVERTED_UNITS = _words("tsi tsf psf ksf msi hbar kbar atm tonf/in2 ton/in2 kgf/cm2 kp/cm2 kg/cm2 kg/mm2")
TIME_UNITS = _words("s sec secs second seconds sek ms msec us µs μs min minutes h hr hrs hours d days")
OTHER_UNITS = _words(
    "- m mm cm um µm μm in inch ft v mv mv/v a ma w kw hz khz rpm g m/s m/s2 m/s^2 m/s² mm/s km/h deg rad "
    "° °c degc °f c k kg bar 1/s cycles count counts segments none unitless ts rn"
)
NO_UNIT = _words("- – 1 / none unitless dimensionless") | {""}

TIME = _words(
    "time times timestamp datetime date zeit laufzeit datum uhrzeit zeitstempel temps tiempo tempo tid tijd "
    "tout"
)
NOT_TIME = _words("history series signal")  # a 'time history' is a load
# The next two name a time or an index only over a column that rises.
MAYBE_TIME = _words("t elapsed s sec secs second seconds sek ms msec minutes hr hrs hours days")
MAYBE_INDEX = _words(
    "index idx i n no nr num number id row line sample samples point points pt step scan record seq cycle "
    "unnamed"
)

MARKERS = _words("begin start end data of header values comment comments")  # '#BEGIN DATA' names no columns
GAPS = _words(
    "nan nat na n/a n.a. null none nil inf infinity ∞ ? missing error err fault invalid bad overload "
    "overflow overrange over ovl ovf #n/a #nv #div/0! #value! #wert! #ref! #num! #zahl! #name? #null! "
    "1.#inf 1.#ind 1.#qnan nan(ind)"
)
SHARES = _words("load humidity rh throttle pedal duty error damage level")  # in %, these are no strains
SUMMARIES = _words("total totals sum subtotal mean average avg median std stdev summe mittelwert")
CHANNELS = _words("channel chan sensor gauge gage signal variable tag kanal")
NOTES = _words("comment comments note notes remark remarks kommentar bemerkung")
ROW_NAMES = _words("name specimen spec sample id label test no nr step level block event probe")
ENDINGS = _words("end ende eof")

# Tables of tests and of levels: the phrases that mean one term, and then the words that do.
RESPELLED = (
    (r"(?<=[a-z]{3})(?=[A-Z][a-z])", " "),
    (r"(?i)(?<![a-z])(s|sig|sigma)_?(?=max|min)", " stress "),
    (r"(?<![A-Za-z])(e(?=_?m)|E(?=_?M[AI])|(?i:eps))_?(?=(?i:max|min))", " strain "),  # Emax may be a modulus
    (r"(?i)(?<![a-z])[fp]_?(?=max|min)", " force "),
    (r"^F_?o$", " force max "),
    (r"^F_?u$", " force min "),
    (r"(?i)(dehnung|spannung)s?", r" \1 "),  # German joins its words
    (r"(?i)(anriss|bruch)?(schwing|last)spiel(zahl|e)?", " cycles "),
    (r"(?i)logarithmic(?= strain)", " true "),
    (r"[Δ∆]", " delta "),
    (r"ε", " strain "),
    (r"σ", " stress "),
    (r"(?i)(?<![a-z])n[\s_]*f?\s*/\s*2\b", " stable "),  # at half life, which halves no load
    (r"(?i)/\s*2\b|(half|semi)[\s_-]*range", " halved "),
    (r"(?i)peak[\s_-]*to[\s_-]*peak|\bp-?p\b|double[\s_-]*amplitude", " range "),
    (r"(?i)half[\s_-]*cycles?|(?<![\w.])2[\s_*·×x]*n[\s_]*f?(?![a-z])|(?<=_)2nf?$", " reversals "),
    (r"(?i)(at[\s_]*)?(half|mid)[\s_-]*life", " stable "),
    (r"(?i)run[\s_-]*outs?", " runout "),
    (r"(?i)(?<![a-z])(kilo|mega|k|m)(?=cyc|reversals)", " "),  # `COUNT_UNITS` has their factors
)
_SPELLINGS = (
    "stress sig; modulus mod; extension elongation; plastic p pl plas inelastic; elastic el elas; "
    "amplitude a amp ampl amplitudes alternating alt; range ranges rng; total t tot; max maximum peak; "
    "min minimum valley; mean m; stable stabilised stabilized saturated saturation; cycles cycle cyc nf; "
    "reversals reversal rev revs; runout ro censored suspended survived; "
    "failed failure broken broke fractured cracked; true hencky cauchy; "
    # German, French, Spanish and Italian
    "stress spannung contrainte esfuerzo; strain déformation deformación deformazione; "
    "force standardkraft fuerza forza carga carico; travel standardweg; total gesamt totale; "
    "plastic plastische plastique plástica plastica; elastic elastische élastique elástica elastica; "
    "amplitude amplitud ampiezza; range schwingbreite étendue rango; true wahre vraie verdadera; "
    "cycles zyklus zyklen ciclo ciclos cicli; failed rupture rotura rottura; of de di à; number nombre número"
)
SYNONYMS = QUANTITIES | {word: same.split()[0] for same in _SPELLINGS.split(";") for word in same.split()}
OTHER_QUANTITIES = _words(
    "rate ratio yield ultimate uts modulus limit energy shear first initial last fracture error sd"
)
# In brackets after a heading, these are no unit.
KNOWN_TERMS = {*SYNONYMS.values(), *NO_UNIT, *_words("delta halved engineering nominal true life f")}
STROKES = _words("stroke crosshead position displacement actuator")  # the machine's travel, not the gauge's
# These change nothing in a heading's meaning. Any other word might, and is warned of.
_PLAIN = _words(
    "number num of to at in the for until n e d i y r fatigue axial applied measured calculated computed "
    "controlled control cyclic steady state loop half crack initiation load drop count endurance eng "
    "kilo mega mio thousand thousands million millions status result remarks notes young youngs tested "
    "standard travel extensometer tensile longitudinal gauge gage"
)
PLAIN_WORDS = ROW_NAMES | STROKES | _PLAIN
COUNTS = _words("cycles reversals segment segments count")  # a segment is half a cycle
# Words in the heading of a count: those that mean half cycles, those that might, and those that add nothing.
HALF_CYCLES = _words("reversals half halves semi segment segments halbzyklen halbwellen halbschwingspiele")
MAYBE_HALF_CYCLES = _words("halved peaks turning double doubled")
COUNT_FILLERS = _words(
    "cycles count counts occurrences number num no n of in as per block stress strain load total"
)
TITLES = _words("test tests data result results table")

COUNT_UNITS = {
    r"(?i)(?<![a-z])((kilo|k)[\s_-]*(?=cyc|reversals)|thousands?)": 1e3,
    r"(?<![A-Za-z])(M[\s_-]*(?=[Cc]yc)|(?i:mega[\s_-]*(?=cyc|reversals)|millions?|mio(?![a-z])))": 1e6,
}
LOGARITHM = r"(?<![a-z])(log|lg|ln)(?![a-z])"
MULTIPLIER = LOGARITHM + (
    r"|(?<![a-z])(kcycles|thousands?|millions?)(?![a-z])|10\s*(\^|\*\*|[-−⁻³⁴⁵⁶])|100|1e[-+]?\d"
    r"|[x×*/]\s*10\b|(?<![a-z])e[-+]?0?[36]\b"
)
# Beside a stress or a strain these are no multipliers: σm, mm/m.
COUNT_MULTIPLIER = MULTIPLIER + r"|(?<![a-z])(k|m|kilo|mega|tsd|(k|m|kilo|mega)(cyc|rev)\w*)(?![a-z])|000"
RUNNING_TOTAL = r"[ck]um|exceed|running|summen|überschreit|above|at least|or (more|greater|higher)|[>≥]"
# A level may have `cycles (per block)`, but a life in blocks or hours is no count of cycles.
LIFE_MULTIPLIER = COUNT_MULTIPLIER + r"|(?<![a-z])(blocks?|hours?)(?![a-z])"
