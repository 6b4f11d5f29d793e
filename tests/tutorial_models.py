"""Models of our own in the manner of NetPyNE's tutorials, with nothing random in them."""

import contextlib
import io

from olfbulb.config.netpyne_objects import netpyne_specs

HH = {"gnabar": 0.12, "gkbar": 0.036, "gl": 0.003, "el": -70}


def _started():
    specs = netpyne_specs()
    net, cfg = specs.NetParams(), specs.SimConfig()
    rule = {"conds": {"cellType": "PYR"}, "secs": {}}
    rule["secs"]["soma"] = {"geom": {"diam": 18, "L": 18, "Ra": 120.0}, "topol": {}}
    rule["secs"]["soma"]["mechs"] = {"hh": dict(HH)}
    rule["secs"]["dend"] = {"geom": {"diam": 4.0, "L": 120.0, "Ra": 150.0, "cm": 1, "nseg": 3}}
    rule["secs"]["dend"]["topol"] = {"parentSec": "soma", "parentX": 1.0, "childX": 0}
    rule["secs"]["dend"]["mechs"] = {"pas": {"g": 0.00004, "e": -70}}
    net.cellParams["PYRrule"] = rule
    net.synMechParams["exc"] = {"mod": "Exp2Syn", "tau1": 0.5, "tau2": 4.0, "e": 0}
    net.synMechParams["inh"] = {"mod": "Exp2Syn", "tau1": 0.6, "tau2": 8.0, "e": -75}
    cfg.duration = 0.15 * 1e3
    cfg.verbose = False
    cfg.recordTraces = {"V_soma": {"sec": "soma", "loc": 0.5, "var": "v"}}
    cfg.filename = "tutorial"
    cfg.analysis["plotRaster"] = {"saveFig": True}
    cfg.analysis["plotTraces"] = {"include": [1], "saveFig": True}
    return net, cfg


def relay():
    """A driven population, and one that it excites at the tip of a dendrite."""
    net, cfg = _started()
    net.popParams["S"] = {"cellType": "PYR", "numCells": 3, "cellModel": "HH"}
    net.popParams["M"] = {"cellType": "PYR", "numCells": 3, "cellModel": "HH"}
    net.stimSourceParams["bkg"] = {"type": "NetStim", "rate": 25, "noise": 0, "start": 1}
    net.stimTargetParams["bkg->S"] = {"source": "bkg", "conds": {"pop": "S"}, "weight": 0.02}
    net.connParams["S->M"] = {
        "preConds": {"pop": "S"},
        "postConds": {"pop": "M"},
        "weight": 0.008,
        "delay": 5,
        "sec": "dend",
        "loc": 1.0,
        "synMech": "exc",
    }
    return net, cfg


def receptors():
    """Listed pairs with two receptors, each with its synapses spread over the cell."""
    net, cfg = _started()
    net.cellParams["PYRrule"]["secLists"] = {"all": ["soma", "dend"]}
    net.popParams["ring"] = {"cellType": "PYR", "numCells": 4}
    net.stimSourceParams["kick"] = {"type": "IClamp", "delay": 5, "dur": 3, "amp": 0.6}
    first = {"pop": "ring", "cellList": [0]}
    net.stimTargetParams["kick"] = {"source": "kick", "sec": "soma", "loc": 0.5, "conds": first}
    net.connParams["next"] = {
        "preConds": {},
        "postConds": {},
        "connList": [[cell, (cell + 1) % 4] for cell in range(4)],
        "synMech": ["exc", "inh"],
        "weight": [0.006, 0.007, 0.008, 0.009],
        "synMechWeightFactor": [1, 0.1],
        "delay": 4,
        "synMechDelayFactor": [1, 2],
        "sec": "all",
        "synsPerConn": 3,
    }
    return net, cfg


def layers():
    """Cells at several depths, chosen and weighted by their places; some have a threshold."""
    net, cfg = _started()
    net.sizeY, net.propVelocity, net.lengthConst = 1000, 100.0, 400.0
    soma = {"geom": {"diam": 10, "L": 9}, "mechs": {"hh": HH}, "vinit": -71, "threshold": -30}
    net.cellParams["BAS"] = {"secs": {"soma": soma}}
    for name, kind, x in (("E", "PYR", 10), ("I", "BAS", 60)):
        cells = [{"x": x, "ynorm": depth} for depth in (0.15, 0.4, 0.65, 0.9)]
        net.popParams[name] = {"cellType": kind, "cellsList": cells}
    net.stimSourceParams["bkg"] = {"type": "NetStim", "interval": "30 + 40*post_ynorm", "start": 2}
    net.stimTargetParams["bkg->top"] = {
        "source": "bkg",
        "conds": {"cellType": ["PYR"], "ynorm": [0, 0.5]},
        "synMech": ["exc", "inh"],
        "weight": [0.02, 0.001],
        "delay": "max(1, 10*post_ynorm)",
    }
    net.stimSourceParams["hold"] = {"type": "IClamp", "dur": 1e3, "amp": "0.02*post_ynorm"}
    hold = {"source": "hold", "conds": {"pop": "E"}, "sec": "soma", "loc": 0.5}
    net.stimTargetParams["hold"] = hold
    net.connParams["E->deep"] = {
        "preConds": {"cellType": "PYR", "y": [0, 500]},
        "postConds": {"y": [500, 1000]},
        "weight": "0.02*post_ynorm",
        "delay": "dist_3D/propVelocity",
        "sec": "dend",
    }
    net.connParams["I->E"] = {
        "preConds": {"cellType": "BAS"},
        "postConds": {"pop": ["E"]},
        "weight": "0.002*exp(-dist_3D/lengthConst)",
        "delay": "dist_3D/propVelocity",
        "synMech": "inh",
    }
    return net, cfg


def spikes_in_netpyne(model):
    """Return by cell the spike times of stock NetPyNE, and then the second cell's voltages."""
    net, cfg = model()
    from netpyne import sim

    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        sim.createSimulate(net, cfg)
    spikes = list(zip(sim.allSimData["spkid"], sim.allSimData["spkt"], strict=True))
    found = [[time for gid, time in spikes if gid == cell.gid] for cell in sim.net.cells]
    voltages = list(sim.allSimData["V_soma"]["cell_1"])
    sim.clearAll()
    return found, voltages
