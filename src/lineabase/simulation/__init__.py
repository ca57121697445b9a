"""A seeded, simulated market, written as the extracts that real agents would send.

The simulator plays the agents, never the settlement: it knows what each premises meant to do, and leaves
every baseline, verdict and payment to the dbt models.
"""

from lineabase.simulation.market import SimulatedMarket, simulate
from lineabase.simulation.spec import DEMO, MarketSpec

__all__ = ["DEMO", "MarketSpec", "SimulatedMarket", "simulate"]
