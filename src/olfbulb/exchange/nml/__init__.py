"""An experiment as NeuroML 2 and LEMS, written with libNeuroML."""

from olfbulb.exchange.nml.export import export_neuroml

__all__ = ["export_neuroml"]
