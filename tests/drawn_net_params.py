"""Ordinary NetPyNE models, drawn from a seed, in the ways in which NetPyNE's users write them.

Every one is valid for NetPyNE 1.1.1. About a quarter use something that olfbulb lacks.
"""

import copy
import random

from olfbulb.config.netpyne_objects import netpyne_specs

MECHANISMS = {
    "AMPA": {"mod": "Exp2Syn", "tau1": 0.2, "tau2": 3.0, "e": 0},
    "NMDA": {"mod": "Exp2Syn", "tau1": 2.0, "tau2": 30.0},
    "GABA": {"mod": "ExpSyn", "tau": 8.0, "e": -80},
    "alpha": {"mod": "Exp2Syn", "tau1": 2.0, "tau2": 2.0, "e": -75},
}
# Expressions of the receiving cell alone, which inputs can have too; and then of a pair.
WEIGHTS = (
    *("uniform(0.001, 0.004)", "0.005*post_ynorm", "lognormal(0.002, 1e-6)", "negexp(0.002)"),
    *("max(0, normal(0.002, 1e-6))", "normal(0.003, 2e-6)", "0.001*poisson(2)", "unit*2"),
    *("0.001*(1.5 + cos(2*pi*post_xnorm))", "0.001*binomial(4, 0.5)", "erlang(0.002, 1e-6)"),
    "0.004 if post_y > sizeY/2 else 0.001",
)
PAIR_WEIGHTS = ("0.004*exp(-dist_3D/lengthConst)", "uniform(0, 0.002) + 0.002*pre_ynorm")
DELAYS = ("uniform(1, 5)", "max(1, normal(5, 2))", "discunif(1, 4)", "1 + post_y/propVelocity")
PAIR_DELAYS = (
    "dist_3D/propVelocity",
    "defaultDelay + dist_2D/propVelocity",
    "2 + ceil(dist_y/100)",
)
PROBABILITIES = (
    *(0.1, 0.3, 0.5, 0.8, 1, "0.8*exp(-dist_3D/lengthConst)", "uniform(0.1, 0.6)"),
    *("0.7*(dist_2D < 80)", "0.6*post_ynorm", "exp(-(dist_xnorm/0.5)**2)", "min(1, 40/(1+dist_y))"),
)


def drawn_net_params(seed, clamps=True):
    """Return a `NetParams` and a `SimConfig` of up to 40 cells, which follow from the seed."""
    drawing = _Drawing(seed)
    if clamps and drawing.chance(0.25):
        drawing.add_clamp()
    return drawing.net, drawing.config


class _Drawing:
    def __init__(self, seed):
        specs, self.random = netpyne_specs(), random.Random(seed)
        self.net, self.config = specs.NetParams(), specs.SimConfig()
        self.sections = {}  # by cell type
        self.sizes = {}  # by population
        self.copyable = []  # each rule's choice of pairs, with the populations that it reaches
        self.add_globals()
        for kind in self.some(["PYR", "BAS", "STE"], 1, 3):
            self.add_cell(kind)
        for name in self.some(["E2", "I2", "E4", "granule_like", "M"], 1, 4):
            self.add_population(name)
        for name in self.some(list(MECHANISMS), 1, 4):
            self.net.synMechParams[name] = dict(MECHANISMS[name])
        for index in range(self.one(1, 2, 2, 3, 4)):
            self.add_rule(f"rule{index}->")
        for index in range(self.one(1, 1, 2, 3)):
            self.add_input(f"in{index}")
        self.add_recording()
        if self.chance(0.25):
            self.add_rarity()

    def chance(self, probability):
        return self.random.random() < probability

    def one(self, *choices):
        return self.random.choice(choices)

    def some(self, choices, fewest, most):
        count = self.random.randint(min(fewest, len(choices)), min(most, len(choices)))
        return self.random.sample(choices, count)

    def number(self, low, high):
        return float(f"{self.random.uniform(low, high):.3g}")

    def maybe(self, block, probability, **values):
        """Put each of the values into the block or object, with that probability."""
        for key, value in values.items():
            if self.chance(probability):
                (block if isinstance(block, dict) else vars(block))[key] = value

    def add_globals(self):
        net, config = self.net, self.config
        net.lengthConst, net.unit = self.number(80, 300), 0.001
        self.maybe(net, 0.5, sizeX=self.one(50, 200), sizeY=self.one(300, 1000), sizeZ=150)
        self.maybe(net, 0.3, propVelocity=100.0, defaultThreshold=self.one(0, -10))
        self.maybe(net, 0.15, defaultDelay=2, scaleConnWeight=0.5, scaleConnWeightNetStims=2)
        net.defaultWeight = self.one(0.002, 0.003)
        config.duration = self.one(50, 0.1 * 1e3)
        self.maybe(config, 0.2, dt=0.05, hParams=self.one({"celsius": 10}, {"v_init": -70}))
        self.maybe(config, 0.3, seeds={"conn": 4321, "stim": 1234, "loc": self.one(4321, 7)})

    def add_cell(self, kind):
        size = self.number(14, 22)
        hh = self.one({}, {"gnabar": 0.12, "gkbar": 0.036, "gl": 0.003, "el": -70})
        soma = {"geom": {"diam": size, "L": size}, "mechs": {"hh": hh}}
        self.maybe(soma["geom"], 0.5, Ra=123.0, cm=self.one(1, 1.2))
        self.maybe(soma, 0.15, vinit=-71, threshold=-5.0, topol={}, ions={"k": {"e": -80}})
        secs = {"soma": soma}
        for name in ["dend", "apic", "tuft"][: self.one(0, 1, 2, 2, 3)]:
            geom = {"diam": self.number(1, 3), "L": self.number(40, 200), "Ra": 150.0}
            self.maybe(geom, 0.5, nseg=self.one(3, 5))
            parent = "apic" if name == "tuft" else "soma"
            topol = {"parentSec": parent, "parentX": float(name != "dend"), "childX": 0}
            leak = self.one({"g": 3.57e-5, "e": -70}, {"g": 1e-4, "e": -65}, {"g": 1e-4})
            secs[name] = {"geom": geom, "topol": topol, "mechs": {"pas": leak}}
        rule = {"secs": secs, "secLists": {"every": list(secs)}}
        self.sections[kind] = list(secs)
        if self.chance(0.6):
            self.net.cellParams[kind] = rule
            return
        self.net.cellParams[f"{kind}rule"] = rule | {"conds": {"cellType": kind}}
        if self.chance(0.3):
            more = {"soma": {"mechs": {"hh": {"gnabar": 0.14}}}}
            self.net.cellParams[f"{kind}_more"] = {"conds": {"cellType": [kind]}, "secs": more}

    def add_population(self, name):
        net, count = self.net, self.random.randint(3, 10)
        tags = {"cellType": self.one(*self.sections), "cellModel": self.one("HH", "HH", "simple")}
        way = self.one(*["numCells"] * 8, "density", "cellsList")
        if way == "cellsList":
            tags[way] = [
                {"x": self.number(0, net.sizeX), "ynorm": self.number(0, 1)} for _ in range(count)
            ]
        elif way == "density":
            tags[way] = (count + 0.5) * 2e9 / (net.sizeX * net.sizeY * net.sizeZ)
            tags["ynormRange"] = [0.25, 0.75]
        else:
            tags[way] = count
            self.maybe(tags, 0.2, xnormRange=[0.5, 1.0], zRange=[10, 40])
            tags |= self.one({}, {"yRange": [20, 0.6 * net.sizeY]}, {"ynormRange": [0.4, 1]})
        net.popParams[name], self.sizes[name] = tags, count

    def conditions(self):
        """Return conditions, and the populations that they can take cells from."""
        tags = self.net.popParams
        key = self.one("pop", "pop", "pop", "cellType", "cellType", "cellModel", None)
        conds, names = {}, list(tags)
        if key:
            own = {name: tags[name].get(key, name) for name in names}
            values = self.some(sorted(set(own.values())), 1, self.one(1, 1, 3))
            conds[key] = values if len(values) > 1 or self.chance(0.2) else values[0]
            names = [name for name in names if own[name] in values]
        if self.chance(0.2 if key else 0.7):
            height = self.net.sizeY
            conds |= self.one(
                {"y": [0.3 * height, height]}, {"ynorm": [0, 0.7]}, {"xnorm": [0.2, 1]}
            )
        return conds, names

    def count(self, conds, names):
        """Return how many cells the conditions take, or 0 if their places decide that."""
        return 0 if conds.keys() & {"y", "ynorm", "xnorm"} else sum(map(self.sizes.get, names))

    def add_rule(self, label):
        (pre, senders), (post, receivers) = self.conditions(), self.conditions()
        rule = {"preConds": pre, "postConds": post}
        counts = self.count(pre, senders), self.count(post, receivers)
        way = self.one("probability", "probability", "convergence", "divergence", "connList", None)
        if self.copyable and self.chance(0.25):  # another receptor, by a copy of a rule
            (rule, receivers), way = copy.deepcopy(self.one(*self.copyable)), None
        if way == "probability":
            rule[way] = self.one(*PROBABILITIES)
            self.maybe(rule, 0.1, connFunc="probConn")
        elif way in ("convergence", "divergence"):
            place = "post_ynorm" if way == "convergence" else "pre_ynorm"
            rule[way] = self.one(1, 2, 3, 5, 2.6, "uniform(1, 5)", f"1 + 4*{place}")
        elif way and all(counts):
            pairs = range(self.random.randint(2, 8))
            rule[way] = [[self.random.randrange(count) for count in counts] for _ in pairs]
        self.copyable.append((rule, receivers))
        values = {"weight": WEIGHTS + PAIR_WEIGHTS, "delay": DELAYS + PAIR_DELAYS}
        self.net.connParams[label] = rule | self.synapses(receivers, values, rule.get("connList"))

    def synapses(self, populations, expressions, pairs=None):
        """Return the keys that say which synapses a connection has."""
        kinds = [self.sections[self.net.popParams[name]["cellType"]] for name in populations]
        shared, anywhere = min(kinds, key=len), max(kinds, key=len)
        mechanisms = self.some(list(self.net.synMechParams), 1, self.one(1, 1, 2, 3))
        several, repeats = len(mechanisms) > 1, self.one(1, 1, 1, 1, 2, 3)
        keys = {"synMech": mechanisms if several else mechanisms[0]}
        if not several and self.chance(0.1):
            keys = {}
        if repeats > 1:
            keys["synsPerConn"] = repeats

        def listed(low, high):
            """Return a value for each mechanism, or else for each synapse."""
            own = [self.number(low, high) for _ in range(repeats)]
            if not several:
                return own if repeats > 1 else own[0]
            return [
                own if repeats > 1 and self.chance(0.3) else self.number(low, high)
                for _ in mechanisms
            ]

        for key, ends in (("weight", (0.001, 0.005)), ("delay", (1, 6))):
            form = self.one("number", "number", "expression", "expression", "list", None)
            if form == "expression":
                keys[key] = self.one(*expressions[key])
            elif form == "list":
                keys[key] = [listed(*ends) for _ in pairs] if pairs else listed(*ends)
            elif form:
                keys[key] = self.number(*ends)
            if form and self.chance(0.4 if several and key == "weight" else 0.1):
                keys[f"synMech{key.title()}Factor"] = [self.number(0.2, 1.5) for _ in mechanisms]
        secs = self.some(shared, 2, 3)
        form = self.one(None, "one", "one", "list", "list", "named")
        if form == "one":
            keys["sec"] = self.one(*anywhere)
        elif form == "list":
            keys["sec"] = [self.one(*shared) for _ in pairs] if pairs else secs
        elif form:
            keys["sec"] = "every"
        if repeats == 1:
            by_section = form == "list" and not (several or pairs)
            places = [self.number(0, 1) for _ in (pairs or (secs if by_section else mechanisms))]
            self.maybe(keys, 0.6, loc=self.one(0.5, 0.8, 1.0, "uniform(0.1, 0.9)", places))
        elif form in (None, "one") and not (several or pairs):
            self.maybe(keys, 0.3, loc=listed(0, 1))
        return keys

    def add_input(self, label):
        conds, names = self.conditions()
        target = {"source": label, "conds": conds}
        if self.chance(0.3):
            if count := self.count(conds, names):
                conds["cellList"] = self.some(range(count), 1, 4)
            else:  # among the cells of a range that is certain to have some
                last = [*self.net.popParams][-1]
                if "numCells" in (tags := self.net.popParams[last]) and "xnormRange" in tags:
                    target["conds"], names = {"xnorm": [0.5, 1], "cellList": [0, 2]}, [*self.sizes]
        if self.chance(0.35):
            source = {"type": "IClamp", "dur": self.one(20, 40, "uniform(10, 30)")}
            source["amp"] = self.one(0.3, 0.5, -0.1, "uniform(0.2, 0.5)", "0.2 + 0.3*post_ynorm")
            self.maybe(source, 0.9, **{self.one("del", "del", "delay"): self.one(5, 12.5)})
            self.maybe(source, 0.2 * ("del" in source), **{"del": "uniform(0, 10)"})
            target |= {"sec": self.one("soma", "soma", "dend"), "loc": self.one(0.5, 0.8)}
            if not any("dend" in self.sections[self.net.popParams[n]["cellType"]] for n in names):
                target["sec"] = "soma"
        else:
            source = {"type": "NetStim"} | self.one(
                {"rate": self.one(20, 50, 100, "uniform(20, 60)")},
                {"interval": self.one(10, 25, "uniform(20, 40)", "10 + 20*post_xnorm")},
            )
            self.maybe(source, 0.8, noise=self.one(0, 0.3, 0.5, 1))
            self.maybe(source, 0.4, start=self.one(1, 10, "uniform(0, 20)"))
            self.maybe(source, 0.15, number=self.one(1, 3), seed=self.one(11, 12))
            target |= {"weight": 0.01} | self.synapses(names, {"weight": WEIGHTS, "delay": DELAYS})
        self.net.stimSourceParams[label], self.net.stimTargetParams[f"{label}->"] = source, target

    def add_clamp(self):
        source = {"type": "SEClamp", "dur1": self.one(10, 20), "amp1": self.one(-70, -40)}
        self.maybe(source, 0.6, dur2=15, amp2=-10, dur3=5, amp3=-55, rs=self.one(0.01, 10))
        place = {"sec": "soma", "loc": self.one(0.5, 0.8)}
        target = {"source": "clamp", "conds": self.conditions()[0], **place}
        self.net.stimSourceParams["clamp"], self.net.stimTargetParams["clamp->"] = source, target
        self.maybe(self.config.recordTraces, 0.5, I_clamp={"stim": "clamp->", "var": "i", **place})

    def add_recording(self):
        config = self.config
        config.recordTraces["V_soma"] = {"sec": "soma", "loc": 0.5, "var": "v"}
        self.maybe(config, 0.5, recordCells=[self.one(0, "all", (self.one(*self.sizes), 1))])
        self.maybe(config, 0.3, recordStep=1, filename="model", saveJson=True, connWeight=0.01)
        self.maybe(config.analysis, 0.5, plotRaster={"saveFig": True}, plotTraces={"include": [1]})

    def add_rarity(self):
        """Add one of the things that fewer models have."""
        net = self.net
        name, rule = self.one(*net.popParams), self.one(*net.connParams.values())
        cell = next(iter(net.cellParams.values()))
        everyone = {"conds": {"pop": name}, "sec": "soma", "loc": 0.5, "source": "rare"}
        match self.one(*range(11), 0, 0, 0):
            case 0:
                net.popParams["drive"] = {"cellModel": "NetStim", "numCells": 4, "rate": 20}
                ends = {"preConds": {"pop": "drive"}, "postConds": {"pop": name}}
                net.connParams["drive->"] = ends | {"weight": 0.01}
            case 1:
                net.popParams["grid"] = {"cellType": self.one(*self.sections), "gridSpacing": 150}
            case 2:
                net.shape = "cylinder"
            case 3:
                rule["plast"] = {"mech": "STDP", "params": {"hebbwt": 0.01}}
            case 4:
                net.stimSourceParams["rare"] = self.one(
                    {"type": "AlphaSynapse", "onset": 10, "tau": 5, "gmax": 0.01, "e": 0},
                    {"type": "VClamp", "dur": [20, 0, 0], "amp": [-40, 0, 0]},
                )
                net.stimTargetParams["rare->"] = everyone
            case 5:
                cell["secs"]["soma"]["mechs"]["hh"] = {"gnabar": "uniform(0.1, 0.14)"}
            case 6:
                next(iter(net.synMechParams.values()))["e"] = "normal(0, 4)"
            case 7:
                ends = {"preConds": {"pop": name}, "postConds": {"pop": name}}
                net.subConnParams["spread"] = ends | {"sec": "every", "density": "uniform"}
            case 8:
                self.config.allowSelfConns = True
            case 9:
                cell["secs"]["soma"]["spikeGenLoc"] = 1.0
            case 10:
                self.config.cvode_active = True
